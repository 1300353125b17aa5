package coursetest

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/quantcell/quantcell/internal/testenv"
)

var update = flag.Bool("update", false, "save fresh outputs in the lessons")

const (
	maxLessonBytes = 400_000 // the lessons are embedded in the program
	maxLineWidth   = 100     // JupyterLab does not wrap code
	checkLine      = "// Check your answer."
	right, wrong   = "✓", "✗"
)

func TestLessons(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(testenv.Root(t), "notebooks", "*.ipynb"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no lessons: %v", err)
	}
	jupyter := testenv.NewJupyter(t)
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".ipynb"), func(t *testing.T) {
			t.Parallel()
			saved := readNotebook(t, path)
			runs := execute(t, jupyter, saved, withSolutions(t, saved))
			fresh, solved := runs[0], runs[1]
			checkRun(t, "as saved", fresh, wrong, right)
			checkRun(t, "with the solutions", solved, right, wrong)
			if *update {
				saved = fresh
				if err := os.WriteFile(path, saved.encode(t), 0o600); err != nil {
					t.Fatal(err)
				}
			}
			for i, c := range saved.Cells {
				if difference := stale(c, fresh.Cells[i]); difference != "" {
					t.Errorf("%v is stale: %s\nRefresh it: go test ./internal/coursetest -run Lessons -update", c, difference)
				}
			}
			for _, complaint := range unsupportedNumbers(fresh) {
				t.Error(complaint)
			}
			checkShape(t, saved)
		})
	}
}

// checkRun wants only the tagged cells to fail, and each exercise to show one mark and not the other.
func checkRun(t *testing.T, how string, n notebook, mark, otherMark string) {
	t.Helper()
	for _, c := range n.Cells {
		printed := c.printed()
		if c.failed() != c.tagged("raises-exception") {
			t.Errorf("%s, %v: failed = %v\n%s", how, c, c.failed(), printed)
		}
		if c.tagged("exercise") && (!strings.Contains(printed, mark) || strings.Contains(printed, otherMark)) {
			t.Errorf("%s, %v: want every check to show %s\n%s", how, c, mark, printed)
		}
	}
}

var goBlock = regexp.MustCompile("(?s)```go\n(.*?)```")

// withSolutions returns the lesson with each solution in place of its exercise's stub.
func withSolutions(t *testing.T, n notebook) notebook {
	t.Helper()
	n.Cells = slices.Clone(n.Cells)
	for i, c := range n.Cells {
		if !c.tagged("exercise") {
			continue
		}
		_, checks, found := strings.Cut(c.source(), checkLine)
		if !found || i+1 == len(n.Cells) || !n.Cells[i+1].tagged("solution") {
			t.Fatalf("%v needs the line %q, and a solution after it", c, checkLine)
		}
		blocks := goBlock.FindAllStringSubmatch(n.Cells[i+1].source(), -1)
		if len(blocks) != 1 {
			t.Fatalf("the solution of %v has %d Go blocks, want 1", c, len(blocks))
		}
		n.Cells[i].Source = []string{blocks[0][1], checks}
	}
	return n
}

func checkShape(t *testing.T, n notebook) {
	t.Helper()
	if opening := n.Cells[0].source(); !strings.HasPrefix(opening, "# ") || !strings.Contains(opening, "**Aims**") {
		t.Error("the first cell needs a title and **Aims**")
	}
	if !slices.ContainsFunc(n.Cells, func(c cell) bool { return c.shows(mimePNG) }) {
		t.Error("there is no picture")
	}
	if !slices.ContainsFunc(n.Cells, func(c cell) bool { return c.tagged("exercise") }) {
		t.Error("there is no exercise")
	}
	for _, c := range n.Cells {
		for line := range strings.SplitSeq(strings.ReplaceAll(c.source(), "\t", "    "), "\n") {
			if c.Type == "code" && utf8.RuneCountInString(line) > maxLineWidth {
				t.Errorf("%v has a line of over %d columns: %s", c, maxLineWidth, line)
			}
		}
	}
	if size := len(n.encode(t)); size > maxLessonBytes {
		t.Errorf("the lesson has %d bytes, want at most %d", size, maxLessonBytes)
	}
}
