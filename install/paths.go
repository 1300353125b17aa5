package install

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"time"
)

// UserDataDir returns the folder where Jupyter keeps one user's kernelspecs.
func UserDataDir() (string, error) { return userDataDir(runtime.GOOS) }

func userDataDir(goos string) (string, error) {
	if dir := os.Getenv("JUPYTER_DATA_DIR"); dir != "" {
		return dir, nil
	}
	variable, inHome := "XDG_DATA_HOME", ".local/share/jupyter"
	switch goos {
	case "darwin":
		variable, inHome = "", "Library/Jupyter"
	case "windows":
		variable, inHome = "APPDATA", ".jupyter/data"
	}
	if dir := os.Getenv(variable); dir != "" {
		return filepath.Join(dir, "jupyter"), nil
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", fmt.Errorf("finding Jupyter's data folder: %w; set JUPYTER_DATA_DIR", err)
	}
	return filepath.Join(home, inHome), nil
}

// PrefixDataDir returns Jupyter's data folder in an installation such as
// /usr/local or a virtual environment.
func PrefixDataDir(prefix string) string { return filepath.Join(prefix, "share", "jupyter") }

// FindKernelspec returns the kernelspec that the Jupyter on PATH would start
// under name. Without a Jupyter it looks in the usual folders.
func FindKernelspec(ctx context.Context, name string) (Kernelspec, bool) {
	for _, dir := range dataDirs(ctx, findProgram("jupyter")) {
		if k := (Kernelspec{DataDir: dir, Name: name}); exists(filepath.Join(k.Dir(), specFile)) {
			return k, true
		}
	}
	return Kernelspec{}, false
}

// dataDirs returns the data folders of the program jupyter, the first to be
// searched first.
func dataDirs(ctx context.Context, jupyter string) []string {
	var paths struct{ Data []string }
	if out, err := ask(ctx, jupyter, "--paths", "--json"); err == nil && json.Unmarshal([]byte(out), &paths) == nil {
		return paths.Data
	}
	dirs := filepath.SplitList(os.Getenv("JUPYTER_PATH"))
	if dir, err := UserDataDir(); err == nil {
		dirs = append(dirs, dir)
	}
	if self, err := os.Executable(); err == nil { // PREFIX/bin/quantcell, as pip lays it out
		dirs = append(dirs, PrefixDataDir(filepath.Dir(filepath.Dir(self))))
	}
	if runtime.GOOS != "windows" {
		dirs = append(dirs, PrefixDataDir("/usr/local"), PrefixDataDir("/usr"))
	}
	return dirs
}

// findProgram looks on PATH, and then beside the running program, which finds
// the scripts of a virtual environment that is not activated. It returns "" if
// there is none.
func findProgram(name string) string {
	if path, err := exec.LookPath(name); err == nil {
		return path
	}
	if self, err := os.Executable(); err == nil {
		if path, err := exec.LookPath(filepath.Join(filepath.Dir(self), name)); err == nil {
			return path
		}
	}
	return ""
}

// ask returns what a short-lived program prints.
func ask(ctx context.Context, program string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.WaitDelay = time.Second
	out, err := cmd.Output()
	return strings.TrimSpace(string(out)), err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// privateDir returns a folder for what Lab sets up, all of which it can make again.
func privateDir(name string) (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("finding a folder for JupyterLab's files: %w", err)
	}
	return filepath.Join(cache, "quantcell", "lab", name), nil
}
