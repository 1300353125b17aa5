package report

import (
	"cmp"
	"fmt"
	"slices"
)

const (
	defaultMaxRows = 60
	maxColumns     = 40
	endLength      = 10 // rows or columns kept at each end of too many
	skipped        = -1 // stands for the indices left out
)

// A layout is the part of a table that is shown, formatted. Text and HTML are
// both written from it.
type layout struct {
	columns []column
	rows    int
	headed  bool
	notes   []string
}

type column struct {
	name     string
	cells    []cell
	numeric  bool // it holds a number, and is aligned to the right
	fraction int  // the length of its longest fraction
}

func (t Table) layout() layout {
	rowLimit := cmp.Or(t.MaxRows, defaultMaxRows)
	rows := shownIndices(len(t.Rows), rowLimit)
	width := len(t.Columns)
	for _, i := range rows {
		if i != skipped {
			width = max(width, len(t.Rows[i]))
		}
	}
	l := layout{rows: len(rows), headed: slices.ContainsFunc(t.Columns, func(name string) bool { return name != "" })}
	columns := shownIndices(width, maxColumns)
	for _, j := range columns {
		l.columns = append(l.columns, t.column(j, rows))
	}
	if slices.Contains(rows, skipped) {
		l.notes = append(l.notes, fmt.Sprintf("%d of %d rows shown", len(rows)-1, len(t.Rows)))
	}
	if slices.Contains(columns, skipped) {
		l.notes = append(l.notes, fmt.Sprintf("%d of %d columns shown", len(columns)-1, width))
	}
	for _, note := range t.Notes {
		l.notes = append(l.notes, printable(note))
	}
	return l
}

func (t Table) column(j int, rows []int) column {
	var c column
	if j == skipped {
		c.name = "…"
	} else if j < len(t.Columns) {
		c.name = printable(t.Columns[j])
	}
	values := make([]any, len(rows))
	for k, i := range rows {
		switch {
		case j == skipped:
			values[k] = "…"
		case i == skipped:
			values[k] = "⋮"
		case j < len(t.Rows[i]):
			values[k] = t.Rows[i][j]
		}
	}
	c.cells = formatColumn(values, cmp.Or(t.Digits, defaultDigits))
	for _, cell := range c.cells {
		c.numeric = c.numeric || cell.number
		c.fraction = max(c.fraction, len(cell.fraction))
	}
	return c
}

// shownIndices lists 0 to n-1, or the two ends of that range if n is over a
// limit that is not negative.
func shownIndices(n, limit int) []int {
	var indices []int
	end := min(endLength, limit/2)
	for i := 0; i < n; i++ {
		if limit >= 0 && n > limit && i == end {
			indices = append(indices, skipped)
			i = n - end - 1
			continue
		}
		indices = append(indices, i)
	}
	return indices
}
