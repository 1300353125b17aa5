package romberg

import (
	"fmt"

	"github.com/quantcell/quantcell/lib/report"
)

// Report shows the triangle, one row for each halving of the step.
func (t Tableau) Report() report.Report {
	table := report.Table{Title: "Romberg tableau", Columns: []string{"k", "Panels"}, Digits: 10}
	for k, row := range t.Rows {
		table.Columns = append(table.Columns, fmt.Sprintf("R(k,%d)", k+1))
		cells := make([]any, 2+len(t.Rows))
		cells[0], cells[1] = k+1, 1<<k
		for j, entry := range row[:min(len(row), len(t.Rows))] {
			cells[2+j] = entry
		}
		table.Rows = append(table.Rows, cells)
	}
	if n := len(t.Rows); n > 1 {
		table.Notes = []string{
			fmt.Sprintf("R(%d,%[1]d) = %.15g, which differs from R(%d,%[3]d) by %.2g.", n, t.Value, n-1, t.Error),
			fmt.Sprintf("A tableau sees only its %d points; romberg.Integrate also checks between them.", t.Evals),
		}
	}
	return table.Report()
}

// Report shows the value with its estimated error.
func (i Integral) Report() report.Report {
	return report.Report{Warnings: i.Warnings, Tables: []report.Table{{
		Title:   "Romberg integral",
		Columns: []string{"Value", "Estimated error", "Evaluations"},
		Rows:    [][]any{{i.Value, fmt.Sprintf("%.2g", i.Error), i.Evals}},
		Digits:  13,
	}}}
}
