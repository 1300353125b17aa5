package doctest

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/kernel/engine"
	"github.com/quantcell/quantcell/kernel/terminal"
)

func TestSamples(t *testing.T) {
	eachPage(t, func(t *testing.T, _ string, p page) {
		if err := runSamples(t, p.samples); err != nil {
			t.Error(err)
		}
	})
}

// runSamples runs a fresh notebook in an empty folder, and returns how it
// differs from what is expected. It stops where a cell fails by surprise.
func runSamples(t *testing.T, samples []sample) (faults error) {
	t.Chdir(t.TempDir())
	notebook, err := engine.New(engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer notebook.Close()
	for i, s := range samples {
		shown, failed := runCell(t, notebook, engine.Cell{Name: fmt.Sprintf("In[%d]", i+1), Code: s.code})
		t.Logf("line %d shows:\n%.2000s", s.line, shown)
		switch {
		case failed && !s.fails:
			return errors.Join(faults, fmt.Errorf("line %d: the cell fails:\n%s", s.line, shown))
		case s.fails && !failed:
			faults = errors.Join(faults, fmt.Errorf("line %d: the cell should fail, but shows:\n%s", s.line, shown))
		case s.output != nil && !matches(shown, *s.output):
			faults = errors.Join(faults, fmt.Errorf("line %d: the cell shows:\n%s\nbut the page has:\n%s", s.line, shown, *s.output))
		}
	}
	return faults
}

var colour = regexp.MustCompile("\x1b\\[[0-9;]*m")

// runCell returns the text that a cell shows, on either stream, and then its traceback.
func runCell(t *testing.T, notebook *engine.Engine, cell engine.Cell) (shown string, failed bool) {
	var text strings.Builder
	screen, err := terminal.New(terminal.Options{Stdout: &text, Stderr: &text})
	if err != nil {
		t.Fatal(err)
	}
	result, err := notebook.Run(t.Context(), cell, screen)
	if err := screen.Finish(result); err != nil {
		t.Fatal(err)
	}
	if failure, ok := errors.AsType[*engine.Error](err); ok {
		return text.String() + colour.ReplaceAllString(strings.Join(failure.Traceback(), "\n"), ""), true
	}
	return text.String(), err != nil
}

// matches compares line by line. It ignores blanks at the ends of lines, and
// lets a wanted line "..." stand for any lines.
func matches(shown, want string) bool {
	var pattern strings.Builder
	for line := range strings.SplitSeq(strings.TrimRight(want, " \n"), "\n") {
		if line = strings.TrimRight(line, " \t"); line == "..." {
			pattern.WriteString(`(?:.*\n)*`)
		} else {
			pattern.WriteString(regexp.QuoteMeta(line) + `[ \t]*\n`)
		}
	}
	return regexp.MustCompile(`\A` + pattern.String() + `\z`).MatchString(strings.TrimRight(shown, " \n") + "\n")
}

func TestFaultyPagesAreCaught(t *testing.T) {
	for text, want := range map[string]string{
		"'''go\nx := 2\n'''\ntext\n'''go\nx * 3\n'''\n'''output\n6\n'''":         "",
		"1. Item\n   '''go\n   1 + 1\n   '''\n   '''output\n   2\n   '''":        "",
		"'''go\nfor i := range 4 { println(i) }\n'''\n'''output\n0\n...\n3\n'''": "",
		"'''go fails\nnothing\n'''\n'''text\nnothing\n'''":                       "",
		"'''go\n1\n'''\n'''go\nnothing\n'''":                                     "line 4: the cell fails",
		"'''go fails\n1\n'''":                                                    "should fail",
		"'''go fails\npanic(1)\n'''\n'''output\n2\n'''":                          "but the page has",
		"'''go\n12\n'''\n'''output\n1\n'''":                                      "but the page has",
		"'''go\nfor i := range 4 { println(i) }\n'''\n'''output\n0\n...\n2\n'''": "but the page has",
		"'''go\n1\n'''\n'''text\n1\n'''\n'''output\n1\n'''":                      "would not be tested",
		"'''go fail\n1\n'''":                                                     "would not be tested",
		"'''go\n1":                                                               "not closed",
	} {
		p, err := parsePage(strings.ReplaceAll(text, "'''", "```"))
		if err == nil {
			err = runSamples(t, p.samples)
		}
		if (err == nil) != (want == "") || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("the page %q gives %v, want %q", text, err, want)
		}
	}
}
