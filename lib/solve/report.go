package solve

import (
	"fmt"

	"github.com/quantcell/quantcell/lib/report"
)

// Report shows the root and the iterations that led to it.
func (r Root) Report() report.Report {
	return historyReport(fmt.Sprintf("Root at x = %.12g", r.X), "f(x)", r.History, r.Warnings)
}

// Report shows the solution and the iterations that led to it.
func (s Solution) Report() report.Report {
	return historyReport(fmt.Sprintf("Solution at x = %.12g", s.X), "|F(x)|", s.History, s.Warnings)
}

// Report shows the maximum and the iterations that led to it.
func (m Maximum) Report() report.Report {
	return historyReport(fmt.Sprintf("Maximum of %.12g at x = %.12g", m.Value, m.X), "F(x)", m.History, nil)
}

func historyReport(title, valueName string, history []Iterate, warnings []string) report.Report {
	if len(history) == 0 {
		return report.Report{Warnings: warnings}
	}
	table := report.Table{Title: title, Columns: []string{"Iteration", "Step"}, Digits: 12}
	for i := range history[0].X {
		name := "x"
		if len(history[0].X) > 1 {
			name = fmt.Sprintf("x[%d]", i)
		}
		table.Columns = append(table.Columns, name)
	}
	table.Columns = append(table.Columns, valueName)
	for k, it := range history {
		row := []any{k, it.Step}
		for _, x := range it.X {
			row = append(row, x)
		}
		table.Rows = append(table.Rows, append(row, it.Value))
	}
	return report.Report{Warnings: warnings, Tables: []report.Table{table}}
}
