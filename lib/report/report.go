// Package report holds the plain data in which a result describes itself:
// tables, figures and warnings. It renders tables as text and HTML; package
// chart draws the figures.
package report

// A Report is what a result shows: its warnings, then its tables, then its
// figures.
type Report struct {
	Warnings []string
	Tables   []Table
	Figures  []Figure
}

// A Reporter is a result that describes itself. A notebook shows the report
// when the result is a cell's last expression.
type Reporter interface {
	Report() Report
}

// Report returns r, so that a Report is a Reporter.
func (r Report) Report() Report { return r }
