package engine_test

import (
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/quantcell/quantcell/kernel/engine"
)

// A step is one cell of a case file, and the sections that follow it. Stdout
// is exact, and so is value if it is given; error and stderr hold lines that must appear.
type step struct {
	code string
	want map[string]string
}

func readCase(t *testing.T, path string) (steps []step) {
	archive, err := txtar.ParseFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, section := range archive.Files {
		if section.Name == "cell" {
			steps = append(steps, step{string(section.Data), map[string]string{}})
		} else {
			steps[len(steps)-1].want[section.Name] = string(section.Data)
		}
	}
	return steps
}

func (s step) check(t *testing.T, got outcome) {
	t.Helper()
	if _, fails := s.want["error"]; fails != (got.err != nil) {
		t.Fatalf("%s\nwant failure: %v, got: %s", s.code, fails, got.traceback())
	}
	if got.stdout != s.want["stdout"] {
		t.Errorf("%s\nprinted:\n%s\nwant:\n%s", s.code, got.stdout, s.want["stdout"])
	}
	if want, given := s.want["value"]; given && got.value != strings.TrimSuffix(want, "\n") {
		t.Errorf("%s\nshows %q, want %q", s.code, got.value, want)
	}
	if want, given := s.want["stderr"]; given && want == "" && got.stderr != "" {
		t.Errorf("%s\nwrote to stderr: %s", s.code, got.stderr)
	}
	for section, text := range map[string]string{"error": got.traceback(), "stderr": got.stderr} {
		for line := range strings.Lines(s.want[section]) {
			if !strings.Contains(text, strings.TrimSuffix(line, "\n")) {
				t.Errorf("%s\n%s is:\n%s\nwant it to hold %q", s.code, section, text, line)
			}
		}
	}
}

func casePaths(t *testing.T) []string {
	paths, err := filepath.Glob("testdata/*/*.txt")
	if err != nil || len(paths) < 154 {
		t.Fatalf("found %d cases: %v", len(paths), err)
	}
	return paths
}

// TestCases runs small notebooks. Those in testdata/cells hold compiled Go's
// output, and those in testdata/rules the rules that only a notebook has.
func TestCases(t *testing.T) {
	for _, path := range casePaths(t) {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txt"), func(t *testing.T) {
			nb := newNotebook(t, engine.Options{})
			for _, s := range readCase(t, path) {
				s.check(t, nb.run(s.code))
			}
		})
	}
}
