// Package testenv sets up what tests with real Jupyter clients need: the
// quantcell binary, its kernelspec, and a Python that has the clients.
//
// The binary and the Python environment are kept in the user's cache folder,
// where the test processes of all packages share them. QUANTCELL_TEST_PYTHON
// names a Python to use instead. With -short, tests that ask for either skip.
package testenv

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
)

// A Jupyter is a Jupyter installation that knows the quantcell kernel and
// nothing of the user's own settings. It lasts as long as the test.
type Jupyter struct {
	Python string   // the interpreter
	Env    []string // the whole environment for its processes
}

// NewJupyter installs the kernelspec "quantcell" into a temporary folder.
func NewJupyter(t testing.TB) Jupyter {
	t.Helper()
	jupyter, err := Install(Python(t), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return jupyter
}

// Install is NewJupyter outside a test. It builds the binary, and installs it
// under prefix with any further flags of the install command.
func Install(python, prefix string, flags ...string) (Jupyter, error) {
	program, err := binary()
	if err != nil {
		return Jupyter{}, err
	}
	data := filepath.Join(prefix, "share", "jupyter")
	env := append(os.Environ(),
		"JUPYTER_DATA_DIR="+data,
		"JUPYTER_PATH="+data,
		"JUPYTER_CONFIG_DIR="+filepath.Join(prefix, "config"),
		"JUPYTER_RUNTIME_DIR="+filepath.Join(prefix, "runtime"),
		"IPYTHONDIR="+filepath.Join(prefix, "ipython"),
		"PYTHONDONTWRITEBYTECODE=1",
		"PYTHONUTF8=1",
		"PATH="+filepath.Dir(python)+string(os.PathListSeparator)+os.Getenv("PATH"),
	)
	install := exec.Command(program, append([]string{"install", "--prefix", prefix}, flags...)...)
	install.Env = env
	return Jupyter{Python: python, Env: env}, run(install)
}

// Command returns a command that runs Python with args, such as "-m", "jupyterlab".
func (j Jupyter) Command(args ...string) *exec.Cmd {
	cmd := exec.Command(j.Python, args...)
	cmd.Env = append([]string(nil), j.Env...)
	return cmd
}

// Root returns the folder that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	root, err := ModuleRoot()
	if err != nil {
		t.Fatal(err)
	}
	return root
}

// Binary returns the path of quantcell, built from the present source.
func Binary(t testing.TB) string {
	t.Helper()
	return require(t, binary)
}

// Python returns the path of a Python that has the packages of requirements.txt.
func Python(t testing.TB) string {
	t.Helper()
	return require(t, python)
}

func require(t testing.TB, setUp func() (string, error)) string {
	t.Helper()
	if testing.Short() {
		t.Skip("-short leaves out the tests that need the binary or Python")
	}
	path, err := setUp()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// ModuleRoot is Root outside a test.
var ModuleRoot = sync.OnceValues(func() (string, error) {
	out, err := exec.Command("go", "env", "GOMOD").Output()
	if err != nil {
		return "", fmt.Errorf("testenv: go env GOMOD: %w", err)
	}
	return filepath.Dir(strings.TrimSpace(string(out))), nil
})

var binary = sync.OnceValues(func() (string, error) {
	root, err := ModuleRoot()
	if err != nil {
		return "", err
	}
	dependOnSource(root)
	dir, unlock, err := lockCache("build", root)
	if err != nil {
		return "", err
	}
	defer unlock()
	path := filepath.Join(dir, executable("quantcell"))
	// Without the commit's stamp, an unchanged program is not linked again.
	build := exec.Command("go", "build", "-buildvcs=false", "-o", path, ".")
	build.Dir = root
	return path, run(build)
})

// dependOnSource looks at every file of the module. The go command notes the
// files that a test looks at, and so does not reuse a result from older source.
func dependOnSource(root string) {
	_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return nil
		}
		if entry.IsDir() && path != root && strings.HasPrefix(entry.Name(), ".") {
			return filepath.SkipDir
		}
		_, _ = os.Stat(path)
		return nil
	})
}

// lockCache returns the cache folder for key, locked against other processes.
func lockCache(kind, key string) (dir string, unlock func(), err error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", nil, fmt.Errorf("testenv: %w", err)
	}
	sum := sha256.Sum256([]byte(key))
	dir = filepath.Join(cache, "quantcell", "test", fmt.Sprintf("%s-%x", kind, sum[:6]))
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", nil, fmt.Errorf("testenv: %w", err)
	}
	file, err := os.Create(dir + ".lock")
	if err != nil {
		return "", nil, fmt.Errorf("testenv: %w", err)
	}
	if err := lock(file); err != nil {
		file.Close()
		return "", nil, fmt.Errorf("testenv: locking %s: %w", file.Name(), err)
	}
	return dir, func() { file.Close() }, nil
}

func executable(name string) string {
	if runtime.GOOS == "windows" {
		return name + ".exe"
	}
	return name
}

func run(cmd *exec.Cmd) error {
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("testenv: %s: %w\n%s", cmd, err, out)
	}
	return nil
}
