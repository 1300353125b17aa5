package volfilter

import (
	"cmp"
	"math"

	"github.com/quantcell/quantcell/lib/internal/shape"
	"github.com/quantcell/quantcell/lib/report"
)

const (
	errorNote    = "A price error is the mean of |price - quote| / quote."
	inSampleNote = "The error after the quote is in-sample: a filter has already seen that quote."
)

// Report shows the filter beside GARCH alone, its last days step by step, and
// the volatility with a band of two standard errors.
func (r Result) Report() report.Report {
	if len(r.Variance) == 0 {
		return report.Report{}
	}
	n := len(r.quotes)
	err := cmp.Or(
		shape.Vector("Variance", r.Variance, n), shape.Vector("StdErr", r.StdErr, n), shape.Vector("Predicted", r.Predicted, n),
		shape.Vector("H", r.H, n), shape.Vector("Gain", r.Gain, n),
		shape.Vector("PriceBefore", r.PriceBefore, n), shape.Vector("PriceAfter", r.PriceAfter, n),
		shape.Vector("GARCHVariance", r.GARCHVariance, n), shape.Vector("GARCHPrice", r.GARCHPrice, n))
	if err != nil {
		return shape.Refusal(err)
	}
	c, days, last := r.config, dayNumbers(n), n-1
	name := filterName(c.Iterated)
	row := func(name string, variance, before, after []float64) []any {
		return []any{name, c.annualVol(variance[last]), cell(meanRelativeGap(before, r.quotes)), cell(meanRelativeGap(after, r.quotes))}
	}
	summary := report.Table{
		Title:   "Volatility filter",
		Columns: []string{"Method", "Last annual vol", "Price error before the quote", "After it"},
		Rows:    [][]any{row("GARCH alone", r.GARCHVariance, r.GARCHPrice, r.GARCHPrice), row(name, r.Variance, r.PriceBefore, r.PriceAfter)},
		Notes:   []string{errorNote, inSampleNote},
		Digits:  4,
	}
	steps := report.Table{
		Title:   "The last days",
		Columns: []string{"Day", "Predicted v", "Its price", "Quote", "H", "Gain", "Filtered v", "Std. error"},
		Notes:   []string{"v is the daily variance, and H the price's derivative by it. Day 1 is index 0."},
		Digits:  5,
	}
	for k := max(firstDay, last-4); k <= last; k++ {
		steps.Rows = append(steps.Rows, []any{k + 1, r.Predicted[k], r.PriceBefore[k], cell(r.quotes[k]), r.H[k], r.Gain[k], r.Variance[k], r.StdErr[k]})
	}
	lower, upper := make([]float64, len(days)), make([]float64, len(days))
	for k, v := range r.Variance {
		lower[k], upper[k] = max(v-2*r.StdErr[k], 0), v+2*r.StdErr[k]
	}
	band := c.volLayer(report.Band, "± 2 std. errors", lower)
	band.Upper = c.percentVols(upper)
	figure := volFigure("Filtered volatility", band, c.volLayer(report.Line, name, r.Variance), c.volLayer(report.Dashed, "GARCH alone", r.GARCHVariance))
	return report.Report{Warnings: r.Warnings, Tables: []report.Table{summary, steps}, Figures: []report.Figure{figure}}
}

// Report shows the three methods' scores and volatilities.
func (c Comparison) Report() report.Report {
	table := report.Table{
		Title:   "GARCH alone and the filters",
		Columns: []string{"Method", "Variance RMSE", "Price error before the quote", "After it"},
		Notes:   []string{errorNote, inSampleNote},
		Digits:  5,
	}
	figure := volFigure("Volatility by each method")
	add := func(name string, mark report.Mark, s Score) {
		table.Rows = append(table.Rows, []any{name, cell(s.VarianceRMSE), cell(s.ErrorBefore), cell(s.ErrorAfter)})
		figure.Layers = append(figure.Layers, c.config.volLayer(mark, name, s.Variance))
	}
	add("GARCH alone", report.Dashed, c.GARCH)
	add(filterName(false), report.Line, c.Extended)
	add(filterName(true), report.Line, c.Iterated)
	if c.truth != nil {
		figure.Layers = append(figure.Layers, c.config.volLayer(report.Points, "True", c.truth))
	} else {
		table.Notes = append(table.Notes, "The RMSE needs the true variance.")
	}
	return report.Report{Warnings: c.Warnings, Tables: []report.Table{table}, Figures: []report.Figure{figure}}
}

// Report draws the stock, the quotes and the true volatility.
func (m Market) Report() report.Report {
	prices := func(title string, values []float64) report.Figure {
		return report.Figure{Title: title, XLabel: "Day", YLabel: "Price", Layers: []report.Layer{{X: dayNumbers(len(values)), Y: values}}}
	}
	return report.Report{Warnings: m.Warnings, Figures: []report.Figure{
		prices("Stock", m.Stock),
		prices("Option quotes", m.Quote),
		volFigure("True volatility", m.config.volLayer(report.Line, "", m.TrueVariance)),
	}}
}

func filterName(iterated bool) string {
	if iterated {
		return "Iterated EKF"
	}
	return "EKF"
}

func volFigure(title string, layers ...report.Layer) report.Figure {
	return report.Figure{Title: title, XLabel: "Day", YLabel: "Annual volatility (%)", Layers: layers}
}

func (c Config) volLayer(mark report.Mark, name string, variance []float64) report.Layer {
	return report.Layer{Mark: mark, Name: name, X: dayNumbers(len(variance)), Y: c.percentVols(variance)}
}

func (c Config) percentVols(variance []float64) []float64 {
	vols := make([]float64, len(variance))
	for k, v := range variance {
		vols[k] = 100 * c.annualVol(v)
	}
	return vols
}

func dayNumbers(days int) []float64 {
	numbers := make([]float64, days)
	for k := range numbers {
		numbers[k] = float64(k + 1)
	}
	return numbers
}

// cell leaves NaN blank.
func cell(v float64) any {
	if math.IsNaN(v) {
		return nil
	}
	return v
}
