package series

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/quantcell/quantcell/lib/series/internal/layout"
)

// A Table is a file's rows, oldest first, under named columns. It shows what
// was detected and skipped, and what each column holds.
type Table struct {
	Columns  []string // the names, in the file's order
	Notes    []string // what was detected and skipped
	Warnings []string // what is doubtful; each Column repeats these

	name            string
	layout          *layout.Layout
	notes, warnings []string    // from before the layout was known
	decimal         byte        // Options.Decimal
	fileMark        func() byte // the decimal mark on which the columns agree, or 0
}

var errZeroTable = errors.New("series: the table is empty; make one with ReadFile")

// finish fills the exported fields from the layout.
func (t *Table) finish() {
	t.Columns = nil
	for _, c := range t.layout.Columns {
		t.Columns = append(t.Columns, c.Name)
	}
	t.Notes = slices.Concat(t.notes, t.layout.Notes)
	t.Warnings = slices.Concat(t.warnings, t.layout.Warnings, t.duplicates())
	if t.fileMark == nil {
		t.fileMark = sync.OnceValue(t.agreedMark)
	}
}

// duplicates warns of rows that share a date.
func (t Table) duplicates() []string {
	l, count, first := t.layout, 0, 0
	for i := len(l.Dates) - 1; i > 0; i-- {
		if l.Dates[i].Equal(l.Dates[i-1]) {
			count, first = count+1, i
		}
	}
	if count == 0 {
		return nil
	}
	a, b := t.line(first-1), t.line(first)
	return []string{fmt.Sprintf("Duplicate dates: %s is in rows %d and %d (repeats in all: %d). All rows are kept; "+
		"Table.Where separates series, and Resample(series.Daily, series.Last) keeps one value a day.",
		formatDate(l.Dates[first]), min(a, b), max(a, b), count)}
}

// line returns the file's number for row i.
func (t Table) line(i int) int { return t.layout.Grid.Line(t.layout.Rows[i]) }

func (t Table) cell(i int, c layout.Column) string {
	return t.layout.Grid.Cell(t.layout.Rows[i], c.Index)
}

func (t Table) fail(err error) error {
	if t.name == "" {
		return fmt.Errorf("series: %w", err)
	}
	return fmt.Errorf("series: %s: %w", t.name, err)
}

func (t Table) lookup(name string) (layout.Column, error) {
	if t.layout == nil {
		return layout.Column{}, errZeroTable
	}
	c, err := t.layout.Lookup(name)
	if err != nil && len(t.warnings) > 0 { // it may be on another sheet
		err = fmt.Errorf("%w. %s", err, t.warnings[0])
	}
	if err != nil {
		return c, t.fail(err)
	}
	return c, nil
}

// Len returns the number of data rows.
func (t Table) Len() int {
	if t.layout == nil {
		return 0
	}
	return len(t.layout.Rows)
}

// Column returns a column of numbers, oldest first. Missing values are left out
// and counted in Missing; any other cell that is no number is an error with its
// row and text. The name matches whatever its case and spacing. Values are in
// the file's units: 4.72% is 4.72, and the name then ends in "(%)".
//
//	must(table.Column("adj close"))
func (t Table) Column(name string) (Series, error) {
	c, err := t.lookup(name)
	if err != nil {
		return Series{}, err
	}
	s, _, err := t.readColumn(c)
	if err != nil {
		return Series{}, t.fail(fmt.Errorf("column %q: %w", c.Name, err))
	}
	s.Warnings = slices.Concat(t.Warnings, s.Warnings)
	return s, nil
}

// Text returns a column's cells as they are written, one for each row, oldest
// first.
//
//	must(table.Text("Ticker"))
func (t Table) Text(name string) ([]string, error) {
	c, err := t.lookup(name)
	if err != nil {
		return nil, err
	}
	cells := make([]string, t.Len())
	for i := range cells {
		cells[i] = t.cell(i, c)
	}
	return cells, nil
}

// Where returns the rows whose cell in the named column is value, whatever its
// case. It takes one series out of a file that stacks several.
//
//	apple := must(table.Where("Ticker", "AAPL"))
func (t Table) Where(name, value string) (Table, error) {
	c, err := t.lookup(name)
	if err != nil {
		return Table{}, err
	}
	var rows []int
	var dates []time.Time
	var others []string
	for i, r := range t.layout.Rows {
		if text := t.cell(i, c); !strings.EqualFold(text, value) {
			if len(others) < 10 && !slices.Contains(others, text) {
				others = append(others, text)
			}
		} else if rows = append(rows, r); t.layout.Dates != nil {
			dates = append(dates, t.layout.Dates[i])
		}
	}
	if rows == nil {
		return Table{}, t.fail(fmt.Errorf("no row has %q in column %q, whose first values are %q", value, c.Name, others))
	}
	part := *t.layout
	part.Rows, part.Dates = rows, dates
	part.Notes = append(slices.Clone(part.Notes), fmt.Sprintf("Only the rows where %q is %q.", c.Name, value))
	t.layout = &part
	t.finish()
	return t, nil
}
