package layout

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/quantcell/quantcell/lib/series/internal/cell"
)

// A Column is one column of a table.
type Column struct {
	Name  string
	Index int      // in the grid
	Fault error    // why it cannot be read as a series, if that is so
	parts []string // its cells in all header rows
}

// Key reduces a name to what matters in matching: no case, accents, spacing or
// decoration, and numbers by value.
func Key(name string) string {
	if n, ok := cell.ParseNumber(strings.TrimSpace(name)); ok && n.Unit == "" && !n.Suffix {
		v, ok := n.Value('.')
		if !ok {
			v, _ = n.Value(',')
		}
		return numberName(v)
	}
	letters := []rune(norm.NFKD.String(name))
	var key strings.Builder
	for i, r := range letters {
		beforeDigit := i+1 < len(letters) && unicode.IsDigit(letters[i+1])
		switch {
		case unicode.IsSpace(r), unicode.In(r, unicode.Mn, unicode.Cf), strings.ContainsRune("_<>*#:\"'’", r):
		case (r == '.' || r == '-' || r == '–') && !beforeDigit:
		default:
			key.WriteRune(unicode.ToLower(r))
		}
	}
	return key.String()
}

// numberName writes a numeric heading, such as a maturity of 1/12.
func numberName(v float64) string {
	if v >= 1000 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', 6, 64)
}

// Lookup finds a column by its name, or failing that by its other header cells
// or by its name without a unit in brackets. Several matches are an error.
func (l *Layout) Lookup(name string) (Column, error) {
	key := Key(name)
	for tier, matches := range []func(Column) bool{
		func(c Column) bool { return c.Name == name },
		func(c Column) bool { return Key(c.Name) == key },
		func(c Column) bool { return key != "" && !cell.IsNumber(name) && slices.Contains(c.aliases(), key) },
	} {
		var found []Column
		for _, c := range l.Columns {
			if matches(c) {
				found = append(found, c)
			}
		}
		if len(found) == 1 && tier == 2 && l.notByAlias != nil && !strings.Contains(Key(found[0].Name), key) {
			return Column{}, fmt.Errorf("column %q: %w", name, l.notByAlias)
		}
		if len(found) == 1 {
			return found[0], nil
		}
		if len(found) > 1 {
			return Column{}, fmt.Errorf("column %q is ambiguous: it may be %s", name, list(found))
		}
	}
	return Column{}, fmt.Errorf("there is no column %q; the columns are %s", name, list(l.Columns))
}

func (c Column) aliases() (keys []string) {
	for _, a := range c.parts {
		keys = append(keys, Key(a))
		if i := strings.LastIndexAny(a, "(["); i > 0 {
			keys = append(keys, Key(a[:i]), Key(strings.Trim(a[i:], "()[]")))
		}
		if plain, ok := strings.CutSuffix(a, "/Last"); ok { // Nasdaq's Close/Last
			keys = append(keys, Key(plain))
		}
		for _, b := range c.parts[:min(len(c.parts), 4)] {
			keys = append(keys, Key(a+" "+b))
		}
	}
	return keys
}

func list(columns []Column) string {
	const most = 100
	var names []string
	for _, c := range columns[:min(len(columns), most)] {
		names = append(names, strconv.Quote(c.Name))
	}
	if len(columns) > most {
		names = append(names, fmt.Sprintf("and %d more", len(columns)-most))
	}
	return strings.Join(names, ", ")
}
