package series

import (
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/quantcell/quantcell/lib/report"
)

// A Summary describes a series in its own units. A figure that needs more
// values than there are, or some spread, is NaN.
type Summary struct {
	Name           string
	Count, Missing int
	From, To       time.Time // zero without dates
	Mean           float64
	StdDev         float64 // with divisor n - 1
	Skewness       float64 // G₁, corrected for sample size as by Excel's SKEW
	ExcessKurtosis float64 // G₂, as by Excel's KURT; 0 for a normal law
	Min, Max       float64
	Q1, Median, Q3 float64 // interpolated at p·(n - 1) in the sorted values
	Warnings       []string
}

// Describe gives the moments and quartiles. A value that is not finite is an error.
//
//	must(returns.Describe())
func (s Series) Describe() (Summary, error) {
	if err := s.check(1); err != nil {
		return Summary{}, err
	}
	if i := slices.IndexFunc(s.Values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }); i >= 0 {
		return Summary{}, fmt.Errorf("series: %q cannot be described, because %s is %g", s.Name, s.place(i), s.Values[i])
	}
	n, all, sorted := s.Len(), summarise(s.Values), slices.Clone(s.Values)
	slices.Sort(sorted)
	quantile := func(p float64) float64 {
		whole, part := math.Modf(p * float64(n-1))
		low, high := sorted[int(whole)], sorted[min(int(whole)+1, n-1)]
		return low + part*(high-low)
	}
	out := Summary{
		Name: s.Name, Count: n, Missing: s.Missing, Warnings: slices.Clone(s.Warnings),
		Mean: all.value(Mean), StdDev: all.value(StdDev), Skewness: math.NaN(), ExcessKurtosis: math.NaN(),
		Min: all.min, Max: all.max, Q1: quantile(0.25), Median: quantile(0.5), Q3: quantile(0.75),
	}
	if n > 2 && all.min < all.max {
		out.Skewness = stat.Skew(s.Values, nil)
	}
	if n > 3 && all.min < all.max {
		out.ExcessKurtosis = stat.ExKurtosis(s.Values, nil)
	}
	if s.dated() {
		out.From, out.To = s.Dates[0], s.Dates[n-1]
	}
	return out, nil
}

// Report shows the summary as a table.
func (s Summary) Report() report.Report {
	table := report.Table{Title: s.Name, Columns: []string{"Statistic", "Value"}, Rows: [][]any{
		{"Values", s.Count}, {"Missing", s.Missing}, {"Mean", s.Mean}, {"Standard deviation", s.StdDev},
		{"Skewness", s.Skewness}, {"Excess kurtosis", s.ExcessKurtosis},
		{"Minimum", s.Min}, {"Lower quartile", s.Q1}, {"Median", s.Median}, {"Upper quartile", s.Q3}, {"Maximum", s.Max},
	}}
	if !s.To.IsZero() {
		table.Notes = []string{fmt.Sprintf("From %s to %s.", formatDate(s.From), formatDate(s.To))}
	}
	return report.Report{Warnings: s.Warnings, Tables: []report.Table{table}}
}
