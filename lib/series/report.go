package series

import (
	"fmt"
	"slices"

	"github.com/quantcell/quantcell/lib/report"
	"github.com/quantcell/quantcell/lib/series/internal/layout"
)

// abridge returns the cells of the first and last of n rows, with a row of
// ellipses between them.
func abridge(n int, row func(i int) []any) (rows [][]any) {
	const ends = 5
	for i := 0; i < n; i++ {
		if i == ends && n > 2*ends+1 {
			rows, i = append(rows, slices.Repeat([]any{"…"}, len(rows[0]))), n-ends
		}
		rows = append(rows, row(i))
	}
	return rows
}

// Report shows the first and last values, and a line through all of them.
func (s Series) Report() report.Report {
	out := report.Report{Warnings: slices.Clone(s.Warnings)}
	dated := s.dated() && len(s.Dates) == s.Len()
	if err := s.check(0); err != nil {
		out.Warnings = append(out.Warnings, err.Error())
	}
	axis, summary := "Index", fmt.Sprintf("Values: %d.", s.Len())
	if dated {
		axis = "Date"
	}
	if s.Missing > 0 {
		summary += fmt.Sprintf(" Missing and left out: %d.", s.Missing)
	}
	out.Tables = []report.Table{{
		Title: s.Name, Columns: []string{axis, "Value"}, Notes: []string{summary}, Digits: 8,
		Rows: abridge(s.Len(), func(i int) []any {
			if dated {
				return []any{s.Dates[i], s.Values[i]}
			}
			return []any{i, s.Values[i]}
		}),
	}}
	if s.Len() < 2 {
		return out
	}
	x := make([]float64, s.Len())
	for i := range x {
		if x[i] = float64(i); dated {
			x[i] = float64(s.Dates[i].Unix()) + float64(s.Dates[i].Nanosecond())/1e9
		}
	}
	out.Figures = []report.Figure{{
		XLabel: axis, YLabel: s.Name, Dates: dated,
		Layers: []report.Layer{{Mark: report.Line, X: x, Y: slices.Clone(s.Values)}},
	}}
	if figure := &out.Figures[0]; len(s.Name) > 36 { // too long for an axis
		figure.Title, figure.YLabel = s.Name, "Value"
	}
	return out
}

// Report shows the first and last rows as they are written, how each column
// reads, and what was detected and skipped.
func (t Table) Report() report.Report {
	if t.layout == nil {
		return report.Table{Notes: []string{"An empty table."}}.Report()
	}
	warnings := slices.Clone(t.Warnings)
	columns := report.Table{
		Title: "Columns", Columns: []string{"Name", "Holds", "Values", "Missing", "Oldest", "Newest"},
		Notes: slices.Clone(t.Notes), Digits: 8,
	}
	if t.layout.Dates == nil {
		columns.Columns[4], columns.Columns[5] = "First", "Last"
	}
	for _, c := range t.layout.Columns {
		row, doubts := t.describeColumn(c)
		columns.Rows, warnings = append(columns.Rows, row), append(warnings, doubts...)
	}
	return report.Report{Warnings: warnings, Tables: []report.Table{t.preview(), columns}}
}

func (t Table) preview() report.Table {
	const most = 10
	shown := t.layout.Columns[:min(len(t.layout.Columns), most)]
	out := report.Table{Title: t.name, Columns: []string{"Row"}, Notes: []string{fmt.Sprintf("Rows: %d.", t.Len())}}
	if more := len(t.layout.Columns) - most; more > 0 {
		out.Notes[0] += fmt.Sprintf(" Columns not shown: %d.", more)
	}
	for _, c := range shown {
		out.Columns = append(out.Columns, c.Name)
	}
	out.Rows = abridge(t.Len(), func(i int) []any {
		row := []any{t.line(i)}
		for _, c := range shown {
			row = append(row, t.cell(i, c))
		}
		return row
	})
	return out
}

func (t Table) describeColumn(c layout.Column) (row []any, warnings []string) {
	if dates := t.layout.Dates; c.Index == t.layout.DateColumn {
		return []any{c.Name, "dates", t.Len(), 0, dates[0], dates[len(dates)-1]}, nil
	}
	s, format, err := t.readColumn(c)
	switch {
	case err == nil && s.Len() == 0:
		return []any{c.Name, "nothing", 0, s.Missing, nil, nil}, s.Warnings
	case err == nil:
		return []any{c.Name, format, s.Len(), s.Missing, s.Values[0], s.Values[s.Len()-1]}, s.Warnings
	case t.survey(c).numbers == 0:
		return []any{c.Name, "text", nil, nil, nil, nil}, nil
	}
	return []any{c.Name, "unreadable", nil, nil, nil, nil}, []string{fmt.Sprintf("Column %q: %v.", c.Name, err)}
}
