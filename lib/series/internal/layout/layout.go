// Package layout finds the table in a grid: its header, its data rows and
// their dates. Whatever it skips or assumes goes into a note or a warning.
package layout

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/quantcell/quantcell/lib/series/internal/cell"
	"github.com/quantcell/quantcell/lib/series/internal/grid"
)

// SampleRows is how many rows are searched for the start of the table.
const SampleRows = 1000

// ErrNoData says that a grid holds no table.
var ErrNoData = errors.New("no rows of numbers were found")

// Hints are the user's choices; see series.Options.
type Hints struct {
	HeaderRow, Section int
	DateName           string
	DateLayout         string
	Order              Order
	NoDates            bool
	Missing            []string
}

// A Layout is a table within a grid.
type Layout struct {
	Grid       *grid.Grid
	Columns    []Column
	Rows       []int       // indices into Grid, oldest first
	Dates      []time.Time // one for each row, or nil
	DateColumn int         // an index into Grid, or -1
	Local      bool        // the dates or their heading suggest a land of decimal commas
	Notes      []string
	Warnings   []string
	missing    []string
	notByAlias error // why no other header row may name a column
}

// IsMissing reports whether s marks a missing value in this table.
func (l *Layout) IsMissing(s string) bool {
	return cell.IsMissing(s) || slices.ContainsFunc(l.missing, func(m string) bool {
		return strings.EqualFold(s, m) || strings.HasPrefix(s, m+".") && strings.Trim(s[len(m)+1:], "0") == ""
	})
}

func (l *Layout) note(format string, args ...any) {
	l.Notes = append(l.Notes, fmt.Sprintf(format, args...))
}

func (l *Layout) warn(format string, args ...any) {
	l.Warnings = append(l.Warnings, fmt.Sprintf(format, args...))
}

// A finder holds the state of one search.
type finder struct {
	Layout
	Hints
	top, end int       // the rows sampled
	code     cell.Code // how the date column writes numbers, if it does
	numeric  []bool    // the columns, other than the dates, that hold numbers
	header   int       // the row that names the columns, or -1
}

func newFinder(g *grid.Grid, hints Hints) (*finder, error) {
	f := &finder{Layout: Layout{Grid: g, DateColumn: -1, missing: slices.Clone(hints.Missing)}, Hints: hints}
	if hints.HeaderRow > 0 {
		for f.top < g.Len() && g.Line(f.top) < hints.HeaderRow {
			f.top++
		}
		if f.top == g.Len() || g.Line(f.top) != hints.HeaderRow {
			return nil, fmt.Errorf("row %d, which Options.HeaderRow names, is blank", hints.HeaderRow)
		}
	}
	f.end = min(g.Len(), f.top+SampleRows)
	if err := f.findDateColumn(); err != nil {
		return nil, err
	}
	f.findNumericColumns()
	return f, nil
}

// Weigh counts the data rows at the start of g, and says whether they have dates.
func Weigh(g *grid.Grid) (rows int, dated bool) {
	f, err := newFinder(g, Hints{})
	if err != nil {
		return 0, false
	}
	for r := range f.end {
		if numbers, _ := f.count(r); numbers > 0 && f.isData(r) {
			rows++
		}
	}
	return rows, f.dated()
}

// Find locates the table in g.
func Find(g *grid.Grid, hints Hints) (*Layout, error) {
	f, err := newFinder(g, hints)
	if err != nil {
		return nil, err
	}
	start, err := f.findStart()
	if err != nil {
		return nil, err
	}
	f.findDeclaredMissing(start)
	s, err := f.findSection(start)
	if err != nil {
		return nil, err
	}
	if err := f.readSection(s); err != nil {
		return nil, err
	}
	if err := f.readDates(); err != nil {
		return nil, err
	}
	return &f.Layout, nil
}

// findDeclaredMissing obeys a line such as "Missing data are indicated by -99.99 or -999."
func (f *finder) findDeclaredMissing(start int) {
	for r := range start {
		text := f.Grid.Text(r)
		if !strings.Contains(strings.ToLower(text), "missing") {
			continue
		}
		for word := range strings.FieldsSeq(text) {
			if word = strings.Trim(word, ".,;()"); strings.HasPrefix(word, "-99") && cell.IsNumber(word) {
				f.missing = append(f.missing, word)
				f.note("%s is a missing value, as row %d says.", word, f.Grid.Line(r))
			}
		}
	}
}

// describe lists rows for a message, quoting the first.
func (f *finder) describe(rows []int) string {
	text := fmt.Sprintf("row %d (%s)", f.Grid.Line(rows[0]), Quote(f.Grid.Text(rows[0])))
	if len(rows) > 1 {
		text += fmt.Sprintf(" and %d more, up to row %d", len(rows)-1, f.Grid.Line(rows[len(rows)-1]))
	}
	return text
}

// Quote quotes a file's text for a message, cut to a readable length.
func Quote(s string) string {
	const most = 60
	if len(s) > most {
		s = strings.ToValidUTF8(s[:most], "") + "…"
	}
	return fmt.Sprintf("%q", s)
}
