// Package install connects the running program to Jupyter: it writes and finds
// kernelspecs, and prepares JupyterLab. The folder wheel builds the Python package.
package install

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"github.com/quantcell/quantcell/internal/atomicfile"
)

var (
	//go:embed kernelspec/kernel.json
	specTemplate []byte
	//go:embed kernelspec/logo-svg.svg
	logo []byte
)

const (
	// DefaultName is the kernel's name in Jupyter and in the lessons.
	DefaultName = "quantcell"

	specFile = "kernel.json"
	logoFile = "logo-svg.svg"
)

// A Kernelspec is a kernel's entry in one of Jupyter's data folders.
type Kernelspec struct {
	DataDir     string // such as PREFIX/share/jupyter; see [UserDataDir]
	Name        string // "" is DefaultName
	DisplayName string // "" is "Go (Name)"
}

// Dir returns the folder of the kernelspec's files.
func (k Kernelspec) Dir() string { return filepath.Join(k.DataDir, "kernels", k.name()) }

func (k Kernelspec) name() string {
	if k.Name == "" {
		return DefaultName
	}
	return strings.ToLower(k.Name) // as Jupyter reads it
}

// Write installs the running program as the kernel, or renews it. The program
// is copied into Dir, so the kernelspec outlives the temporary binary of go
// run. Write keeps the "env" of an earlier kernelspec, and refuses to replace
// another kernel's.
func (k Kernelspec) Write() error {
	old, err := k.readOwn()
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	dir, err := filepath.Abs(k.Dir())
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	program := filepath.Join(dir, executable(DefaultName))
	if err := copyProgram(program); err != nil {
		return err
	}
	if err := atomicfile.Write(filepath.Join(dir, logoFile), bytes.NewReader(logo), 0o644); err != nil {
		return err
	}

	var spec map[string]any
	if err := json.Unmarshal(specTemplate, &spec); err != nil {
		return err
	}
	spec["argv"].([]any)[0] = program
	if spec["display_name"] = k.DisplayName; k.DisplayName == "" {
		spec["display_name"] = "Go (" + k.name() + ")"
	}
	if old.Env != nil {
		spec["env"] = old.Env
	}
	text, err := json.MarshalIndent(spec, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, specFile), bytes.NewReader(append(text, '\n')), 0o644)
}

// Remove deletes the files that Write made, and the folder if nothing else is
// in it. The error is fs.ErrNotExist if there is no kernelspec.
func (k Kernelspec) Remove() error {
	if _, err := k.readOwn(); err != nil {
		return err
	}
	program := executable(DefaultName)
	for _, name := range []string{program, program + ".old", logoFile, specFile} {
		if err := os.Remove(filepath.Join(k.Dir(), name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	_ = os.Remove(k.Dir())
	return nil
}

// Program returns the program that the installed kernelspec starts, and
// whether that is the same build as the running one.
func (k Kernelspec) Program() (path string, current bool, err error) {
	spec, err := k.readOwn()
	if err != nil {
		return "", false, err
	}
	if len(spec.Argv) == 0 {
		return "", false, fmt.Errorf("%s names no program", filepath.Join(k.Dir(), specFile))
	}
	path = filepath.Clean(strings.ReplaceAll(spec.Argv[0], "{resource_dir}", k.Dir()))
	return path, isRunningProgram(path), nil
}

type specFields struct {
	Argv     []string
	Env      json.RawMessage
	Metadata struct{ Quantcell bool }
}

// readOwn reads kernel.json, and fails if it is another kernel's.
func (k Kernelspec) readOwn() (specFields, error) {
	if !regexp.MustCompile(`^[a-z0-9_][a-z0-9._-]*$`).MatchString(k.name()) {
		return specFields{}, fmt.Errorf("%q is no kernel name: use letters, digits, '.', '_' and '-'", k.Name)
	}
	path := filepath.Join(k.Dir(), specFile)
	text, err := os.ReadFile(path)
	if err != nil {
		return specFields{}, err
	}
	var spec specFields
	if err := json.Unmarshal(text, &spec); err != nil {
		spec = specFields{} // damaged, and of no use to anybody
	} else if !spec.Metadata.Quantcell && k.name() != DefaultName {
		return specFields{}, fmt.Errorf("%s belongs to another kernel; choose another name", path)
	}
	return spec, nil
}

func copyProgram(path string) error {
	if isRunningProgram(path) {
		return os.Chmod(path, 0o755)
	}
	self, err := openProgram()
	if err != nil {
		return err
	}
	defer self.Close()
	if runtime.GOOS == "windows" {
		// A running kernel's file can be moved there, but not replaced.
		_ = os.Rename(path, path+".old")
		defer os.Remove(path + ".old")
	}
	return atomicfile.Write(path, self, 0o755)
}

func openProgram() (*os.File, error) {
	path, err := os.Executable()
	if err != nil {
		return nil, fmt.Errorf("finding the running program: %w", err)
	}
	return os.Open(path)
}

// isRunningProgram reports whether the file has the running program's bytes.
func isRunningProgram(path string) bool {
	self, err := openProgram()
	if err != nil {
		return false
	}
	defer self.Close()
	other, err := os.Open(path)
	if err != nil {
		return false
	}
	defer other.Close()
	a, b := make([]byte, 1<<16), make([]byte, 1<<16)
	for {
		n, err := io.ReadFull(self, a)
		m, _ := io.ReadFull(other, b)
		if !bytes.Equal(a[:n], b[:m]) {
			return false
		}
		if err != nil {
			return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
		}
	}
}

func executable(name string) string {
	if runtime.GOOS == "windows" {
		return name + ".exe"
	}
	return name
}
