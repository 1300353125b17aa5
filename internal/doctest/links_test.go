package doctest

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestLinks(t *testing.T) {
	eachPage(t, func(t *testing.T, path string, p page) {
		for _, err := range brokenLinks(path, p) {
			t.Error(err)
		}
	})
}

var (
	codeSpan    = regexp.MustCompile("`[^`]*`")
	link        = regexp.MustCompile(`(?:\]\(|^\[[^\]^]+\]: +|\b(?:src|href)=")([^\s)"]+)`)
	heading     = regexp.MustCompile(`^#{1,6} +(.*\S)`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

func brokenLinks(path string, p page) (faults []error) {
	for i, line := range p.prose {
		for _, match := range link.FindAllStringSubmatch(codeSpan.ReplaceAllString(line, ""), -1) {
			if err := follow(path, match[1]); err != nil {
				faults = append(faults, fmt.Errorf("line %d: the link to %s: %w", i+1, match[1], err))
			}
		}
	}
	return faults
}

// follow checks a relative link of the page at path. Other addresses pass.
func follow(path, address string) error {
	target, err := url.Parse(address)
	if err != nil || target.IsAbs() {
		return err
	}
	if target.Path != "" {
		path = filepath.Join(filepath.Dir(path), target.Path)
	}
	if _, err := os.Stat(path); err != nil || target.Fragment == "" || filepath.Ext(path) != ".md" {
		return err
	}
	p, err := readPage(path)
	if err == nil && !anchors(p)[target.Fragment] {
		return errors.New("no such heading")
	}
	return err
}

// anchors names a page's headings as GitHub does.
func anchors(p page) map[string]bool {
	found := map[string]bool{}
	for _, line := range p.prose {
		if match := heading.FindStringSubmatch(line); match != nil {
			base := strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-")
			name := base
			for n := 1; found[name]; n++ {
				name = fmt.Sprintf("%s-%d", base, n)
			}
			found[name] = true
		}
	}
	return found
}

func TestBrokenLinksAreCaught(t *testing.T) {
	path := filepath.Join(t.TempDir(), "page.md")
	if err := os.WriteFile(path, []byte("# The `run` command, in short\n## Use\n## Use\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for line, broken := range map[string]int{
		"[a](page.md#the-run-command-in-short) [b](#use-1) [c](https://example.com) `f[T](x)`": 0,
		"[a](absent.md) ![b](absent.png) <img src=\"absent.png\">":                             3,
		"[a](page.md#absent) [b](#use-2)":                                                      2,
		"[a]: absent.md":                                                                       1,
	} {
		if faults := brokenLinks(path, page{prose: []string{line}}); len(faults) != broken {
			t.Errorf("%s gives %v, want %d faults", line, faults, broken)
		}
	}
}
