package garch

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/quantcell/quantcell/lib/garch/internal/likelihood"
	"github.com/quantcell/quantcell/lib/garch/internal/newton"
)

// Fit estimates a model by maximum likelihood: it maximises
//
//	Σ [ ln f(e(t)/√v(t)) - ln v(t)/2 ]
//
// by Newton's method on exact derivatives, keeping the variance positive and
// Σα + Σγ/2 + Σβ (for EGARCH, Σβ) at most 1. Where the data leave room for
// several maxima it climbs from several starts and keeps the highest.
//
// The returns come oldest first, in any scale; the estimates are per period in
// that scale. A doubtful fit is not an error: see Converged and Warnings.
//
//	fit := must(garch.Fit(dataset.DEM2GBP().Values, garch.Spec{}))
//	must(garch.Fit(fit.Returns, garch.Spec{Kind: garch.GJR, Dist: garch.StudentT}))
func Fit(returns []float64, spec Spec) (Result, error) {
	return fit(context.Background(), returns, spec)
}

// An estimator holds one fit's problem, posed on the returns divided by their
// standard deviation so that nothing in it depends on their scale.
type estimator struct {
	likelihood.Layout
	spec     Spec
	scale    float64
	scaled   []float64
	function likelihood.Function
	problem  newton.Problem
}

func fit(ctx context.Context, returns []float64, spec Spec) (Result, error) {
	spec, err := spec.withDefaults()
	if err != nil {
		return Result{}, err
	}
	e, err := newEstimator(returns, spec)
	if err != nil {
		return Result{}, err
	}
	defer e.function.Release()
	e.problem.Stop = ctx.Done()
	best, higher := e.search()
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	if !finite(best.Value) {
		return Result{}, errors.New("garch: the likelihood is not finite at any starting point: the variance overflows or falls to zero")
	}
	r := e.result(returns, best)
	if higher > 1e-6 {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"this is a local maximum: from another start the log-likelihood rose %.3g higher without reaching one%s", higher, e.instabilityHint()))
	}
	return r, nil
}

// minReturns is the shortest series that Fit takes.
func (s Spec) minReturns() int { return s.AR + max(10, s.layout().Len()+1) }

func newEstimator(returns []float64, spec Spec) (*estimator, error) {
	if need := spec.minReturns(); len(returns) < need {
		return nil, fmt.Errorf("garch: too few returns: got %d, and the model needs at least %d", len(returns), need)
	}
	if !finite(floats.Sum(returns)) {
		if err := checkFinite("the return", returns); err != nil {
			return nil, err
		}
	}
	sample := returns[spec.AR:]
	if !slices.ContainsFunc(sample, func(r float64) bool { return r != sample[0] }) {
		return nil, fmt.Errorf("garch: the returns are constant at %v, so they have no variance to model", sample[0])
	}
	e := &estimator{Layout: spec.layout(), spec: spec, scaled: slices.Clone(returns)}
	centred, n := e.scaled[spec.AR:], float64(len(sample))
	if e.Intercept {
		floats.AddConst(-floats.Sum(sample)/n, centred)
	}
	variance := floats.Dot(centred, centred) / n
	if !(variance > 1e-140 && variance < 1e140) {
		return nil, fmt.Errorf("garch: the returns' variance of %.3g is too extreme to work with; rescale them", variance)
	}
	e.scale = math.Sqrt(variance)
	floats.ScaleTo(e.scaled, 1/e.scale, returns)
	e.function = likelihood.New(e.Layout, e.scaled, spec.Presample/variance)
	e.problem = newton.Problem{
		Objective: e.function, Constraints: e.constraints(),
		Tol: spec.Tol, MaxIter: spec.MaxIter, Noise: 2e-14 * n,
	}
	return e, nil
}

// result describes the maximum in the returns' own units.
func (e *estimator) result(returns []float64, best newton.Result) Result {
	r := newResult(e.spec, returns)
	r.Model, r.Converged, r.Iterations = e.model(best.X), best.Converged, best.Iterations
	r.LogLik = e.function.Value(best.X) - float64(r.N)*math.Log(e.scale)

	outer := make([]float64, len(best.Hessian))
	e.function.Outer(outer)
	identified := e.setParams(&r, best, outer)
	r.AIC, r.BIC = criteria(r.LogLik, len(r.Params), r.N)

	residuals, variances := e.function.Paths()
	floats.ScaleTo(r.Residuals[e.AR:], e.scale, residuals)
	floats.ScaleTo(r.Variance[e.AR:], e.scale*e.scale, variances)
	if r.Presample = e.spec.Presample; r.Presample == 0 {
		r.Presample = e.scale * e.scale * floats.Dot(residuals, residuals) / float64(r.N)
	}
	r.Warnings = slices.Concat(dataWarnings(returns), e.fitWarnings(best, identified), r.modelWarnings())
	return r
}

// model returns the parameters theta in the returns' own units.
func (e *estimator) model(theta []float64) Model {
	part := func(from, to int) []float64 { return append([]float64(nil), theta[from:to]...) }
	m := Model{
		Kind: e.spec.Kind, Dist: e.spec.Dist, AR: part(e.Omega()-e.AR, e.Omega()),
		Omega: theta[e.Omega()] * e.scale * e.scale,
		Alpha: part(e.Alpha(), e.Gamma()), Gamma: part(e.Gamma(), e.Beta()), Beta: part(e.Beta(), e.Shape()),
	}
	if e.Intercept {
		m.Mu = theta[0] * e.scale
	}
	switch m.Kind {
	case EGARCH:
		m.Omega = theta[e.Omega()] + (1-floats.Sum(m.Beta))*2*math.Log(e.scale)
	case EWMA:
		if m.Lambda = e.spec.Lambda; m.Lambda == 0 {
			m.Lambda = min(m.Beta[0], 1)
		}
		m.Omega, m.Alpha[0], m.Beta[0] = 0, 1-m.Lambda, m.Lambda
	case GJR:
		for i, alpha := range m.Alpha {
			m.Gamma[i] = max(m.Gamma[i], -alpha) // it may have crossed by rounding
		}
	}
	if e.Shapes > 0 {
		m.Nu = 1 / theta[e.Shape()]
	}
	if e.Shapes > 1 {
		m.Skew = theta[e.Shape()+1]
	}
	return m
}
