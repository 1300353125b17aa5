// Package examples_test builds each example as a module of its own, as a user
// would, so that none can lean on an internal package.
package examples_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/internal/testenv"
)

// newModule copies an example out of the checkout, without its generated
// files, and joins the two modules in a workspace.
func newModule(t *testing.T, example string) (dir string) {
	t.Helper()
	testenv.Binary(t) // makes the result depend on the source, and skips with -short
	dir = t.TempDir()
	err := os.CopyFS(dir, os.DirFS(example))
	generated, _ := filepath.Glob(filepath.Join(dir, "bindings.*"))
	for _, path := range generated {
		err = errors.Join(err, os.Remove(path))
	}
	if err != nil {
		t.Fatal(err)
	}
	goCommand(t, dir, "", "mod", "init", "example.com/mine")
	goCommand(t, dir, "", "work", "init", ".", testenv.Root(t))
	return dir
}

func goCommand(t *testing.T, dir, stdin string, args ...string) string {
	t.Helper()
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Stdin, cmd.Env = dir, strings.NewReader(stdin), append(os.Environ(), "GOWORK=")
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return string(out)
}

// The call in both is the textbook one: spot 42, strike 40, half a year, a
// rate of 10% and a volatility of 20%, which is worth 4.76.
func TestPrograms(t *testing.T) {
	for example, want := range map[string]string{
		"yaegi": "call: 4.76\n",
		"embed": "positions: 1\nvalue: 476\n",
	} {
		if got := goCommand(t, newModule(t, example), "", "run", "."); got != want {
			t.Errorf("%s prints %q, want %q", example, got, want)
		}
	}
}

func TestKernelWithOneMorePackage(t *testing.T) {
	dir := newModule(t, "kernel")
	goCommand(t, dir, "", "generate", ".")
	const cell = `fmt.Printf("%.2f", annuity.Loan{Principal: 100_000, Rate: 0.005, Periods: 360}.Payment())`
	const want = "599.55" // a 30-year mortgage at 6%
	if got := goCommand(t, dir, cell, "run", ".", "run", "-"); got != want {
		t.Errorf("the script prints %q, want %q", got, want)
	}

	jupyter := testenv.NewJupyter(t)
	prefix := t.TempDir()
	goCommand(t, dir, "", "run", ".", "install", "--prefix", prefix, "--name", "annuity", "--no-warm")
	client := jupyter.Command("-c", `
import sys
from jupyter_client.manager import run_kernel
with run_kernel(kernel_name="annuity") as kernel:
    kernel.execute_interactive(sys.argv[1], timeout=60)`, cell)
	client.Env = append(client.Env, "JUPYTER_PATH="+filepath.Join(prefix, "share", "jupyter"))
	if out, err := client.CombinedOutput(); err != nil || !strings.Contains(string(out), want) {
		t.Errorf("the notebook lacks the payment: %v\n%s", err, out)
	}
}
