//go:build unix

package install_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/internal/testenv"
)

// run runs a program in dir with more variables, and returns its output.
func run(t *testing.T, dir string, env []string, program string, args ...string) string {
	t.Helper()
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), env...)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", cmd, err, out, &stderr)
	}
	return string(out)
}

// checkWithoutGo runs a cell through the kernelspec under prefix, from a real
// Jupyter client, with an empty PATH and an empty home.
func checkWithoutGo(t *testing.T, prefix string) {
	t.Helper()
	const client = `
from jupyter_client.manager import run_kernel
with run_kernel(kernel_name="quantcell") as kernel:
    kernel.execute_interactive('fmt.Printf("%.4f", must(romberg.Integrate(math.Sin, 0, math.Pi, romberg.Options{})).Value)', timeout=60)`
	home := t.TempDir()
	env := []string{"PATH=", "HOME=" + home, "JUPYTER_PATH=" + filepath.Join(prefix, "share", "jupyter")}
	if got := run(t, home, env, testenv.Python(t), "-c", client); got != "2.0000" {
		t.Errorf("the integral of sin over [0, π] is %q", got)
	}
}

func TestPipInstall(t *testing.T) {
	python, root := testenv.Python(t), testenv.Root(t)
	testenv.Binary(t) // makes the result depend on the source
	sources := map[string]func(t *testing.T) string{
		"folder": func(*testing.T) string { return "." },
		"git": func(t *testing.T) string { // of the files as they are, committed or not
			repo := t.TempDir()
			run(t, repo, nil, "git", "init", "--quiet")
			run(t, repo, nil, "git", "--work-tree", root, "add", "--all")
			run(t, repo, nil, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false", "commit", "--quiet", "-m", "test")
			return "git+file://" + repo
		},
	}
	for name, source := range sources {
		t.Run(name, func(t *testing.T) {
			venv := filepath.Join(t.TempDir(), "my env")
			run(t, root, nil, python, "-m", "venv", "--without-pip", venv)
			run(t, root, nil, python, "-m", "pip", "--python", venv, "install", "--quiet", "--no-cache-dir", source(t))
			checkWithoutGo(t, venv)
			if got := run(t, venv, []string{"PATH="}, filepath.Join(venv, "bin", "quantcell"), "version"); !strings.HasPrefix(got, "quantcell ") {
				t.Errorf("the version is %q", got)
			}
			if lessons, _ := filepath.Glob(filepath.Join(venv, "share", "quantcell", "notebooks", "*.ipynb")); len(lessons) == 0 {
				t.Error("there are no lessons")
			}
		})
	}
}

func TestGoInstallAndAKernelspecThatOutlivesItsProgram(t *testing.T) {
	testenv.Binary(t)
	bin, prefix := t.TempDir(), t.TempDir()
	run(t, testenv.Root(t), []string{"GOBIN=" + bin}, "go", "install", ".")
	run(t, prefix, nil, filepath.Join(bin, "quantcell"), "install", "--prefix", ".", "--no-warm")
	if err := os.RemoveAll(bin); err != nil {
		t.Fatal(err)
	}
	checkWithoutGo(t, prefix)
}
