package coursetest

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	notProse    = regexp.MustCompile("(?ms)```.*?```|`[^`]*`|\\]\\([^)]*\\)|^#+ [^\n]*|^\\d+\\. |[Ll]esson \\d+|\\[\\d+\\. ")
	year        = regexp.MustCompile(`[\s(–](18|19|20)\d\d\b`)
	thousands   = regexp.MustCompile(`(\d)(?:,|\{,\}|_)(\d{3})\b`)
	timesTenTo  = regexp.MustCompile(`\s*\\(?:times|cdot)\s*10\^\{?(-?\d+)\}?`)
	tenTo       = regexp.MustCompile(`\b10\^\{?(-?\d+)\}?`)
	proseNumber = regexp.MustCompile(`\b(\d+(?:\.\d+)?(?:e-?\d+)?)(\\?%)?`)
)

// plainNumerals rewrites 1,974 and 3\times10^{-11} as Go would print them.
func plainNumerals(text string) string {
	text = thousands.ReplaceAllString(thousands.ReplaceAllString(text, "$1$2"), "$1$2")
	return tenTo.ReplaceAllString(timesTenTo.ReplaceAllString(text, "e$1"), "1e$1")
}

func magnitudes(text string) (values []float64) {
	for _, found := range numeral.FindAllString(text, -1) {
		value, _ := parseNumeral(found)
		values = append(values, math.Abs(value))
	}
	return values
}

// sections splits a lesson at its "##" headings.
func sections(n notebook) (all [][]cell) {
	for i, c := range n.Cells {
		if i == 0 || !c.isCode() && strings.HasPrefix(c.source(), "## ") {
			all = append(all, nil)
		}
		all[len(all)-1] = append(all[len(all)-1], c)
	}
	return all
}

var goComment = regexp.MustCompile(`//.*`)

// unsupportedNumbers lists the numbers in the prose that the lesson does not
// bear out. The package's comment has the rules.
func unsupportedNumbers(n notebook) (complaints []string) {
	var literals []float64
	for _, c := range n.Cells {
		if c.isCode() || c.tagged("solution") {
			literals = append(literals, magnitudes(strings.ReplaceAll(goComment.ReplaceAllString(c.source(), ""), "_", ""))...)
		}
	}
	accepted := map[string]bool{}
	for _, section := range sections(n) {
		var shown []float64
		for _, c := range section {
			if !c.tagged("varies") {
				shown = append(shown, magnitudes(plainNumerals(c.printed()))...)
			}
		}
		for _, c := range section {
			if c.isCode() {
				continue
			}
			quoted := strings.Fields(plainNumerals(strings.Join(c.Metadata.Quoted, " ")))
			prose := year.ReplaceAllString(notProse.ReplaceAllString(c.source(), " "), " ")
			for _, match := range proseNumber.FindAllStringSubmatch(plainNumerals(prose), -1) {
				written, digits, percent := match[0], match[1], match[2] != ""
				value, unit := parseNumeral(digits)
				if accepted[written] || len(written) == 1 || slices.Contains(quoted, written) ||
					near(literals, value, 0, percent) || near(shown, value, unit/2, percent) {
					accepted[written] = true
				} else {
					complaints = append(complaints, fmt.Sprintf("%v: no output of its section rounds to %s", c, written))
				}
			}
		}
	}
	return complaints
}

func near(values []float64, want, within float64, percent bool) bool {
	within += 1e-12 * want
	return slices.ContainsFunc(values, func(v float64) bool {
		return math.Abs(v-want) <= within || percent && math.Abs(100*v-want) <= within
	})
}

func TestWrongNumbersInProseAreCaught(t *testing.T) {
	prose := func(text string) cell { return cell{Type: "markdown", Source: []string{text}} }
	code := printing("yield 0.244366 of 1974 returns, vega 1.08e-175, 100000 paths")
	code.Source = []string{"rate := 0.05 // not 0.07"}
	for text, want := range map[string]int{
		"The yield is 0.2444, or 24.4%, at a rate of 5%.":      0,
		`1,974 returns, $1.1\times10^{-175}$ and $10^5$ paths`: 0,
		"Geske (1979) has 4 kinds; see `x[17]` in lesson 10.":  0,
		"The yield is 0.2443, or 24.5%.":                       2,
		"A rate of 7%, 0.1 or 0.07.":                           3,
		`1,975 returns and $1.1\times10^{-174}$`:               2,
		"## Another section\nThe yield was 0.2444.":            1,
	} {
		if got := unsupportedNumbers(notebook{Cells: []cell{code, prose(text)}}); len(got) != want {
			t.Errorf("%q: want %d complaints, got %q", text, want, got)
		}
	}
}
