package garch

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/quantcell/quantcell/lib/report"
)

type vec = []float64

var models = []Model{
	{Mu: 0.1, AR: vec{0.5, -0.2}, Omega: 0.05, Alpha: vec{0.05, 0.06}, Beta: vec{0.8}},
	{Kind: GJR, Dist: SkewT, Omega: 0.05, Alpha: vec{0.02}, Gamma: vec{0.15}, Beta: vec{0.8}, Nu: 12, Skew: -0.5},
	{Kind: EGARCH, Omega: -0.02, Alpha: vec{0.3, -0.1}, Gamma: vec{-0.15}, Beta: vec{0.6, 0.3}},
	{Kind: EGARCH, Dist: StudentT, Omega: 0.01, Alpha: vec{0.2}, Gamma: vec{-0.1}, Beta: vec{0.9}, Nu: 8},
	{Kind: EWMA, Lambda: 0.94},
}

// meanNear checks the mean of a sample against want, to four standard errors.
func meanNear(t *testing.T, name string, sample vec, want float64) {
	t.Helper()
	mean, spread := stat.MeanStdDev(sample, nil)
	if stdErr := spread / math.Sqrt(float64(len(sample))); !(math.Abs(mean-want) <= 4*stdErr) {
		t.Errorf("%s: the simulated mean is %v ± %v, want %v", name, mean, stdErr, want)
	}
}

func TestForecastMatchesSimulation(t *testing.T) {
	const horizon = 8
	for _, model := range models {
		t.Run(model.spec().String(), func(t *testing.T) {
			run := must(Filter(fx()[:180], model, FilterOptions{}))
			f := must(run.Forecast(horizon))
			paths := must(run.Simulate(t.Context(), Simulation{Steps: horizon, Paths: 40_000, Seed: 3}))
			var last, variance, squares, sumSquares vec
			for i, r := range paths.Returns {
				last, variance = append(last, r[horizon-1]), append(variance, paths.Variance[i][horizon-1])
				miss, sumMiss := r[horizon-1]-f.Mean[horizon-1], floats.Sum(r)-floats.Sum(f.Mean)
				squares, sumSquares = append(squares, miss*miss), append(sumSquares, sumMiss*sumMiss)
			}
			meanNear(t, "Mean", last, f.Mean[horizon-1])
			meanNear(t, "Variance", variance, f.Variance[horizon-1])
			meanNear(t, "ReturnVariance", squares, f.ReturnVariance[horizon-1])
			meanNear(t, "SumVariance", sumSquares, f.SumVariance[horizon-1])

			longer := must(Filter(fx()[:181], model, FilterOptions{Presample: run.Presample}))
			near(t, "the first variance", f.Variance[0], longer.Variance[180], 1e-13)
			if model.Kind == EGARCH && model.Dist != Normal {
				warns(t, f.Warnings, "caps shocks")
			}
		})
	}
}

func TestLongRunVol(t *testing.T) {
	for _, model := range models[:4] {
		paths := must(Simulate(t.Context(), model, Simulation{Steps: 1, Paths: 600, Seed: 5}))
		want, states := math.Pow(model.LongRunVol(), 2), slices.Concat(paths.Variance...)
		if model.Kind == EGARCH {
			for i, v := range states {
				states[i] = math.Log(v)
			}
			want = math.Log(want)
		} else {
			far := must(must(Filter(fx(), model, FilterOptions{})).Forecast(600))
			near(t, "the far forecast", far.Variance[599], want, 1e-10)
		}
		meanNear(t, model.spec().String(), states, want)
	}
}

func TestFitRecoversASimulatedModel(t *testing.T) {
	for _, model := range models[:4] {
		spec := model.spec()
		if spec.Kind == EGARCH && spec.P == 2 {
			model.Gamma = vec{-0.15, 0}
		}
		fit := must(Fit(must(Simulate(t.Context(), model, Simulation{Steps: 6000, Seed: 11})).Returns[0], spec))
		for i, c := range model.coefficients(model.Mu != 0) {
			if p := fit.Params[i]; !(math.Abs(p.Value-c.value) < 4*p.StdErr) {
				t.Errorf("%v: %s = %v ± %v, want %v", spec, p.Name, p.Value, p.StdErr, c.value)
			}
		}
	}
}

func TestOneSeedOnAnyNumberOfCores(t *testing.T) {
	draw := func(cores int, seed uint64) Paths {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		return must(Simulate(t.Context(), models[1], Simulation{Steps: 5, Paths: 300, Seed: seed, Presample: 1}))
	}
	if one := draw(1, 7); !reflect.DeepEqual(one, draw(4, 7)) || reflect.DeepEqual(one, draw(1, 8)) {
		t.Error("the paths must depend on the seed alone")
	}
}

// Under a constant variance the sum of 4 normal returns is normal, with twice the volatility.
func TestRisk(t *testing.T) {
	const quantile, tailMean = 2.3263478740408408, 2.665214220345808
	run := must(Filter(fx(), Model{Mu: 0.1, Omega: 0.25}, FilterOptions{}))
	one := must(run.Risk(t.Context(), RiskOptions{}))
	allNear(t, "one period", vec{one.VaR, one.ES}, vec{0.5*quantile - 0.1, 0.5*tailMean - 0.1}, 1e-13)

	four := must(run.Risk(t.Context(), RiskOptions{Horizon: 4, Seed: 1}))
	near(t, "VaRStdErr", four.VaRStdErr, math.Sqrt(0.01*0.99/1e5)/(0.01*tailMean), 0.3)
	near(t, "ESStdErr", four.ESStdErr, 0.0145, 0.15)
	if math.Abs(four.VaR-(quantile-0.4)) > 4*four.VaRStdErr || math.Abs(four.ES-(tailMean-0.4)) > 4*four.ESStdErr {
		t.Errorf("got %+v", four)
	}
}

func TestRollingUsesOnlyThePast(t *testing.T) {
	returns, spec := fx()[:700], Spec{Kind: GJR, Dist: StudentT, AR: 1}
	for _, expanding := range []bool{false, true} {
		var progress atomic.Int64
		ctx := report.WithProgress(t.Context(), func(string, int, int) { progress.Add(1) })
		b := must(Rolling(ctx, returns, spec, RollingOptions{Window: 500, Refit: 70, Expanding: expanding, Level: 0.95}))
		if len(b.Models) != 3 || b.Coverage.N != 200 || !math.IsNaN(b.VaR[499]) || progress.Load() == 0 {
			t.Fatalf("%d fits, %d forecasts, VaR[499] = %v, %d progress reports", len(b.Models), b.Coverage.N, b.VaR[499], progress.Load())
		}
		from := 140
		if expanding {
			from = 0
		}
		fit := must(Fit(returns[from:640], spec))
		for _, day := range []int{640, 699} {
			run := must(Filter(returns[from:day], fit.Model, FilterOptions{Presample: fit.Presample}))
			f, risk := must(run.Forecast(1)), must(run.Risk(ctx, RiskOptions{Level: 0.95}))
			allNear(t, "forecasts", vec{b.Mean[day], b.Variance[day], b.VaR[day], b.ES[day]}, vec{f.Mean[0], f.Variance[0], risk.VaR, risk.ES}, 1e-10)
		}
	}
}

func TestCoverage(t *testing.T) {
	returns, limits := make(vec, 251), slices.Repeat(vec{1}, 251)
	limits[0] = math.NaN()
	none := must(CheckCoverage(returns, limits, 0.99))
	allNear(t, "no breach", vec{none.Unconditional.Value, none.Independence.PValue}, vec{-500 * math.Log(0.99), 1}, 1e-12)

	for _, day := range []int{0, 10, 11, 12, 100, 200} {
		returns[day] = -2
	}
	c := must(CheckCoverage(returns, limits, 0.99))
	logLik := func(misses, hits, p float64) float64 { return misses*math.Log(1-p) + hits*math.Log(p) }
	rate := 2 * (logLik(245, 5, 0.02) - logLik(245, 5, 0.01))
	clustering := 2 * (logLik(241, 3, 3.0/244) + logLik(3, 2, 0.4) - logLik(244, 5, 5.0/249))
	allNear(t, "five breaches",
		vec{float64(c.N), float64(c.Breaches), c.Unconditional.Value, c.Unconditional.PValue, c.Independence.Value, c.Conditional.PValue},
		vec{250, 5, rate, math.Erfc(math.Sqrt(rate / 2)), clustering, math.Exp(-(rate + clustering) / 2)}, 1e-10)
	warns(t, c.Warnings, "too few")
	warns(t, must(CheckCoverage(returns, slices.Repeat(vec{-1}, 251), 0.95)).Warnings, "check their sign")
}

func TestLongCallsStopWhenCancelled(t *testing.T) {
	run := must(Filter(fx(), models[0], FilterOptions{}))
	for name, call := range map[string]func(context.Context) error{
		"Rolling":  func(ctx context.Context) error { return errorOf(Rolling(ctx, fx(), Spec{}, RollingOptions{})) },
		"Simulate": func(ctx context.Context) error { return errorOf(Simulate(ctx, models[0], Simulation{Paths: 10_000})) },
		"Risk":     func(ctx context.Context) error { return errorOf(run.Risk(ctx, RiskOptions{Horizon: 500})) },
		"one fit": func(ctx context.Context) error {
			report.Progress(ctx, "", 1, 1)
			return errorOf(fit(ctx, fx(), Spec{}))
		},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		if err := call(report.WithProgress(ctx, func(string, int, int) { cancel() })); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", name, err)
		}
		cancel()
	}
}
