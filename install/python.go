package install

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
)

// A Python is an installed interpreter.
type Python struct {
	Path, Version string
	Prefix        string // sys.prefix: the installation or virtual environment
}

// FindPython returns the first Python on PATH that can run JupyterLab 4.
func FindPython(ctx context.Context) (Python, error) {
	const describe = `import json, sys
assert sys.version_info >= (3, 9)
print(json.dumps({"Path": sys.executable, "Version": sys.version.split()[0], "Prefix": sys.prefix}))`
	names := []string{"python3", "python"}
	if runtime.GOOS == "windows" { // where a virtual environment has no python3
		names = []string{"python", "py", "python3"}
	}
	for _, name := range names {
		var python Python
		// -I keeps a json.py of the working directory from being imported.
		if out, err := ask(ctx, findProgram(name), "-I", "-c", describe); err == nil && json.Unmarshal([]byte(out), &python) == nil {
			return python, nil
		}
	}
	return Python{}, errors.New("there is no Python 3.9 or later on PATH")
}

const (
	labRequirement     = "jupyterlab>=4,<5"
	widgetsRequirement = "jupyterlab_widgets>=3,<4"

	getPython  = "Install Python 3 (python.org, or your system's packages) or uv, and try again.\n`quantcell run` and `quantcell repl` need no Python."
	getNetwork = "This step needs the network once. Check the connection and any proxy (HTTPS_PROXY, PIP_INDEX_URL), and try again.\n" +
		"On a machine that stays offline, put a JupyterLab on PATH. `quantcell run` and `quantcell repl` need neither."
)

// A setup installs Python packages into private folders, and shows its progress.
type setup struct {
	log io.Writer
}

// environment makes a virtual environment with JupyterLab in dir.
func (s setup) environment(ctx context.Context, dir string) error {
	python := inEnvironment(dir, "python")
	var uvErr error
	if uv := findProgram("uv"); uv != "" {
		if uvErr = s.run(ctx, uv, "venv", "--no-project", "--allow-existing", "--python", ">=3.9", dir); uvErr == nil {
			uvErr = s.run(ctx, uv, "pip", "install", "--python", python, labRequirement, widgetsRequirement)
		}
		if uvErr == nil || ctx.Err() != nil {
			return uvErr
		}
		fmt.Fprintln(s.log, "uv failed; trying venv and pip.")
	}
	base, err := FindPython(ctx)
	switch {
	case err != nil && uvErr != nil:
		return fmt.Errorf("could not install JupyterLab: %w\n%s", uvErr, getNetwork)
	case err != nil:
		return fmt.Errorf("JupyterLab needs Python, and %w.\n%s", err, getPython)
	}
	if err := s.run(ctx, base.Path, "-I", "-m", "venv", "--clear", dir); err != nil {
		return fmt.Errorf("could not make a Python environment: %w\nOn Debian and Ubuntu, install the package python3-venv. Or install uv", err)
	}
	if err := s.pip(ctx, python, labRequirement, widgetsRequirement); err != nil {
		return fmt.Errorf("could not install JupyterLab: %w\n%s", err, getNetwork)
	}
	return nil
}

// widgets puts the ipywidgets extension under dir/share/jupyter.
func (s setup) widgets(ctx context.Context, dir string) error {
	args := []string{"--no-deps", "--target", dir, widgetsRequirement}
	if uv := findProgram("uv"); uv != "" && s.run(ctx, uv, append([]string{"pip", "install"}, args...)...) == nil {
		return nil
	}
	python, err := FindPython(ctx)
	if err != nil {
		return err
	}
	return s.pip(ctx, python.Path, args...)
}

func (s setup) pip(ctx context.Context, python string, args ...string) error {
	pip := []string{"-I", "-m", "pip", "install", "--no-user", "--disable-pip-version-check", "--retries", "2"}
	return s.run(ctx, python, append(pip, args...)...)
}

func (s setup) run(ctx context.Context, program string, args ...string) error {
	fmt.Fprintln(s.log, "$", filepath.Base(program), strings.Join(args, " "))
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stdout, cmd.Stderr = s.log, s.log
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("%s: %w", filepath.Base(program), err)
	}
	return nil
}

func inEnvironment(dir, program string) string {
	if runtime.GOOS == "windows" {
		return filepath.Join(dir, "Scripts", executable(program))
	}
	return filepath.Join(dir, "bin", program)
}

// A folder is filled under a name of its own and marked last. So one that was
// cut short is never used, and two programs that fill at once do not collide.
// It cannot be renamed into place: a virtual environment holds its own path.
const completeMark = "complete"

// completed returns a folder that fill has made for kind, and in which the
// file that needed names exists; or else "".
func completed(kind string, needed func(dir string) string) string {
	parent, err := privateDir(kind)
	if err != nil {
		return ""
	}
	entries, _ := os.ReadDir(parent)
	for _, entry := range entries {
		if dir := filepath.Join(parent, entry.Name()); exists(filepath.Join(dir, completeMark)) && exists(needed(dir)) {
			return dir
		}
	}
	return ""
}

// fill makes a private folder for kind with the help of put.
func fill(ctx context.Context, kind string, put func(ctx context.Context, dir string) error) (string, error) {
	parent, err := privateDir(kind)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(parent, 0o700); err != nil {
		return "", err
	}
	dir, err := os.MkdirTemp(parent, "")
	if err != nil {
		return "", err
	}
	if err := put(ctx, dir); err != nil {
		os.RemoveAll(dir)
		if ctx.Err() != nil {
			return "", ctx.Err()
		}
		return "", err
	}
	return dir, os.WriteFile(filepath.Join(dir, completeMark), nil, 0o600)
}
