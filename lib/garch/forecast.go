package garch

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/quantcell/quantcell/lib/garch/internal/shock"
)

// A Forecast holds what is expected after the last return. Index h is h+1
// periods ahead, and all is per period in the units of the returns.
type Forecast struct {
	Mean           []float64 // the expected return
	Variance       []float64 // the expected conditional variance v
	ReturnVariance []float64 // of that period's return; above Variance with an AR mean
	SumVariance    []float64 // of the sum of the returns up to that period
	LongRunVol     float64   // the limit of √Variance; NaN for EGARCH
	Warnings       []string
}

const maxHorizon = 100_000

// Forecast returns the expected mean and variance for 1 to horizon periods
// after the last return, with no simulation. For GARCH(1,1),
//
//	E v(T+h) = ω + (α + β)·E v(T+h-1)
//
// EGARCH with t errors has no finite expected variance beyond one period, so
// its shocks are capped at their 0.01% and 99.99% quantiles, with a warning.
//
//	must(fit.Forecast(20))
func (r Result) Forecast(horizon int) (Forecast, error) {
	h, err := r.end()
	if err != nil {
		return Forecast{}, err
	}
	if horizon < 1 || horizon > maxHorizon {
		return Forecast{}, fmt.Errorf("garch: the horizon must be from 1 to %d periods, got %d", maxHorizon, horizon)
	}
	f := Forecast{Mean: make([]float64, horizon), LongRunVol: r.LongRunVol(), Warnings: slices.Clone(r.Warnings)}
	for i := range f.Mean {
		f.Mean[i] = h.mean()
		push(h.returns, f.Mean[i])
	}
	if r.Kind == EGARCH {
		f.Variance, f.LongRunVol = h.expectExponential(horizon), math.NaN()
		if r.Dist != Normal && horizon > 1 {
			f.Warnings = append(f.Warnings,
				"EGARCH with t errors has an infinite expected variance beyond one period; this forecast caps shocks at their 0.01% and 99.99% quantiles")
		}
	} else {
		f.Variance = h.expectQuadratic(horizon)
	}
	f.ReturnVariance, f.SumVariance = propagate(r.AR, f.Variance)
	for i, v := range f.SumVariance {
		if !usable(v) || !finite(f.Mean[i]) {
			return Forecast{}, fmt.Errorf("garch: the forecast overflows %d periods ahead: the model is explosive", i+1)
		}
	}
	return f, nil
}

func (h history) expectQuadratic(horizon int) []float64 {
	variance, downside := make([]float64, horizon), h.model.downside()
	for i := range variance {
		v := h.state()
		variance[i] = v
		push(h.past, period{v, downside * v, v})
	}
	return variance
}

// expectExponential uses that ln v is linear in the future shocks, which are
// independent: E v is v without them, times one moment for each.
func (h history) expectExponential(horizon int) []float64 {
	m := *h.model
	m.Omega = 0
	// The responses of ln v to one unit of a shock's size and of its sign.
	bySize, bySign := history{model: &m, past: make([]period, m.lags())}, history{model: &m, past: make([]period, m.lags())}
	push(bySize.past, period{size: 1})
	push(bySign.past, period{sign: 1})
	advance := func(h history) float64 {
		state := h.state()
		push(h.past, period{state: state})
		return state
	}
	variance, logMGF, shocks := make([]float64, horizon), m.law().LogMGF(), 0.0
	for i := range variance {
		variance[i] = math.Exp(advance(h) + shocks)
		if a, g := advance(bySize), advance(bySign); math.Abs(a)+math.Abs(g) > 1e-18 {
			shocks += logMGF(a, g) - a*shock.NormalMeanAbs
		}
	}
	return variance
}

// propagate returns the variance of each future return and of their running
// sum, from the variances of the residuals. Its state is the latest returns
// followed by the sum.
func propagate(ar, residual []float64) (single, sum []float64) {
	last := max(len(ar), 1)
	step := companion(ar, last+1)
	copy(step.RawRowView(last), ar)
	step.Set(last, last, 1)
	impact := mat.NewVecDense(last+1, nil)
	impact.SetVec(0, 1)
	impact.SetVec(last, 1)
	covariance := mat.NewDense(last+1, last+1, nil)
	for _, v := range residual {
		covariance.RankOne(congruent(step, covariance), v, impact, impact)
		single, sum = append(single, covariance.At(0, 0)), append(sum, covariance.At(last, last))
	}
	return single, sum
}
