package chart_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/quantcell/quantcell/lib/chart"
	"github.com/quantcell/quantcell/lib/report"
	"github.com/quantcell/quantcell/lib/series"
)

var (
	nan, inf = math.NaN(), math.Inf(1)
	plain    chart.Options
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func expect(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func ExampleOverlay() {
	sin, _ := chart.Function(math.Sin, 0, 7, chart.Options{Title: "Waves", Name: "sin"})
	cos, _ := chart.Function(math.Cos, 0, 7, chart.Options{Name: "cos"})
	both, err := chart.Overlay(sin, cos)
	fmt.Println(both, len(both.Layers), err)
	// Output: [figure: Waves] 2 <nil>
}

func TestHistogram(t *testing.T) {
	f := must(chart.Histogram([]float64{0, 0.5, 1, nan, 1.5, 4}, chart.Options{Bins: 2}))
	expect(t, "centres", f.Layers[0].X, 1, 3)
	expect(t, "densities", f.Layers[0].Y, 0.4, 0.1)
	// The mean is 1.4 and the variance 9.7/4.
	expect(t, "normal at 0", f.Layers[1].Y[:1], math.Exp(-1.96/4.85)/math.Sqrt(4.85*math.Pi))

	dice := make([]float64, 6000)
	for i := range dice {
		dice[i] = float64(i%6 + 1)
	}
	f = must(chart.Histogram(dice, plain))
	expect(t, "faces", f.Layers[0].X, 1, 2, 3, 4, 5, 6)
	expect(t, "chances", f.Layers[0].Y, slices.Repeat([]float64{1.0 / 6}, 6)...)
}

func TestQQ(t *testing.T) {
	f := must(chart.QQ([]float64{3, 1}, plain))
	expect(t, "normal quartiles", f.Layers[0].X, -0.6744897501960817, 0.6744897501960817)
	f = must(chart.QQ([]float64{8, 0, 4, 2, 6}, chart.Options{Quantile: func(p float64) float64 { return p }}))
	expect(t, "sample", f.Layers[0].Y, 0, 2, 4, 6, 8)
	expect(t, "line through (¼, 2) and (¾, 6)", f.Layers[1].Y, 0.8, 7.2)
}

func TestAutocorrelation(t *testing.T) {
	f := must(chart.Autocorrelation([]float64{1, 2, 3, 4, 5}, plain))
	expect(t, "r", f.Layers[0].Y, 0.4, -0.1, -0.4, -0.4)
	expect(t, "bound", f.Layers[1].Y[:1], 1.959963984540054/math.Sqrt(5))
	expect(t, "r across a gap", must(chart.Autocorrelation([]float64{1, nan, 3}, plain)).Layers[0].Y, 0, -0.5)
}

func TestFan(t *testing.T) {
	var paths [][]float64
	for i := range 101 {
		paths = append(paths, []float64{1, float64(i * 37 % 101)})
	}
	layers := must(chart.Fan(nil, paths, plain)).Layers
	got := []float64{layers[0].Y[1], layers[1].Y[1], layers[len(layers)-1].Y[1], layers[1].Upper[1], layers[0].Upper[1]}
	expect(t, "quantiles of 0 to 100", got, 5, 25, 50, 75, 95)
}

func TestLatticeEdges(t *testing.T) {
	for want, levels := range map[string][][]float64{
		"[1 2 NaN 1 3 NaN 2 4 NaN 2 5 NaN 3 5 NaN 3 6 NaN]": {{1}, {2, 3}, {4, 5, 6}},
		"[1 2 NaN 1 3 NaN 1 4 NaN]":                         {{1}, {2, 3, 4}},
		"[1 3 NaN 2 3 NaN 1 4 NaN 2 4 NaN]":                 {{1, 2}, {3, 4}},
	} {
		if got := fmt.Sprint(must(chart.Lattice(nil, levels, plain)).Layers[0].Y); got != want {
			t.Errorf("%v has the edges %s", levels, got)
		}
	}
}

func TestSeriesKeepsTheDayAsWritten(t *testing.T) {
	date := time.Date(1970, 1, 2, 0, 0, 0, 0, time.FixedZone("WIB", 7*3600))
	s := series.Series{Name: "Rate", Dates: []time.Time{date}, Values: []float64{4}}
	f := must(chart.Series(s, plain))
	s.Values[0] = 5
	expect(t, "point", append(f.Layers[0].X, f.Layers[0].Y...), 86400, 4)
	if !f.Dates || f.YLabel != "Rate" || must(chart.Overlay(f, f)).YLabel != "Value" {
		t.Errorf("%#v", f)
	}
}

func TestBadInputIsNamed(t *testing.T) {
	failure := func(_ any, err error) error { return err }
	two := []float64{1, 2}
	layer := func(l report.Layer) error { return failure(chart.SVG(report.Figure{Layers: []report.Layer{l}})) }
	for want, err := range map[string]error{
		"y is empty":               failure(chart.Line(nil, nil, plain)),
		"x has 1 values and y has": failure(chart.Scatter([]float64{1}, two, plain)),
		"y is +Inf at index 1":     failure(chart.Bars(nil, []float64{1, inf}, plain)),
		"no point is finite":       failure(chart.Line(nil, []float64{nan}, plain)),
		"logarithmic":              failure(chart.Line(nil, []float64{0}, chart.Options{LogY: true})),
		"1 dates and 2 values":     failure(chart.Series(series.Series{Dates: make([]time.Time, 1), Values: two}, plain)),
		"function is nil":          failure(chart.Function(nil, 0, 1, plain)),
		"finite and rising":        failure(chart.Function(math.Sin, 1, nan, plain)),
		"all values equal 3":       failure(chart.Histogram([]float64{3, 3}, plain)),
		"Bins is -1":               failure(chart.Histogram(two, chart.Options{Bins: -1})),
		"rescale":                  failure(chart.Histogram([]float64{-1e308, 1e308}, plain)),
		"at least 2":               failure(chart.QQ([]float64{1, nan}, plain)),
		"Quantile(0.25) is NaN":    failure(chart.QQ(two, chart.Options{Quantile: func(float64) float64 { return nan }})),
		"Lags is 2":                failure(chart.Autocorrelation(two, chart.Options{Lags: 2})),
		"no paths":                 failure(chart.Fan(nil, nil, plain)),
		"path at index 1 has 1":    failure(chart.Fan(nil, [][]float64{two, {1}}, plain)),
		"1 nodes after 2":          failure(chart.Lattice(nil, [][]float64{two, {1}}, plain)),
		"no figures":               failure(chart.Overlay()),
		"against dates":            failure(chart.Overlay(report.Figure{}, report.Figure{Dates: true})),
		"dpi is 1000":              failure(chart.PNG(report.Figure{}, 1000)),
		"its Upper has 0":          layer(report.Layer{Mark: report.Band, X: two, Y: two}),
		"unknown mark 99":          layer(report.Layer{Mark: 99}),
		"must end in":              chart.Save("a.jpg", report.Figure{}),
		"has 0 figures":            chart.Save("a.png", report.Table{}),
		"is nil":                   chart.Save("a.png", (*report.Figure)(nil)),
	} {
		if err == nil || !strings.HasPrefix(err.Error(), "chart: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
