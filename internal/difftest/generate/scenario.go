package generate

import (
	_ "embed"
	"regexp"
	"strings"
)

// Scenarios are statements with holes, for what the grammar reaches seldom or
// never. Blank lines part them. They write only their own variables.
//
//	$T $U  printable types    $C  comparable and printable    $K  a map's key
//	$I     an integer type    $N  an integer or float type    $O  ordered, without NaN
//	$t $u $c $k $i $n $o      a new expression of that type
//	$b     a condition        $d  a digit below 4
//	name_  a variable, made unique
//
//go:embed scenarios.txt
var scenarioText string

var (
	scenarios = strings.Split(strings.TrimSpace(scenarioText), "\n\n")
	hole      = regexp.MustCompile(`\$\w|\b[a-zA-Z]+_\b`)
)

func (g *generator) scenario() string {
	printable := func(t *typ) bool { return t.isPrintable() && t.isSmall() }
	types := map[string]*typ{
		"T": g.typeThat(printable),
		"U": g.typeThat(printable),
		"C": g.typeThat(func(t *typ) bool { return printable(t) && t.isComparable() }),
		"K": g.typeThat((*typ).isKey),
		"I": g.typeThat(func(t *typ) bool { return t.isInteger() && !t.parameter }),
		"N": g.typeThat((*typ).isReal),
		"O": g.typeThat(func(t *typ) bool { return t.isInteger() || t.kind == text }),
	}
	defer func(quiet bool) { g.quiet = quiet }(g.quiet)
	g.quiet = true // a hole may stand beside an operation that panics
	suffix := g.localName("")
	g.budget--
	return hole.ReplaceAllStringFunc(pick(g, scenarios), func(name string) string {
		letter, ok := strings.CutPrefix(name, "$")
		switch {
		case !ok:
			return name + suffix
		case letter == "b":
			return g.condition(0)
		case letter == "d":
			return g.word("0 1 2 3")
		case types[letter] != nil:
			return types[letter].name
		}
		return g.expr(types[strings.ToUpper(letter)], 0)
	})
}
