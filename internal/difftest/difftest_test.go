package difftest

import (
	"os"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/internal/difftest/generate"
	"github.com/quantcell/quantcell/kernel/engine"
)

func TestMain(m *testing.M) {
	ServeIfChild()
	os.Exit(m.Run())
}

func expectRight(t *testing.T, count int, options Options) {
	t.Helper()
	if testing.Short() {
		t.Skip("-short leaves out the tests that run the compiler")
	}
	results, err := Compare(t.Context(), Programs(1, count), options)
	if err != nil || len(results) != count {
		t.Fatalf("%d results of %d, error %v", len(results), count, err)
	}
	for _, r := range results {
		if r.Verdict != Right {
			t.Errorf("seed %d: %s: %s", r.Seed, r.Verdict, r.Detail)
		}
	}
}

func TestInterpreted(t *testing.T) { expectRight(t, 100, Options{}) }

func TestCompilationForced(t *testing.T) {
	if err := engine.Accelerator(); err != nil {
		t.Skip(err)
	}
	expectRight(t, 12, Options{Native: true, Group: 6})
}

func TestEachKindOfFailureIsSeen(t *testing.T) {
	cases := []struct {
		code, want string
		verdict    Verdict
		detail     string
	}{
		{`fmt.Println(1 + 1)`, "2\n", Right, ""},
		{`fmt.Println(1 + 1)`, "3\n", Wrong, `go: "3"`},
		{`fmt.Println(2)`, "2\n3\n", Wrong, "line 2"},
		{`fmt.Println(2); fmt.Println(3)`, "2\n", Wrong, `engine: "3"`},
		{`fmt.Println(unknown)`, "2\n", Refused, "undefined: unknown"},
		{`fmt.Println(2); panic("late")`, "2\n", Crashed, "late"},
		{`fmt.Println(2); must(os.FindProcess(os.Getpid())).Kill(); time.Sleep(time.Minute)`, "2\n", Crashed, "the process ended"},
		{`fmt.Println("after the crash")`, "after the crash\n", Right, ""},
	}
	var programs []generate.Program
	want := map[uint64]string{}
	for i, c := range cases {
		programs, want[uint64(i)] = append(programs, generate.Program{Seed: uint64(i), Stmts: []string{c.code}}), c.want
	}
	results, err := check(t.Context(), t.TempDir(), programs, want, Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i, c := range cases {
		if r := results[i]; r.Verdict != c.verdict || !strings.Contains(r.Detail, c.detail) {
			t.Errorf("%s: %s: %s\nwant %s with %q", c.code, r.Verdict, r.Detail, c.verdict, c.detail)
		}
	}
}

func TestAnInvalidProgramIsAnError(t *testing.T) {
	_, err := Compare(t.Context(), []generate.Program{{Stmts: []string{"unused := 1"}}}, Options{})
	if err == nil || !strings.Contains(err.Error(), "declared and not used") {
		t.Errorf("got %v, want the compiler's message", err)
	}
}
