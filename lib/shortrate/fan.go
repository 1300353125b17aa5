package shortrate

import (
	"cmp"
	"fmt"
	"math"

	"github.com/quantcell/quantcell/lib/internal/shape"
	"github.com/quantcell/quantcell/lib/report"
)

// Moments describe the rate at one time, in the units of the model's R0.
type Moments struct {
	Mean, Variance, StdDev float64
}

// MomentsAt returns the exact moments of the rate t years from now.
//
//	must(shortrate.MomentsAt(model, 1)).Mean
func MomentsAt(model Model, t float64) (Moments, error) {
	m, err := distributionOf(model)
	if err = cmp.Or(err, checkNonNegative("the time", t)); err != nil {
		return Moments{}, err
	}
	mean, variance := m.moments(t)
	if !finite(mean) || !finite(variance) {
		return Moments{}, fmt.Errorf("shortrate: at t = %v the mean is %v and the variance %v", t, mean, variance)
	}
	return Moments{Mean: mean, Variance: variance, StdDev: math.Sqrt(variance)}, nil
}

// Report shows the moments.
func (m Moments) Report() report.Report {
	return report.Table{Columns: []string{"Mean", "Variance", "Standard deviation"}, Rows: [][]any{{m.Mean, m.Variance, m.StdDev}}}.Report()
}

// Quantile returns the level that the rate is under, t years from now, with
// probability p.
//
//	must(shortrate.Quantile(model, 1, 0.95))
func Quantile(model Model, t, p float64) (float64, error) {
	m, err := distributionOf(model)
	if err = cmp.Or(err, checkNonNegative("the time", t)); err != nil {
		return 0, err
	}
	if !(p > 0 && p < 1) {
		return 0, fmt.Errorf("shortrate: the probability is %v; it must lie between 0 and 1", p)
	}
	q, err := m.quantile(t, p)
	if err == nil && !finite(q) {
		return 0, fmt.Errorf("shortrate: at t = %v the %v quantile is %v", t, p, q)
	}
	return q, err
}

func distributionOf(model Model) (distributed, error) {
	if err := checkModel(model); err != nil {
		return nil, err
	}
	m, ok := model.(distributed)
	if !ok {
		return nil, fmt.Errorf("shortrate: a %s has no known distribution; Simulate it and take the Fan of its paths", model.name())
	}
	return m, nil
}

// A Fan is the rate's mean and quantiles through time.
type Fan struct {
	Times     []float64 // in years
	Mean      []float64
	Levels    []float64   // the probabilities 0.05, 0.25, 0.5, 0.75 and 0.95
	Quantiles [][]float64 // Quantiles[i][k] is at Levels[i] and Times[k]

	model string
}

func newFan(model string) Fan {
	levels := []float64{0.05, 0.25, 0.5, 0.75, 0.95}
	return Fan{Levels: levels, Quantiles: make([][]float64, len(levels)), model: model}
}

// Bands returns the model's exact fan at equal steps over horizon years.
//
//	must(shortrate.Bands(model, 1, 252))
func Bands(model Model, horizon float64, steps int) (Fan, error) {
	m, err := distributionOf(model)
	err = cmp.Or(err, checkPositive("the horizon", horizon), checkPositive("the number of steps", float64(steps)),
		checkMemory(fmt.Sprintf("bands of %d steps", steps), 16*float64(steps)))
	if err != nil {
		return Fan{}, err
	}
	f := newFan(describe(m))
	f.Times = evenTimes(horizon, steps)
	for _, t := range f.Times {
		mean, _ := m.moments(t)
		f.Mean = append(f.Mean, mean)
		for i, level := range f.Levels {
			q, err := Quantile(m, t, level)
			if err != nil {
				return Fan{}, err
			}
			f.Quantiles[i] = append(f.Quantiles[i], q)
		}
	}
	return f, nil
}

// Report shows a table of quantiles and a fan chart.
func (f Fan) Report() report.Report {
	const title = "Distribution of the short rate"
	if err := f.checkShape(); err != nil {
		return shape.Refusal(err)
	}
	return report.Report{Tables: []report.Table{f.table(title)}, Figures: []report.Figure{f.figure(title)}}
}

func (f Fan) checkShape() error {
	return cmp.Or(shape.Vector("Mean", f.Mean, len(f.Times)), shape.Matrix("Quantiles", f.Quantiles, len(f.Levels), len(f.Times)))
}

const tableTimes = 5

func (f Fan) table(title string) report.Table {
	table := report.Table{Title: title, Columns: []string{"Years", "Mean"}, Digits: 4, Notes: []string{f.model}}
	for _, level := range f.Levels {
		table.Columns = append(table.Columns, fmt.Sprintf("%.4g%%", 100*level))
	}
	for _, k := range spread(len(f.Times), tableTimes) {
		row := []any{f.Times[k], f.Mean[k]}
		for _, quantiles := range f.Quantiles {
			row = append(row, quantiles[k])
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

func (f Fan) figure(title string) report.Figure {
	var layers []report.Layer
	for low, high := 0, len(f.Levels)-1; low < high; low, high = low+1, high-1 {
		name := fmt.Sprintf("%.4g%% to %.4g%%", 100*f.Levels[low], 100*f.Levels[high])
		layers = append(layers, report.Layer{Mark: report.Band, Name: name, X: f.Times, Y: f.Quantiles[low], Upper: f.Quantiles[high]})
	}
	return rateFigure(title, append(layers, report.Layer{Name: "Mean", X: f.Times, Y: f.Mean})...)
}

func rateFigure(title string, layers ...report.Layer) report.Figure {
	return report.Figure{Title: title, XLabel: "Years", YLabel: "Rate", Layers: layers}
}

// spread returns up to count evenly spaced indices below n, with the first and the last.
func spread(n, count int) []int {
	indices := make([]int, min(n, count))
	for i := 1; i < len(indices); i++ {
		indices[i] = i * (n - 1) / (len(indices) - 1)
	}
	return indices
}
