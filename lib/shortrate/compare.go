package shortrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/quantcell/quantcell/lib/internal/shape"
	"github.com/quantcell/quantcell/lib/report"
)

// An ErrorTable sets modelled rates beside observed ones.
type ErrorTable struct {
	Observed, Modelled []float64
	Absolute           []float64 // |modelled - observed|
	Relative           []float64 // Absolute/|observed|, a decimal; +Inf for a miss of an observed 0

	Largest      float64 // of Absolute
	LargestAt    int     // its index
	MeanAbsolute float64
	MeanRelative float64
	RMSE         float64

	Threshold float64
	Within    []int // the indices whose absolute error is under Threshold
	Warnings  []string
}

// Compare tabulates the errors of modelled rates, such as one simulated path,
// against observed ones. threshold is in the units of the rates. One path beside
// the data says little about a model: see Backtest.
//
//	must(shortrate.Compare(rates.Values, paths.Rates[0], 0.1))
func Compare(observed, modelled []float64, threshold float64) (ErrorTable, error) {
	if len(observed) != len(modelled) {
		return ErrorTable{}, fmt.Errorf("shortrate: %d observed rates but %d modelled ones; a path has Steps+1 rates", len(observed), len(modelled))
	}
	err := cmp.Or(checkRates("observed rate", observed, 1, false), checkRates("modelled rate", modelled, 1, false), checkNonNegative("the threshold", threshold))
	if err != nil {
		return ErrorTable{}, err
	}
	t := ErrorTable{Observed: slices.Clone(observed), Modelled: slices.Clone(modelled), Threshold: threshold}
	for i, r := range observed {
		absolute, relative := math.Abs(modelled[i]-r), 0.0
		if absolute > 0 {
			relative = absolute / math.Abs(r)
		}
		t.Absolute, t.Relative = append(t.Absolute, absolute), append(t.Relative, relative)
		if absolute < threshold {
			t.Within = append(t.Within, i)
		}
	}
	t.LargestAt = floats.MaxIdx(t.Absolute)
	t.Largest, t.MeanAbsolute, t.MeanRelative = t.Absolute[t.LargestAt], stat.Mean(t.Absolute, nil), stat.Mean(t.Relative, nil)
	t.RMSE = floats.Norm(t.Absolute, 2) / math.Sqrt(float64(len(observed)))
	if ratio := math.Abs(modelled[0] / observed[0]); ratio > 50 && ratio < 200 || ratio > 1.0/200 && ratio < 1.0/50 {
		t.Warnings = []string{fmt.Sprintf("the observed rates start at %.6g and the modelled ones at %.6g: one looks like percent and the other like decimals", observed[0], modelled[0])}
	}
	return t, nil
}

// Report shows a summary, the errors one by one, and both series in a chart.
func (t ErrorTable) Report() report.Report {
	n := len(t.Observed)
	if err := cmp.Or(shape.Vector("Modelled", t.Modelled, n), shape.Vector("Absolute", t.Absolute, n), shape.Vector("Relative", t.Relative, n)); err != nil {
		return shape.Refusal(err)
	}
	summary := report.Table{
		Title:   "Errors against the data",
		Columns: []string{"Largest", "At index", "Mean absolute", "Mean relative", "RMSE", fmt.Sprintf("Under %v", t.Threshold)},
		Rows:    [][]any{{t.Largest, t.LargestAt, t.MeanAbsolute, t.MeanRelative, t.RMSE, fmt.Sprintf("%d of %d", len(t.Within), len(t.Observed))}},
	}
	each := report.Table{Columns: []string{"Index", "Observed", "Modelled", "Absolute error", "Relative error"}, Digits: 4}
	indices := make([]float64, len(t.Observed))
	for i, r := range t.Observed {
		indices[i] = float64(i)
		each.Rows = append(each.Rows, []any{i, r, t.Modelled[i], t.Absolute[i], t.Relative[i]})
	}
	figure := rateFigure("Model and data", report.Layer{Name: "Observed", X: indices, Y: t.Observed}, report.Layer{Name: "Modelled", X: indices, Y: t.Modelled})
	figure.XLabel = "Index"
	return report.Report{Warnings: t.Warnings, Tables: []report.Table{summary, each}, Figures: []report.Figure{figure}}
}

// A BacktestResult judges a model's forecasts against data. Its figures leave out
// the first rate, from which the forecasts start.
type BacktestResult struct {
	Fan      Fan // the forecast from the first rate
	Observed []float64
	Coverage float64 // the share of rates within the fan's 90% band
	// StepCoverage is the share within the 90% band forecast from the rate before.
	// These trials are independent, so a right model gives about 0.9.
	StepCoverage   float64
	RMSE           float64 // of the fan's mean
	RandomWalkRMSE float64 // of forecasting no change from the first rate
	LogLik         float64
	Warnings       []string
}

// Backtest starts a RendlemanBartter, Vasicek or CIR model from the first of the
// rates, which are dt years apart, and sets its forecasts beside the rest. For a
// test out of sample, fit the model on the rates that came before.
//
//	early := must(shortrate.FitRendlemanBartter(rates.Values[:170], 1.0/254))
//	must(shortrate.Backtest(early.Model, rates.Values[169:], 1.0/254))
func Backtest(model Model, rates []float64, dt float64) (BacktestResult, error) {
	m, err := startedOn(model, rates, dt)
	if err != nil {
		return BacktestResult{}, err
	}
	steps := len(rates) - 1
	b := BacktestResult{Observed: slices.Clone(rates)}
	if b.LogLik, err = LogLik(m, rates, dt); err != nil {
		return BacktestResult{}, err
	}
	if b.Fan, err = Bands(m, dt*float64(steps), steps); err != nil {
		return BacktestResult{}, err
	}
	low, high := b.Fan.Quantiles[0], b.Fan.Quantiles[len(b.Fan.Levels)-1]
	for k := 1; k <= steps; k++ {
		r := rates[k]
		if low[k] <= r && r <= high[k] {
			b.Coverage++
		}
		if p := m.from(rates[k-1]).cdf(dt, r); 0.05 <= p && p <= 0.95 {
			b.StepCoverage++
		}
		b.RMSE, b.RandomWalkRMSE = math.Hypot(b.RMSE, r-b.Fan.Mean[k]), math.Hypot(b.RandomWalkRMSE, r-rates[0])
	}
	n := float64(steps)
	b.Coverage, b.StepCoverage = b.Coverage/n, b.StepCoverage/n
	b.RMSE, b.RandomWalkRMSE = b.RMSE/math.Sqrt(n), b.RandomWalkRMSE/math.Sqrt(n)
	if math.Abs(b.StepCoverage-0.9) > 3*math.Sqrt(0.9*0.1/n) {
		b.Warnings = []string{fmt.Sprintf("the 90%% band one step ahead holds %.0f%% of the rates, over three standard errors off: the model does not fit these data", 100*b.StepCoverage)}
	}
	return b, nil
}

// Report shows the scores, and the data on the fan chart.
func (b BacktestResult) Report() report.Report {
	if err := cmp.Or(b.Fan.checkShape(), shape.Vector("Observed", b.Observed, len(b.Fan.Times))); err != nil {
		return shape.Refusal(err)
	}
	table := report.Table{
		Title: "Backtest", Columns: []string{"Measure", "Value"}, Notes: []string{b.Fan.model},
		Rows: [][]any{
			{"Share within the fan's 90% band", b.Coverage},
			{"Share within the 90% band one step ahead", b.StepCoverage},
			{"RMSE of the mean forecast", b.RMSE},
			{"RMSE of forecasting no change", b.RandomWalkRMSE},
			{"Log-likelihood", b.LogLik},
		},
	}
	figure := b.Fan.figure("Forecast and data")
	figure.Layers = append(figure.Layers, report.Layer{Name: "Observed", X: b.Fan.Times, Y: b.Observed})
	return report.Report{Warnings: b.Warnings, Tables: []report.Table{table}, Figures: []report.Figure{figure}}
}
