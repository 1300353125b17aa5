package garch

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/quantcell/quantcell/lib/garch/internal/newton"
)

const (
	fewReturns      = 100
	manyZeros       = 0.25 // as a share of the returns
	highPersistence = 0.995
)

// dataWarnings tells of series that are probably not usable returns.
func dataWarnings(returns []float64) []string {
	n := len(returns)
	if n < 10 {
		return nil
	}
	mean := floats.Sum(returns) / float64(n)
	zeros, spread, together, last := 0, 0.0, 0.0, 0.0
	for _, r := range returns {
		if r == 0 {
			zeros++
		}
		d := r - mean
		spread, together, last = spread+d*d, together+d*last, d
	}
	var warnings []string
	const advice = "these look like prices or levels, not returns; pass r(t) = S(t)/S(t-1) - 1"
	if !slices.ContainsFunc(returns, func(r float64) bool { return r <= 0 }) {
		warnings = append(warnings, "every value is positive: "+advice)
	} else if together > 0.9*spread {
		warnings = append(warnings, fmt.Sprintf("neighbouring values have a correlation of %.3f: %s", together/spread, advice))
	}
	if float64(zeros) > manyZeros*float64(n) {
		warnings = append(warnings, fmt.Sprintf(
			"%d of the %d returns are zero, which no continuous distribution allows; look for stale prices or filled holidays", zeros, n))
	}
	return warnings
}

// fitWarnings tells what the search did not settle.
func (e *estimator) fitWarnings(best newton.Result, identified bool) []string {
	var warnings []string
	if !best.Converged {
		why := "no step raised the likelihood further"
		if best.Iterations >= e.spec.MaxIter {
			why = "it reached MaxIter"
		}
		warnings = append(warnings, fmt.Sprintf(
			"the fit did not converge: after %d iterations %s; the estimates are the best point found, not a maximum%s",
			best.Iterations, why, e.instabilityHint()))
	}
	if n := len(e.scaled); n < fewReturns {
		warnings = append(warnings, fmt.Sprintf("only %d returns: too few for reliable estimates, which take several hundred", n))
	}
	if len(best.Active) > 0 {
		bounds := e.bounds()
		for _, i := range best.Active {
			if b := bounds[i]; !b.Equal {
				warnings = append(warnings, b.String()+"; the standard errors hold it fixed there")
			}
		}
	}
	if !identified {
		warnings = append(warnings, "the data do not identify every parameter, so there are no standard errors; try a smaller model")
	}
	return warnings
}

// instabilityHint names the usual cause of a climb that does not end.
func (e *estimator) instabilityHint() string {
	if !e.Log {
		return ""
	}
	return " (on short or weakly clustered series EGARCH's likelihood rises erratically toward a negative Alpha; GJR has no such region)"
}

// modelWarnings tells of parameters under which the process does not settle.
func (m Model) modelWarnings() []string {
	var warnings []string
	switch p := m.Persistence(); {
	case m.Kind == EWMA:
	case integrated(p):
		warnings = append(warnings, fmt.Sprintf("the persistence is %.6g: shocks never die out, and there is no long-run variance", p))
	case p > highPersistence:
		warnings = append(warnings, fmt.Sprintf(
			"the persistence of %.6g is near 1: the half-life and the long-run volatility are unreliable; a break in the level of volatility can cause this", p))
	}
	if m.Kind == EGARCH && floats.Sum(m.Alpha) < 0 {
		warnings = append(warnings, "Alpha is negative, so a large shock lowers the variance: the recursion may be unstable on other returns")
	}
	if !stationary(m.AR) {
		warnings = append(warnings, "the AR mean is not stationary, so its forecasts do not settle")
	}
	return warnings
}

// stationary reports whether all roots of the autoregression lie inside the unit circle.
func stationary(ar []float64) bool {
	if floats.Norm(ar, 1) < 1 {
		return true
	}
	var eigen mat.Eigen
	if !eigen.Factorize(companion(ar, len(ar)), mat.EigenNone) {
		return false
	}
	return !slices.ContainsFunc(eigen.Values(nil), func(v complex128) bool { return integrated(math.Hypot(real(v), imag(v))) })
}

// companion returns the matrix of the given size that takes the latest returns
// one period on.
func companion(ar []float64, size int) *mat.Dense {
	m := mat.NewDense(size, size, nil)
	copy(m.RawRowView(0), ar)
	for i := 1; i < len(ar); i++ {
		m.Set(i, i-1, 1)
	}
	return m
}
