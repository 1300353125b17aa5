package engine_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/kernel/engine"
)

func needAccelerator(t *testing.T) {
	t.Helper()
	if err := engine.Accelerator(); err != nil {
		t.Skip(err)
	}
}

// TestCasesCompiled runs the small notebooks with compilation forced. A build
// for each cell takes minutes, so it runs a part of them unless QUANTCELL_ALL_NATIVE is set.
func TestCasesCompiled(t *testing.T) {
	needAccelerator(t)
	for i, path := range casePaths(t) {
		if i%12 != 0 && os.Getenv("QUANTCELL_ALL_NATIVE") == "" {
			continue
		}
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txt"), func(t *testing.T) {
			nb := newNotebook(t, engine.Options{Native: engine.NativeAlways})
			for _, s := range readCase(t, path) {
				o := nb.run(s.code)
				if s.check(t, o); strings.Contains(o.stderr, "runs interpreted") {
					t.Error(o.stderr)
				}
			}
		})
	}
}

func TestInterruptOfCompiledCode(t *testing.T) {
	needAccelerator(t)
	testInterrupts(t, engine.NativeAlways)
}

func TestHotFunctionIsSwappedInDuringALibraryCall(t *testing.T) {
	needAccelerator(t)
	nb := newNotebook(t, engine.Options{})
	nb.must(`scale := 1.0
func term(x float64, xs []float64) float64 { return scale * x * xs[0] }
func cold() {}
weights := []float64{2}
func interpreted() bool { // compiled code has no yaegi between it and its caller
	callers := make([]uintptr, 4)
	frames := runtime.CallersFrames(callers[:runtime.Callers(1, callers)])
	frame, _ := frames.Next()
	return strings.HasPrefix(frame.Function, "reflect.")
}`)
	// The search asks for ever, unless the closure comes to run compiled.
	got := nb.must(`calls, sum := 0, 0.0
strings.IndexFunc(strings.Repeat("x", 1<<28), func(rune) bool {
	calls++
	sum += term(1, weights)
	return !interpreted()
})
fmt.Print(calls > 1, calls < 1<<28, sum == 2*float64(calls))`).stdout
	if got != "true true true" {
		t.Fatalf("began interpreted, ended compiled, same sum: %s", got)
	}
	status := strings.Join(strings.Fields(nb.must("%native").stdout), " ")
	for _, want := range []string{"term In[1]:2 compiled", "cold In[1]:3 interpreted: not hot yet"} {
		if !strings.Contains(status, want) {
			t.Errorf("%%native says %q, without %q", status, want)
		}
	}

	if got := nb.must("scale = 10\nterm(1, weights)").value; got != "20" {
		t.Errorf("after a change of the global: %s", got)
	}
	if o := nb.run("term(1, nil)"); !strings.Contains(o.traceback(), "index out of range [0] with length 0\nIn[1]:2:67, in term") {
		t.Errorf("the traceback is:\n%s", o.traceback())
	}
	if got := nb.must("func term(x float64, xs []float64) float64 { return -1 }\nterm(1, nil)").value; got != "-1" {
		t.Errorf("after a redefinition: %s", got)
	}
	if got := nb.must("%native off\nfmt.Print(interpreted())").stdout; !strings.HasSuffix(got, "true") {
		t.Errorf("switched off: %s", got)
	}
}

// TestWithoutAToolchain runs itself again where the accelerator cannot work.
func TestWithoutAToolchain(t *testing.T) {
	if want := os.Getenv("QUANTCELL_TEST_REASON"); want != "" {
		nb := newNotebook(t, engine.Options{})
		if o := nb.must("%%native\n6 * 7"); o.value != "42" || !strings.Contains(o.stderr, want) {
			t.Errorf("got %s, and the note %q", o.value, o.stderr)
		}
		return
	}
	needAccelerator(t)
	fakeGo := func(script string) string {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "go"), []byte("#!/bin/sh\n"+script), 0o700); err != nil {
			t.Fatal(err)
		}
		return "PATH=" + dir
	}
	// The real go command would leave a telemetry process writing to the temporary home.
	failingGo := fakeGo(`if [ "$1" = env ]; then echo ` + runtime.Version() + `; else echo oops; exit 1; fi`)
	shared := t.TempDir()
	for _, dir := range []string{"quantcell", "Library/Caches/quantcell"} {
		dir = filepath.Join(shared, dir)
		if err := errors.Join(os.MkdirAll(dir, 0o700), os.Chmod(dir, 0o777)); err != nil {
			t.Fatal(err)
		}
	}
	for reason, env := range map[string][]string{
		"no Go toolchain":        {"PATH=" + t.TempDir()},
		"toolchain is go1.20":    {fakeGo("echo go1.20")},
		"the build failed: oops": {failingGo},
		"others can write":       {"XDG_CACHE_HOME=" + shared, "HOME=" + shared, failingGo},
	} {
		cmd := exec.Command(os.Args[0], "-test.run=^TestWithoutAToolchain$")
		cmd.Env = append(append(os.Environ(), env...), "QUANTCELL_TEST_REASON="+reason)
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Errorf("%s: %v\n%s", reason, err, out)
		}
	}
}
