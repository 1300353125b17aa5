package engine_test

import (
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/kernel/engine"
)

const (
	timeLine   = `Wall time: [\d.]+ .?s, CPU time: [\d.]+ .?s\n`
	timeitLine = `[\d.]+ .?s ± [\d.]+ .?s per loop \(mean ± std. dev. of 2 runs, 3 loops each\)\n(The runs differ.*\n)?`
)

// A magicCase is a cell, with patterns for all that it prints, its value and its traceback.
type magicCase struct{ code, stdout, value, failure string }

func runMagicCases(t *testing.T, cases []magicCase) {
	t.Helper()
	nb := newNotebook(t, engine.Options{})
	for _, c := range cases {
		o := nb.run(c.code)
		if !regexp.MustCompile(`^`+c.stdout+`$`).MatchString(o.stdout) || o.value != c.value || o.stderr != "" ||
			(o.err == nil) != (c.failure == "") || !regexp.MustCompile(c.failure).MatchString(o.traceback()) {
			t.Errorf("%s\nprinted %q and %q, gave %q and failed with\n%s\nwant %+v", c.code, o.stdout, o.stderr, o.value, o.traceback(), c)
		}
	}
}

func TestTime(t *testing.T) {
	runMagicCases(t, []magicCase{
		{code: "%time x := 20 // kept", stdout: timeLine},
		{code: "%time x + 1", stdout: timeLine, value: "21"},
		{code: "%time x + 1;", stdout: timeLine},
		{code: "%time x + 1\n%time fmt.Println(x)\nx", stdout: timeLine + "20\n" + timeLine, value: "20"},
		{code: "%time for range 2 {\n\tx++\n}\nx", stdout: timeLine, value: "22"},
		{code: "%time time.Sleep(30 * time.Millisecond)", stdout: `Wall time: (([3-9]\d\.\d|\d\d\d) ms|[\d.]+ s), .*\n`},
		{code: "%%time\nimport m \"math\"\nfunc f() float64 { return m.Sqrt(4) }\ny := f()\ny", stdout: timeLine, value: "2"},
		{code: "%%time\npackage main\nfunc main() { fmt.Println(y) }", stdout: "2\n" + timeLine},
		{code: "%time z := nope", failure: `In\[9\]:1:12: undefined: nope\n.* %time z := nope\n`},
		{code: "a := []int{}\n%time x = a[x]\nx", failure: `index out of range(.|\n)*:2:1\d\n.* %time x = a\[x\]\n`},
		{code: "%time strconv.Atoi(\"z\")\nx = 0", failure: "invalid syntax"},
		{code: "%time", failure: "usage: %time STATEMENT"},
		{code: "%%time", failure: "needs code"},
		{code: "x = 0\n%%time\nx", failure: "must be the first line"},
		{code: "x", value: "22"},
	})
}

func TestTracebackShowsATimedLineAsWritten(t *testing.T) {
	runMagicCases(t, []magicCase{
		{code: "var s []int\n%time later := func(i int) int { return s[i] };", stdout: "Wall time.*\n"},
		{code: "later(9)", failure: `:2:42, in a function literal\n +2 \| %time later := `},
	})
}

func TestTimeit(t *testing.T) {
	runMagicCases(t, []magicCase{
		{code: "n := 0\n%timeit -n 3 -r 2 n++\nn", stdout: timeitLine, value: "6"},
		{code: "%timeit -n3 -r2 n + 1 // an expression", stdout: timeitLine},
		{code: "%timeit -n 3 -r 2 strconv.Atoi(\"1\")", stdout: timeitLine},
		{code: "%timeit -n 3 -r 2 math.Modf(1.5)", stdout: timeitLine},
		{code: "%timeit -n 3 -r 2 local := n", stdout: timeitLine},
		{code: "local", failure: "undefined"},
		{code: "%%timeit -n 3 -r 2\nimport m \"math\"\ntype T int\nfunc (T) one() int { return 1 }\ndefer func() { n += T(0).one() }()\nm.Sqrt(2)", stdout: timeitLine},
		{code: "n", value: "12"},
		{code: "%timeit -r 1 time.Sleep(101 * time.Millisecond)", stdout: `[\d.]+ m?s per loop \(1 run of 1 loop\)\n`},
		{code: "%timeit strconv.Atoi(\"z\")", failure: "invalid syntax"},
		{code: "%timeit -n 2 n + nope", failure: `:1:18: undefined: nope\n.* %timeit -n 2 n \+ nope\n`},
		{code: "%timeit -n 0 n++", failure: "-n needs a whole number"},
		{code: "%%timeit\nfunc main() { n++ }", failure: "needs a statement"},
		{code: "%timeit !ls", failure: "put %%timeit on the line above"},
		{code: "%%timeit fast\nn++", failure: `not "fast"`},
	})
}

func TestWhatIsGoStaysGo(t *testing.T) {
	runMagicCases(t, []magicCase{
		{code: "ok := false\n!ok", value: "true"},
		{code: "!ok", value: "true"},
		{code: "func odd(n int) bool { return n%2 == 1 }\n!odd(\n\t3)", value: "false"},
		{code: "!math.IsNaN(1) && !ok", value: "true"},
		{code: "!(ok || ok)", value: "true"},
		{code: "fmt.Print(`\n%who\n!ls\nx?\n`)", stdout: `\n%who\n!ls\nx\?\n`},
		{code: "/*\n%reset\n*/\n// really?\nok", value: "false"},
		{code: "v := true &&\n\t!false\nv", value: "true"},
		{code: "if v := true;\n!v {\n}\n[]bool{\n\t!true,\n}[0]", value: "false"},
		{code: "a := 7\na\n % 2", failure: "syntax error"},
		{code: "func f() {\n%who\n}", failure: ":2:1: syntax error"},
	})
}

func TestMagicsAmongGo(t *testing.T) {
	t.Setenv("QUANTCELL_TEST", "")
	t.Setenv("QUANTCELL_TOKEN", "hush")
	runMagicCases(t, []magicCase{
		{code: "defer fmt.Println(\"last\")\nv, err := late()\n%env QUANTCELL_TEST=a b\nfmt.Println(os.Getenv(\"QUANTCELL_TEST\"), v, err)\nfunc late() (int, error) { return 1, io.EOF }", stdout: "a b 1 EOF\nlast\n"},
		{code: "%env QUANTCELL_TEST=c\nnope", failure: `:2:1: undefined: nope`},
		{code: "v = 5\n%who\nnope", failure: `:3:1: undefined: nope`},
		{code: "%reset\nv", failure: `:2:1: undefined: v`},
		{code: "v = 5\n%tiem v", failure: `:2:1: unknown magic %tiem; did you mean %time\?`},
		{code: "%env QUANTCELL_TEST\r\nv\r\n", stdout: "a b\n", value: "1"},
		{code: "%env", stdout: `(?s).*QUANTCELL_TOKEN=<hidden>\n.*`},
		{code: "v = 2\n%env QUANTCELL_NONE\nv = 3", failure: `no variable QUANTCELL_NONE\n.*:2:1\n.* %env QUANTCELL_NONE\n`},
		{code: "const c = 1\n%who", stdout: `c +constant +untyped int\nerr +variable +error\nlate +function +func\(\) \(int, error\)\nv +variable +int\n`},
		{code: "v", value: "2"},
		{code: "%env QUANTCELL_TEST=d\nfunc main() { fmt.Println(os.Getenv(\"QUANTCELL_TEST\")) }", stdout: "d\n"},
		{code: "%help", stdout: `(?s)%help .*%load FILE.go.*`},
		{code: "%who is", failure: "usage: %who"},
		{code: "%reset\n%who", stdout: "The notebook has no names.\n"},
		{code: "v", failure: "undefined: v"},
		{code: "%native off", stdout: `(?s).+`},
		{code: "%native sideways", failure: "."},
	})
}

func TestResetStopsGoroutines(t *testing.T) {
	t.Setenv("QUANTCELL_TEST", "")
	runMagicCases(t, []magicCase{
		{code: "started := make(chan int)\ngo func() {\n\tdefer os.Setenv(\"QUANTCELL_TEST\", \"stopped\")\n\tstarted <- 1\n\tselect {}\n}()\n<-started;"},
		{code: "%reset"},
		{code: "for i := 0; i < 5000 && os.Getenv(\"QUANTCELL_TEST\") == \"\"; i++ { time.Sleep(time.Millisecond) }\n%env QUANTCELL_TEST", stdout: "stopped\n"},
	})
}

func TestResetLetsMemoryGo(t *testing.T) {
	expectFreed(t, "%reset", 200<<20, func() int {
		nb := newNotebook(t, engine.Options{})
		nb.must("big := make([]byte, 200<<20)\ntype T struct{}\nfunc (T) size() int { return len(big) }\n%time T{}.size()")
		before := liveBytes()
		nb.must("%reset")
		var after runtime.MemStats
		runtime.ReadMemStats(&after)
		return before - int(after.HeapAlloc)
	})
}

func TestLoadAndCd(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.Mkdir("my models", 0o700); err != nil {
		t.Fatal(err)
	}
	for name, code := range map[string]string{
		"good.go": "package main\n\n// at indexes.\nfunc at(i int) int { return []int{7}[i] }\n",
		"bad.go":  "package main\n\nvar x int = \"s\"\n",
	} {
		if err := os.WriteFile(filepath.Join("my models", name), []byte(code), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	runMagicCases(t, []magicCase{
		{code: "%cd \"my models\"\n%load good.go\nat(0)", stdout: ".*my models\n", value: "7"},
		{code: "%cd", stdout: ".*my models\n"},
		{code: "at(1)", failure: `good.go:4:\d+, in at`},
		{code: "%load bad.go", failure: `^bad.go:3:13: cannot use`},
		{code: "%reset\n%load bad.go", failure: `^bad.go:3:13: cannot use`},
		{code: "at(0)", value: "7"},
		{code: "%load none.go", failure: "cannot load none.go: "},
		{code: "%load .", failure: "not a file"},
		{code: "%cd nowhere", failure: "nowhere"},
		{code: "must(os.WriteFile(\"new.go\", []byte(\"w := 3\"), 0o600))\n%load new.go\nw", value: "3"},
	})
}

func TestNativeCellKeepsLineNumbers(t *testing.T) {
	if got := newNotebook(t, engine.Options{}).run("%%native\nnope").traceback(); !strings.Contains(got, ":2:1: undefined: nope") {
		t.Error(got)
	}
}
