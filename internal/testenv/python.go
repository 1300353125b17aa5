package testenv

import (
	_ "embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
)

//go:embed requirements.txt
var requirements string

var python = sync.OnceValues(func() (string, error) {
	return PythonWith(requirements, "QUANTCELL_TEST_PYTHON", "internal/testenv/requirements.txt")
})

// PythonWith returns the Python that the environment variable override names,
// or else that of a cached environment with the requirements, which file lists.
func PythonWith(requirements, override, file string) (string, error) {
	if chosen := os.Getenv(override); chosen != "" {
		path, err := exec.LookPath(chosen)
		if err != nil {
			return "", fmt.Errorf("testenv: %s: %w", override, err)
		}
		return filepath.Abs(path)
	}
	dir, unlock, err := lockCache("python", requirements)
	if err != nil {
		return "", err
	}
	defer unlock()
	scripts := "bin"
	if runtime.GOOS == "windows" {
		scripts = "Scripts"
	}
	path := filepath.Join(dir, scripts, executable("python"))
	// The mark is written last, so a set-up that was cut short is done again.
	mark := filepath.Join(dir, "complete")
	if exists(mark) && exists(path) {
		return path, nil
	}
	if err := makeEnvironment(dir, path, requirements); err != nil {
		return "", fmt.Errorf("%w\nThis needs Python 3 with its venv module, and the network once. "+
			"Or set %s to a Python that has %s", err, override, file)
	}
	return path, os.WriteFile(mark, nil, 0o600)
}

// makeEnvironment makes a virtual environment in dir, whose interpreter is path.
func makeEnvironment(dir, path, requirements string) error {
	base, err := systemPython()
	if err != nil {
		return err
	}
	if err := run(exec.Command(base, "-m", "venv", "--clear", dir)); err != nil {
		return err
	}
	list := filepath.Join(dir, "requirements.txt")
	if err := os.WriteFile(list, []byte(requirements), 0o600); err != nil {
		return err
	}
	return run(exec.Command(path, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", list))
}

func systemPython() (string, error) {
	for _, name := range []string{"python3", "python", "py"} {
		if exec.Command(name, "-c", "import sys; sys.exit(sys.version_info < (3, 10))").Run() == nil {
			return name, nil
		}
	}
	return "", errors.New("testenv: no Python 3.10 or later on PATH")
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
