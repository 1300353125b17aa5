package garch

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/lib/dataset"
	"github.com/quantcell/quantcell/lib/report"
)

func errorOf[T any](_ T, err error) error { return err }

func with(values vec, index int, v float64) vec {
	values = slices.Clone(values)
	values[index] = v
	return values
}

func TestBadInputIsNamed(t *testing.T) {
	ctx, returns, model := t.Context(), fx()[:300], models[0]
	good := must(Fit(returns, Spec{}))
	fit := func(spec Spec) error { return errorOf(Fit(returns, spec)) }
	filter := func(m Model) error { return errorOf(Filter(returns, m, FilterOptions{})) }
	explosive := Model{Omega: 1, Alpha: vec{0.5}, Beta: vec{3}}
	for want, err := range map[string]error{
		"too few returns: got 0":      errorOf(Fit(nil, Spec{})),
		"too few returns: got 9":      errorOf(Fit(returns[:9], Spec{})),
		"return at index 7 is NaN":    errorOf(Fit(with(returns, 7, math.NaN()), Spec{})),
		"return at index 0 is +Inf":   errorOf(Fit(with(returns, 0, math.Inf(1)), Spec{AR: 1})),
		"constant at 0":               errorOf(Fit(make(vec, 50), Spec{})),
		"too extreme":                 errorOf(Fit(with(returns, 3, 1e200), Spec{})),
		"unknown Kind(9)":             fit(Spec{Kind: 9}),
		"unknown Dist(-1)":            fit(Spec{Dist: -1}),
		"unknown Mean(2)":             fit(Spec{Mean: 2}),
		"got -1, 0 and 0":             fit(Spec{P: -1}),
		"ARCH has no lagged":          fit(Spec{Kind: ARCH, Q: 1}),
		"EWMA has one lag":            fit(Spec{Kind: EWMA, P: 2}),
		"Lambda belongs to EWMA":      fit(Spec{Lambda: 0.94}),
		"between 0 and 1, got 94":     fit(Spec{Kind: EWMA, Lambda: 94}),
		"Presample must be":           fit(Spec{Presample: -1}),
		"Tol must be":                 fit(Spec{Tol: math.NaN()}),
		"MaxIter must":                fit(Spec{MaxIter: -1}),
		"Omega must be positive":      filter(Model{}),
		"Beta at index 1 is -0.1":     filter(Model{Omega: 1, Beta: vec{0.5, -0.1}}),
		"Alpha + Gamma at index 0":    filter(Model{Kind: GJR, Omega: 1, Gamma: vec{-0.1}}),
		"Alpha at index 0 is NaN":     filter(Model{Kind: EGARCH, Alpha: vec{math.NaN()}}),
		"Gamma belongs to":            filter(Model{Omega: 1, Gamma: vec{0.1}}),
		"Nu must be above 2":          filter(Model{Omega: 1, Dist: StudentT}),
		"Nu belongs to":               filter(Model{Omega: 1, Nu: 5}),
		"Skew must lie":               filter(Model{Omega: 1, Dist: SkewT, Nu: 5, Skew: 1}),
		"Lambda alone defines":        filter(Model{Kind: EWMA, Lambda: 0.9, Beta: vec{0.94}}),
		"is +Inf; check the":          errorOf(Filter(fx(), explosive, FilterOptions{})),
		"not both":                    errorOf(Filter(returns, model, FilterOptions{Presample: 1, Initial: 1})),
		"got 2, and the model needs":  errorOf(Filter(returns[:2], model, FilterOptions{})),
		"set Presample":               errorOf(Simulate(ctx, models[4], Simulation{})),
		"Steps and Paths must":        errorOf(Simulate(ctx, model, Simulation{Steps: math.MaxInt, Paths: 2})),
		"the model is not stable":     errorOf(Simulate(ctx, explosive, Simulation{Presample: 1})),
		"leave Presample unset":       errorOf(good.Simulate(ctx, Simulation{Presample: 1})),
		"horizon must be from 1":      errorOf(good.Forecast(0)),
		"forecast overflows":          errorOf(must(Filter(returns, explosive, FilterOptions{})).Forecast(1000)),
		"does not come from Fit":      errorOf(Result{}.Forecast(1)),
		"worst 1%; got 0.01":          errorOf(good.Risk(ctx, RiskOptions{Level: 0.01})),
		"use at least 2000":           errorOf(good.Risk(ctx, RiskOptions{Horizon: 2, Paths: 100})),
		"lags must be from 1 to 149":  errorOf(good.ARCHLM(200)),
		"below the 300 returns":       errorOf(Rolling(ctx, returns, Spec{}, RollingOptions{Window: 300})),
		"Refit must not":              errorOf(Rolling(ctx, returns, Spec{}, RollingOptions{Refit: -1})),
		"window from index 0 to 19":   errorOf(Rolling(ctx, append(make(vec, 20), 1), Spec{}, RollingOptions{Window: 20})),
		"300 returns but 1 values":    errorOf(CheckCoverage(returns, vec{1}, 0)),
		"no fits":                     errorOf(Compare()),
		"index 1 are of different re": errorOf(Compare(good, must(Fit(returns[1:], Spec{})))),
	} {
		if err == nil || !strings.HasPrefix(err.Error(), "garch: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestWarnings(t *testing.T) {
	prices, stale, growing := dataset.CompoundStudy().Stock, fx()[:600], fx()[:600]
	centred, alternating := make(vec, 300), make(vec, 300)
	for i := range stale {
		if i%3 != 0 {
			stale[i] = 0
		}
		growing[i] *= math.Exp(float64(i) / 100)
	}
	for i, r := range fx()[1:300] {
		centred[i+1] = centred[i] + r
		alternating[i+1] = r / (0.05 + math.Abs(alternating[i])) // large after small
	}
	for _, c := range []struct {
		want    string
		returns vec
		spec    Spec
	}{
		{"look like prices", prices, Spec{}},
		{"look like prices", centred, Spec{}},
		{"400 of the 600 returns are zero", stale, Spec{}},
		{"only 40 returns", fx()[:40], Spec{}},
		{"Alpha[0] is on its bound of 0", alternating, Spec{Kind: ARCH}},
		{"Alpha[1] is on its bound of 0", fx(), Spec{P: 2}},
		{"persistence is on its bound of 1", growing, Spec{}},
		{"no long-run variance", growing, Spec{}},
		{"Nu is on its upper bound", slices.Repeat(vec{1, -0.5, 0.2, -0.9}, 50), Spec{Dist: StudentT}},
		{"did not converge", fx(), Spec{MaxIter: 1}},
	} {
		fit := must(Fit(c.returns, c.spec))
		warns(t, fit.Report().Warnings, c.want)
		if fit.Converged && c.want == "did not converge" {
			t.Error("one iteration counts as convergence")
		}
	}
	filter := func(m Model) []string { return must(Filter(fx(), m, FilterOptions{})).Warnings }
	warns(t, filter(Model{Omega: 0.001, Alpha: vec{0.1}, Beta: vec{0.898}}), "near 1")
	warns(t, filter(Model{Omega: 1e-6, Alpha: vec{0.15}, Beta: vec{0.8}}), "check the units")
	warns(t, filter(Model{Kind: EGARCH, Omega: -1.5, Alpha: vec{-0.01}}), "Alpha is negative")
	warns(t, filter(Model{Omega: 0.2, AR: vec{0.7, 0.3}}), "not stationary")
}

// An estimate on its bound has no standard error, and the others have those of
// the model without it.
func TestStandardErrorsOnABound(t *testing.T) {
	small, large := must(Fit(fx(), Spec{})), must(Fit(fx(), Spec{P: 2}))
	for _, p := range large.Params {
		want, ok := small.param(p.Name)
		if !ok {
			want = Param{StdErr: math.NaN(), HessianStdErr: math.NaN(), OuterStdErr: math.NaN()}
		}
		allNear(t, p.Name, vec{p.Value, p.StdErr, p.HessianStdErr, p.OuterStdErr}, vec{want.Value, want.StdErr, want.HessianStdErr, want.OuterStdErr}, 1e-6)
	}
}

// Whatever Fit makes of awkward data, it is a valid model with the stated
// likelihood, and a fit that claims convergence has no higher neighbour.
func TestAwkwardSeries(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for name, draw := range map[string]func(t int) float64{
		"white noise": func(int) float64 { return rng.NormFloat64() },
		"Cauchy":      func(int) float64 { return rng.NormFloat64() / rng.NormFloat64() },
		"ticks":       func(int) float64 { return math.Round(rng.NormFloat64()) },
		"one spike":   func(t int) float64 { return float64(max(0, 1-(t-30)*(t-30))) },
		"two values":  func(t int) float64 { return float64(t%2*2 - 1) },
		"a line":      func(t int) float64 { return float64(t) },
	} {
		returns := make(vec, 80)
		for i := range returns {
			returns[i] = draw(i)
		}
		for _, spec := range specs {
			fit := must(Fit(returns, spec))
			if _, err := fit.checked(); err != nil || !finite(fit.LogLik) || len(fit.Report().Tables) < 2 {
				t.Fatalf("%s, %v: LogLik %v, %v", name, spec, fit.LogLik, err)
			}
			if !fit.Converged {
				warns(t, fit.Warnings, "did not converge")
				continue
			}
			for _, shift := range []float64{0, -1e-5, 1e-5} {
				moved := fit.Model
				if spec.Mean == ConstantMean {
					moved.Mu += shift
				}
				run, err := Filter(returns, moved, FilterOptions{Presample: spec.Presample})
				if gain := run.LogLik - fit.LogLik; err != nil || gain > 1e-6 || shift == 0 && gain < -1e-6 {
					t.Errorf("%s, %v: a shift of %v in Mu gains %v; %v", name, spec, shift, gain, err)
				}
			}
		}
	}
}

func TestCompareScoresTheSharedReturns(t *testing.T) {
	plain, lagged, heavy := must(Fit(fx(), Spec{})), must(Fit(fx(), Spec{AR: 2})), must(Fit(fx(), Spec{Dist: StudentT}))
	c := must(Compare(plain, lagged, heavy))
	head := must(Filter(fx()[:2], plain.Model, FilterOptions{Presample: plain.Presample}))
	allNear(t, "scores", vec{c.LogLik[0], c.BIC[1]}, vec{plain.LogLik - head.LogLik, lagged.BIC}, 1e-12)
	if c.N != 1972 || c.BestAIC != 2 || c.BestBIC != 2 {
		t.Errorf("N = %d, BestAIC = %d, BestBIC = %d", c.N, c.BestAIC, c.BestBIC)
	}
}

func TestReportsAreRectangular(t *testing.T) {
	ctx, fit := t.Context(), must(Fit(fx(), specs[4]))
	for _, r := range []report.Reporter{
		fit, fit.Model, must(Fit(fx(), specs[9])), must(Filter(fx()[:3], models[0], FilterOptions{})),
		must(Compare(fit, must(Fit(fx(), specs[7])))), must(fit.Forecast(30)), must(fit.LjungBox(5)),
		must(fit.Risk(ctx, RiskOptions{Horizon: 2, Paths: 2000})), must(Rolling(ctx, fx(), Spec{}, RollingOptions{Refit: 500})),
		must(fit.Simulate(ctx, Simulation{Steps: 9})), must(fit.Simulate(ctx, Simulation{Steps: 9, Paths: 50})),
		Result{}, Model{}, Comparison{}, Forecast{}, Risk{}, Backtest{}, Coverage{}, Paths{}, Test{},
	} {
		out := r.Report()
		for _, table := range out.Tables {
			if slices.ContainsFunc(table.Rows, func(row []any) bool { return len(row) != len(table.Columns) }) {
				t.Errorf("%T: the table %q is ragged", r, table.Title)
			}
		}
		for _, figure := range out.Figures {
			if slices.ContainsFunc(figure.Layers, func(l report.Layer) bool { return len(l.X) != len(l.Y) || len(l.X) == 0 }) {
				t.Errorf("%T: the figure %q has an uneven layer", r, figure.Title)
			}
		}
	}
}
