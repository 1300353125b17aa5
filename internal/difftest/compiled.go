package difftest

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/quantcell/quantcell/internal/difftest/generate"
)

// runCompiled builds a main package in dir and returns what it prints. It calls
// the compiler and the linker itself, to keep the programs out of the build
// cache, and without optimisation, which would take most of a run's time.
func runCompiled(ctx context.Context, dir, source string) (string, error) {
	const entry = "{{if .Export}}packagefile {{.ImportPath}}={{.Export}}{{end}}"
	imports, err := output(ctx, "go", append([]string{"list", "-export", "-deps", "-f", entry}, generate.Packages...)...)
	if err != nil {
		return "", err
	}
	config, file := filepath.Join(dir, "importcfg"), filepath.Join(dir, "main.go")
	object, binary := filepath.Join(dir, "main.a"), filepath.Join(dir, "main.exe")
	for path, text := range map[string]string{config: imports, file: source} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			return "", err
		}
	}
	if _, err := output(ctx, "go", "tool", "compile", "-N", "-l", "-dwarf=false", "-p=main", "-complete", "-importcfg", config, "-o", object, file); err != nil {
		return "", err
	}
	if _, err := output(ctx, "go", "tool", "link", "-s", "-w", "-importcfg", config, "-o", binary, object); err != nil {
		return "", err
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	return output(ctx, binary)
}

// output runs a command. Its error holds the end of what the command printed.
func output(ctx context.Context, name string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = append(os.Environ(), "GOGC=400")
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("difftest: %s: %w\n%s\n%.2000s", strings.Join(cmd.Args[:min(3, len(cmd.Args))], " "), err, out[max(0, len(out)-2000):], &stderr)
	}
	return string(out), nil
}
