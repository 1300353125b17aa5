package chart

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/quantcell/quantcell/lib/report"
)

const (
	maxChosenBins = 100
	maxBins       = 10_000
	maxLags       = 2000
)

// A sample is the values that are not missing, with their moments.
type sample struct {
	values   []float64
	mean, sd float64
}

func newSample(values []float64) (sample, error) {
	if err := noInfinity("the value", values); err != nil {
		return sample{}, err
	}
	s := sample{values: slices.DeleteFunc(slices.Clone(values), math.IsNaN)}
	if len(s.values) < 2 {
		return s, fmt.Errorf("chart: at least 2 values are needed, and there are %d apart from NaN", len(s.values))
	}
	if floats.Min(s.values) == floats.Max(s.values) {
		return s, fmt.Errorf("chart: all values equal %v, so they have no spread to draw", s.values[0])
	}
	if s.mean, s.sd = stat.MeanStdDev(s.values, nil); !(s.sd > 0) || isInfinite(s.sd) {
		return s, errors.New("chart: the variance of the values is beyond the range of a float64; rescale them")
	}
	return s, nil
}

// quantile interpolates between sorted values at the index p(n-1).
func quantile(sorted []float64, p float64) float64 {
	whole, share := math.Modf(p * float64(len(sorted)-1))
	i := int(whole)
	return sorted[i]*(1-share) + sorted[min(i+1, len(sorted)-1)]*share
}

// Histogram draws the values as bars of total area 1, under the normal density
// of the same mean and standard deviation, or under Options.Density. Unless
// Options.Bins is set, the bins' width follows Freedman and Diaconis's rule,
// 2·IQR/∛n, with at most 100 bins.
//
//	chart.Histogram(dataset.DEM2GBP().Values, chart.Options{XLabel: "Return (%)"})
func Histogram(values []float64, opts Options) (report.Figure, error) {
	if opts.Bins < 0 || opts.Bins > maxBins {
		return report.Figure{}, fmt.Errorf("chart: Bins is %d, and must be from 0 to %d", opts.Bins, maxBins)
	}
	s, err := newSample(values)
	if err != nil {
		return report.Figure{}, err
	}
	slices.Sort(s.values)
	low, width, bins := binning(s.values, opts.Bins)
	bars := report.Layer{Mark: report.Bars, Name: cmp.Or(opts.Name, "Data"), X: make([]float64, bins), Y: make([]float64, bins)}
	for _, v := range s.values {
		bars.Y[min(int((v-low)/width), bins-1)]++
	}
	for i := range bins {
		bars.X[i] = low + (float64(i)+0.5)*width
		if bars.Y[i] /= float64(len(s.values)) * width; opts.LogY && bars.Y[i] == 0 {
			bars.Y[i] = math.NaN()
		}
	}
	name, density := "Density", opts.Density
	if density == nil {
		name, density = fmt.Sprintf("Normal (mean %.3g, s.d. %.3g)", s.mean, s.sd), distuv.Normal{Mu: s.mean, Sigma: s.sd}.Prob
	}
	return opts.figure("Value", "Density", bars, curve(name, density, low, low+float64(bins)*width))
}

// binning returns the left edge, the width and the number of bins. Whole
// numbers get bins of whole width, or some bins would span more of them than
// others.
func binning(sorted []float64, bins int) (low, width float64, count int) {
	low, n := sorted[0], float64(len(sorted))
	spread := sorted[len(sorted)-1] - low
	if bins > 0 {
		return low, spread / float64(bins), bins
	}
	chosen := math.Log2(n) + 1 // Sturges's rule is the least
	if iqr := quantile(sorted, 0.75) - quantile(sorted, 0.25); iqr > 0 {
		chosen = max(chosen, spread*math.Cbrt(n)/(2*iqr))
	}
	chosen = min(math.Ceil(chosen), maxChosenBins)
	if !slices.ContainsFunc(sorted, func(v float64) bool { return v != math.Trunc(v) }) {
		width = math.Ceil((spread + 1) / chosen)
		return low - 0.5, width, int(math.Ceil((spread + 1) / width))
	}
	return low, spread / chosen, int(chosen)
}

// QQ plots the sorted values against the quantiles at (i+½)/n of the standard
// normal distribution, or of Options.Quantile. The dashed line passes through
// the quartiles; heavy tails bend away from it at both ends.
//
//	chart.QQ(dataset.DEM2GBP().Values, chart.Options{})
func QQ(values []float64, opts Options) (report.Figure, error) {
	s, err := newSample(values)
	if err != nil {
		return report.Figure{}, err
	}
	slices.Sort(s.values)
	xLabel, inverse := "Theoretical quantile", opts.Quantile
	if inverse == nil {
		xLabel, inverse = "Normal quantile", distuv.UnitNormal.Quantile
	}
	x := make([]float64, len(s.values))
	for i := range x {
		p := (float64(i) + 0.5) / float64(len(x))
		if x[i] = inverse(p); math.IsNaN(x[i]) || isInfinite(x[i]) {
			return report.Figure{}, fmt.Errorf("chart: Quantile(%v) is %v", p, x[i])
		}
	}
	x1, y1 := inverse(0.25), quantile(s.values, 0.25)
	slope := (quantile(s.values, 0.75) - y1) / (inverse(0.75) - x1)
	line := curve("", func(x float64) float64 { return y1 + slope*(x-x1) }, x[0], x[len(x)-1])
	if line.Mark = report.Dashed; !opts.LogY {
		line.X, line.Y = []float64{line.X[0], line.X[functionSteps]}, []float64{line.Y[0], line.Y[functionSteps]}
	}
	return opts.figure(xLabel, "Sample quantile", report.Layer{Mark: report.Points, Name: opts.Name, X: x, Y: s.values}, line)
}

// Autocorrelation draws r(k) = Σ d(t)·d(t+k) / Σ d(t)² for the lags k from 1,
// where d is the values less their mean. A missing value keeps its place in
// time and adds nothing to the sums. The dashed lines at ±1.96/√n hold 95% of
// the autocorrelations of white noise.
//
//	chart.Autocorrelation(dataset.DEM2GBP().Values, chart.Options{Lags: 20})
func Autocorrelation(values []float64, opts Options) (report.Figure, error) {
	s, err := newSample(values)
	if err != nil {
		return report.Figure{}, err
	}
	n, most := float64(len(s.values)), min(len(values)-1, maxLags)
	if opts.Lags < 0 || opts.Lags > most {
		return report.Figure{}, fmt.Errorf("chart: Lags is %d, and for %d values must be from 0 to %d", opts.Lags, len(values), most)
	}
	lags := cmp.Or(opts.Lags, min(int(10*math.Log10(n)), most))
	d := make([]float64, len(values))
	for i, v := range values {
		if !math.IsNaN(v) {
			d[i] = (v - s.mean) / s.sd
		}
	}
	bars := report.Layer{Mark: report.Bars, Name: opts.Name}
	total := floats.Dot(d, d)
	for k := 1; k <= lags; k++ {
		bars.X, bars.Y = append(bars.X, float64(k)), append(bars.Y, floats.Dot(d[k:], d[:len(d)-k])/total)
	}
	bound, end, gap := distuv.UnitNormal.Quantile(0.975)/math.Sqrt(n), float64(lags+1), math.NaN()
	return opts.figure("Lag", "Autocorrelation", bars, report.Layer{
		Mark: report.Dashed, Name: "95% bounds for white noise",
		X: []float64{0, end, gap, 0, end}, Y: []float64{bound, bound, gap, -bound, -bound},
	})
}
