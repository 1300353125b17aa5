package engine_test

import (
	"runtime"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/kernel/engine"
)

func TestCellsPastALimitAreRefused(t *testing.T) {
	nb := newNotebook(t, engine.Options{})
	nb.must("x := 1")
	for want, code := range map[string]string{
		"the limit is":           "x = 2 //" + strings.Repeat("x", 8<<20),
		"nested more than 200":   "x = " + strings.Repeat("(", 100_000) + "2" + strings.Repeat(")", 100_000),
		"nested more than 5000":  "x = x" + strings.Repeat("+x", 20_000),
		"the code is too long":   strings.Repeat("x = x*x/x + x\n", 20_000),
		"more than 120 paramete": "func f(" + strings.Repeat("int, ", 200) + ") {}",
	} {
		if o := nb.run(code); o.err == nil || o.err.Kind != engine.CompileError || !strings.Contains(o.err.Message, want) {
			t.Errorf("want a refusal with %q, got %v", want, o.err)
		}
	}
	if got := nb.must("x").value; got != "1" {
		t.Errorf("x is %s", got)
	}
}

func TestPastedLiteralIsExact(t *testing.T) {
	nb := newNotebook(t, engine.Options{})
	nb.must(pastedLiteral(5000))
	got := nb.must(`wrong := 0
for i, x := range xs {
	if x != must(strconv.ParseFloat(fmt.Sprintf("%.6f", float64(i%1999-1000)/7), 64)) {
		wrong++
	}
}
fmt.Print(len(xs), wrong)`).stdout
	if got != "5000 0" {
		t.Errorf("length and wrong values: %s", got)
	}
}

func liveBytes() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

// expectFreed fails unless trial frees about size bytes. On a busy machine, what
// a finished cell held can outlast one collection, so it tries three times.
func expectFreed(t *testing.T, name string, size int, trial func() (freed int)) {
	t.Helper()
	var freed [3]int
	for i := range freed {
		if freed[i] = trial(); freed[i] >= size*9/10 {
			return
		}
	}
	t.Errorf("%s freed %v bytes of %d", name, freed, size)
}

func TestLargeSliceIsFreedWithItsName(t *testing.T) {
	for _, replace := range []string{"big = nil", "big := []byte{1}", `big := "small"`, "func big() {}"} {
		expectFreed(t, replace, 200<<20, func() int {
			nb := newNotebook(t, engine.Options{})
			nb.must("big := make([]byte, 200<<20)\nfunc unrelated() int { return 1 }\nkept := func() int { return 2 }\nlen(big)")
			nb.must("big[:3]")
			before := liveBytes()
			nb.must(replace)
			freed := before - liveBytes()
			nb.must("kept()")
			return freed
		})
	}
}

func FuzzCell(f *testing.F) {
	for _, seed := range []string{
		"func (", "import \"fmt\"; func f() {}; x := `\n}`", "package main\nfunc main() {", "type T T", "func (t T) m() {}",
		"/* func", "x := 1 }", "var a, b = b, a", "const c = len(v)\nvar v [c]int", "L: goto L\nvar x", "func init() int\nimport . \"math\"",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, code string) {
		// The undefined name keeps whatever the fuzzer writes from running.
		o := newNotebook(t, engine.Options{}).run("var _ = µndefined\n" + strings.NewReplacer("%", "", "!", "", "?", "", "µ", "").Replace(code))
		if o.err == nil || o.err.Kind != engine.CompileError || strings.Contains(o.traceback(), "the fault is its own") {
			t.Fatalf("got %v", o.err)
		}
	})
}
