package doctest

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/internal/testenv"
)

// A page is a Markdown file, split into its cells and its prose.
type page struct {
	samples []sample
	prose   []string // the file's lines, with those of fenced blocks blank
}

// A sample is one cell, and what is expected of it.
type sample struct {
	line   int
	code   string
	fails  bool
	output *string // nil if the page does not say
}

var openingFence = regexp.MustCompile("^(\\s*)(```+|~~~+)([^`]*)$")

func parsePage(text string) (page, error) {
	p := page{prose: strings.Split(strings.ReplaceAll(text, "\r\n", "\n"), "\n")}
	afterCell := false
	for i := 0; i < len(p.prose); i++ {
		match := openingFence.FindStringSubmatch(p.prose[i])
		if match == nil {
			continue
		}
		indent, fence, info, start := match[1], match[2], strings.TrimSpace(match[3]), i
		var lines []string
		for i++; i < len(p.prose) && strings.TrimSpace(p.prose[i]) != fence; i++ {
			lines = append(lines, strings.TrimPrefix(p.prose[i], indent))
		}
		if i == len(p.prose) {
			return p, fmt.Errorf("line %d: the block is not closed", start+1)
		}
		clear(p.prose[start : i+1])
		body, isCell := strings.Join(lines, "\n"), info == "go" || info == "go fails"
		switch language, _, _ := strings.Cut(strings.ToLower(info), " "); {
		case isCell:
			p.samples = append(p.samples, sample{line: start + 1, code: body, fails: info != "go"})
		case info == "output" && afterCell:
			p.samples[len(p.samples)-1].output = &body
		case language == "go" || language == "golang" || language == "output":
			return p, fmt.Errorf("line %d: a %q block here would not be tested; see package doctest", start+1, info)
		}
		afterCell = isCell
	}
	return p, nil
}

func readPage(path string) (page, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return page{}, err
	}
	return parsePage(string(text))
}

// eachPage runs test on the Markdown files at the module's root and under docs.
func eachPage(t *testing.T, test func(t *testing.T, path string, p page)) {
	root := testenv.Root(t)
	names, err := fs.Glob(os.DirFS(root), "*.md")
	if err == nil {
		err = fs.WalkDir(os.DirFS(root), "docs", func(name string, _ fs.DirEntry, err error) error {
			if strings.HasSuffix(name, ".md") {
				names = append(names, name)
			}
			return err
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(root, name)
			p, err := readPage(path)
			if err != nil {
				t.Fatal(err)
			}
			test(t, path, p)
		})
	}
}
