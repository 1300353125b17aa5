// Package chart makes a figure in one call, and draws any report.Figure as
// SVG, PNG or PDF. A notebook shows a figure that is a cell's last expression.
//
//	fx := dataset.DEM2GBP()
//	chart.Histogram(fx.Values, chart.Options{Title: "DEM/GBP returns"})
//
// NaN is a missing value: a gap in a line, and left out of a statistic. An
// infinite value is an error. A figure shares no memory with its arguments.
package chart

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/quantcell/quantcell/lib/chart/internal/paint"
	"github.com/quantcell/quantcell/lib/report"
	"github.com/quantcell/quantcell/lib/series"
)

// Options are the settings of a chart. The zero value gives plain labels.
type Options struct {
	Title  string
	XLabel string
	YLabel string
	Name   string // the data's entry in the legend, which tells overlaid charts apart
	LogY   bool   // a logarithmic vertical axis

	Bins     int                     // of a Histogram; 0 chooses them from the data
	Density  func(x float64) float64 // drawn over a Histogram; nil is the fitted normal
	Quantile func(p float64) float64 // what a QQ plot compares with; nil is the standard normal
	Lags     int                     // of an Autocorrelation; 0 means 10·log10(n)
}

// figure puts layers under the options' labels, or else under the given ones.
func (opts Options) figure(xLabel, yLabel string, layers ...report.Layer) (report.Figure, error) {
	return checked(report.Figure{
		Title: opts.Title, XLabel: cmp.Or(opts.XLabel, xLabel), YLabel: cmp.Or(opts.YLabel, yLabel), LogY: opts.LogY, Layers: layers,
	})
}

func checked(f report.Figure) (report.Figure, error) {
	if err := paint.Check(f); err != nil {
		return report.Figure{}, named(err)
	}
	return f, nil
}

// Line joins the points (x[i], y[i]) in order. A nil x means 0, 1, 2 and so on.
//
//	chart.Line(nil, []float64{3, 1, 4, 1, 5}, chart.Options{YLabel: "Digit"})
func Line(x, y []float64, opts Options) (report.Figure, error) { return plain(report.Line, x, y, opts) }

// Scatter puts a dot at each point (x[i], y[i]). A nil x means 0, 1, 2 and so on.
//
//	chart.Scatter([]float64{1, 2, 3}, []float64{2, 4, 5}, chart.Options{})
func Scatter(x, y []float64, opts Options) (report.Figure, error) {
	return plain(report.Points, x, y, opts)
}

// Bars draws a bar from zero to y[i] at each x[i]. A nil x means 0, 1, 2 and so on.
//
//	chart.Bars(nil, []float64{3, -1, 4}, chart.Options{})
func Bars(x, y []float64, opts Options) (report.Figure, error) { return plain(report.Bars, x, y, opts) }

func plain(mark report.Mark, x, y []float64, opts Options) (report.Figure, error) {
	xLabel := "x"
	if x == nil {
		xLabel = "Index"
	}
	x, err := abscissae(x, len(y), "y")
	if err = cmp.Or(err, noInfinity("y", y)); err != nil {
		return report.Figure{}, err
	}
	return opts.figure(xLabel, "y", report.Layer{Mark: mark, Name: opts.Name, X: x, Y: slices.Clone(y)})
}

// abscissae returns a copy of x, or the indices if it is nil, for the n values
// of what.
func abscissae(x []float64, n int, what string) ([]float64, error) {
	switch {
	case n == 0:
		return nil, fmt.Errorf("chart: %s is empty", what)
	case x == nil:
		x = make([]float64, n)
		for i := range x {
			x[i] = float64(i)
		}
		return x, nil
	case len(x) != n:
		return nil, fmt.Errorf("chart: x has %d values and %s has %d", len(x), what, n)
	}
	return slices.Clone(x), noInfinity("x", x)
}

func isInfinite(v float64) bool { return math.IsInf(v, 0) }

func noInfinity(what string, values []float64) error {
	if i := slices.IndexFunc(values, isInfinite); i >= 0 {
		return fmt.Errorf("chart: %s is %v at index %d; use NaN for a missing value", what, values[i], i)
	}
	return nil
}

// Series draws a series against its dates, or against its indices if it has none.
//
//	chart.Series(dataset.BoESpot2008(), chart.Options{Title: "UK spot rate"})
func Series(s series.Series, opts Options) (report.Figure, error) {
	opts.Name, opts.YLabel = cmp.Or(opts.Name, s.Name), cmp.Or(opts.YLabel, s.Name, "Value")
	if len(s.Dates) == 0 {
		return Line(nil, s.Values, opts)
	}
	if len(s.Dates) != len(s.Values) {
		return report.Figure{}, fmt.Errorf("chart: the series has %d dates and %d values", len(s.Dates), len(s.Values))
	}
	x := make([]float64, len(s.Dates))
	for i, date := range s.Dates {
		_, offset := date.Zone() // the axis is in UTC, and must show the day as written
		x[i] = float64(date.Unix()+int64(offset)) + float64(date.Nanosecond())/1e9
	}
	opts.XLabel = cmp.Or(opts.XLabel, "Date")
	f, err := Line(x, s.Values, opts)
	if err != nil {
		return f, err
	}
	f.Dates = true
	return checked(f)
}

// functionSteps is the number of intervals at whose ends a function is read.
const functionSteps = 500

// Function draws f from one x to another, through 501 evenly spaced points.
// Where f is NaN or infinite the line has a gap.
//
//	chart.Function(math.Sin, 0, 2*math.Pi, chart.Options{})
func Function(f func(x float64) float64, from, to float64, opts Options) (report.Figure, error) {
	if f == nil {
		return report.Figure{}, errors.New("chart: the function is nil")
	}
	if !(from < to) || isInfinite(from) || isInfinite(to) {
		return report.Figure{}, fmt.Errorf("chart: the range from %v to %v must be finite and rising", from, to)
	}
	return opts.figure("x", "f(x)", curve(opts.Name, f, from, to))
}

func curve(name string, f func(float64) float64, from, to float64) report.Layer {
	l := report.Layer{Name: name, X: make([]float64, functionSteps+1), Y: make([]float64, functionSteps+1)}
	for i := range l.X {
		share := float64(i) / functionSteps
		l.X[i] = from*(1-share) + to*share
		l.Y[i] = f(l.X[i])
	}
	return l
}

// Overlay draws figures on one pair of axes, each over those before it. The
// first title and labels found are kept, and the vertical axis is logarithmic
// if any figure's is. Give each figure a Name for the legend.
//
//	sin := must(chart.Function(math.Sin, 0, 7, chart.Options{Name: "sin"}))
//	cos := must(chart.Function(math.Cos, 0, 7, chart.Options{Name: "cos"}))
//	chart.Overlay(sin, cos)
func Overlay(figures ...report.Figure) (report.Figure, error) {
	if len(figures) == 0 {
		return report.Figure{}, errors.New("chart: no figures to overlay")
	}
	all := report.Figure{Dates: figures[0].Dates}
	for i, f := range figures {
		if f.Dates != all.Dates {
			return report.Figure{}, fmt.Errorf("chart: of the figures at index 0 and index %d, one is against dates and one against numbers", i)
		}
		all.Title, all.XLabel, all.LogY = cmp.Or(all.Title, f.Title), cmp.Or(all.XLabel, f.XLabel), all.LogY || f.LogY
		// A series' own name would mislabel the others.
		if len(figures) == 1 || len(f.Layers) != 1 || f.Layers[0].Name != f.YLabel {
			all.YLabel = cmp.Or(all.YLabel, f.YLabel)
		}
		for _, l := range f.Layers {
			l.X, l.Y, l.Upper, l.Labels = slices.Clone(l.X), slices.Clone(l.Y), slices.Clone(l.Upper), slices.Clone(l.Labels)
			all.Layers = append(all.Layers, l)
		}
	}
	all.YLabel = cmp.Or(all.YLabel, "Value")
	return checked(all)
}
