package garch

import (
	"fmt"
	"math"
	"slices"
)

// FilterOptions say how Filter starts the recursion. Set one at most; with
// neither, it starts from the mean squared residual as Fit does.
type FilterOptions struct {
	Presample float64 // the variance and the squared residual before the first return
	Initial   float64 // the variance of the first return itself, and the presample value of older lags
}

// Filter runs a model with given parameters over the returns, oldest first, and
// gives each return's conditional variance and the log-likelihood. The model
// and the returns must be in the same units.
//
//	model := garch.Model{Omega: 0.01, Alpha: []float64{0.15}, Beta: []float64{0.8}}
//	must(garch.Filter(dataset.DEM2GBP().Values, model, garch.FilterOptions{}))
func Filter(returns []float64, model Model, opts FilterOptions) (Result, error) {
	model, err := model.checked()
	if err == nil {
		err = checkFilter(returns, len(model.AR), opts)
	}
	if err != nil {
		return Result{}, err
	}
	r, lags := newResult(model.spec(), returns), len(model.AR)
	r.Model, r.Converged, r.Spec.Presample = model, true, opts.Presample

	h, squares := newHistory(&model, returns[:lags], 1), 0.0
	for t := lags; t < len(returns); t++ {
		r.Residuals[t] = returns[t] - h.mean()
		squares += r.Residuals[t] * r.Residuals[t]
		push(h.returns, returns[t])
	}
	if r.Presample = opts.Presample + opts.Initial; r.Presample == 0 {
		r.Presample = squares / float64(r.N)
	}

	h, squares = newHistory(&model, returns[:lags], r.Presample), 0
	for t := lags; t < len(returns); t++ {
		v, e := h.variance(), r.Residuals[t]
		if t == lags && opts.Initial != 0 {
			v = opts.Initial
		}
		if !usable(v) {
			return Result{}, fmt.Errorf("garch: the variance at index %d is %v; check the parameters, the start and the returns' units", t, v)
		}
		r.Variance[t] = v
		squares += e * e / v
		h.observe(returns[t], e, v)
	}
	r.LogLik = r.logLikFrom(lags)
	r.AIC, r.BIC = criteria(r.LogLik, 0, r.N)
	r.Warnings = slices.Concat(dataWarnings(returns), r.givenWarnings(), r.unitWarnings())
	return r, nil
}

func checkFilter(returns []float64, lags int, opts FilterOptions) error {
	if len(returns) <= lags {
		return fmt.Errorf("garch: too few returns: got %d, and the model needs at least %d", len(returns), lags+1)
	}
	if opts.Presample != 0 && opts.Initial != 0 {
		return fmt.Errorf("garch: set Presample or Initial, not both; got %v and %v", opts.Presample, opts.Initial)
	}
	if err := checkNonNegative(named{"Presample", opts.Presample}, named{"Initial", opts.Initial}); err != nil {
		return err
	}
	return checkFinite("the return", returns)
}

// logLikFrom returns the log-likelihood of the returns from index first on.
func (r Result) logLikFrom(first int) float64 {
	law, sum := r.law(), 0.0
	for t := first; t < len(r.Variance); t++ {
		vol := math.Sqrt(r.Variance[t])
		sum += law.LogDensity(r.Residuals[t]/vol) - math.Log(vol)
	}
	return sum
}

// givenWarnings tells what looks wrong in parameters that a user typed.
func (m Model) givenWarnings() []string {
	warnings := m.modelWarnings()
	if m.Kind != EWMA && len(m.Alpha) == 1 && len(m.Beta) == 1 && m.Beta[0] > 0 && m.Alpha[0] > max(m.Beta[0], 0.4) {
		warnings = append(warnings, fmt.Sprintf(
			"Alpha (%.4g) exceeds Beta (%.4g), which is rare: are they swapped? Alpha multiplies the last shock and Beta the last variance",
			m.Alpha[0], m.Beta[0]))
	}
	return warnings
}

// unitWarnings tells of a model whose level of volatility is far from the
// returns', as when one is in percent and the other in decimals.
func (r Result) unitWarnings() []string {
	squares := 0.0
	for _, e := range r.Residuals[len(r.AR):] {
		squares += e * e
	}
	sample, long := math.Sqrt(squares/float64(r.N)), r.LongRunVol()
	if r.N < 10 || r.Persistence() > highPersistence || (sample < 8*long && long < 8*sample) {
		return nil
	}
	return []string{fmt.Sprintf(
		"the model's long-run volatility is %.3g but the residuals' is %.3g: check the units (percent or decimals, daily or annual)", long, sample)}
}
