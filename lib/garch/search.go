package garch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/quantcell/quantcell/lib/garch/internal/newton"
)

// A guess is a starting point: Σα and Σβ, with ω set to keep the variance level.
type guess struct{ alpha, beta float64 }

// firstGuesses are typical of returns; the likeliest is climbed first.
var firstGuesses = []guess{{0.06, 0.92}, {0.14, 0.81}, {0.2, 0.5}}

// otherGuesses lie near the further maxima that weak or wild data can have:
// no memory, a slow drift away from the presample value, and large shocks.
var otherGuesses = []guess{{0.1, 0.02}, {0.002, 0.997}, {0.02, 0.7}, {0.015, 0.96}, {0.55, 0.4}, {0.8, 0.02}}

// search returns the highest maximum that it finds.
func (e *estimator) search() newton.Result {
	base := e.meanStart()
	var starts [][]float64
	likeliest, highest := 0, math.Inf(-1)
	for i, g := range firstGuesses {
		starts = append(starts, e.start(base, g, -1, -1))
		if value := e.function.Value(starts[i]); value > highest {
			likeliest, highest = i, value
		}
	}
	best := e.problem.Maximize(starts[likeliest])
	if e.clearCut(best) {
		return best
	}
	starts = slices.Delete(starts, likeliest, likeliest+1)
	for _, g := range otherGuesses {
		starts = append(starts, e.start(base, g, -1, -1))
	}
	// With several lags, each may carry the memory alone.
	if max(e.P, e.Q) > 1 {
		for lag := range min(max(e.P, e.Q), 4) {
			for _, g := range []guess{firstGuesses[1], otherGuesses[3]} {
				starts = append(starts, e.start(base, g, lag, lag))
			}
		}
	}
	for i, start := range starts {
		if slices.ContainsFunc(starts[:i], func(s []float64) bool { return slices.Equal(s, start) }) {
			continue
		}
		if r := e.problem.Maximize(start); better(r, best) {
			best = r
		}
	}
	return best
}

// better reports whether a is higher than b. Between equals, the one that
// converged wins, and then the earlier.
func better(a, b newton.Result) bool {
	const tie = 1e-8
	if a.Converged != b.Converged && math.Abs(a.Value-b.Value) <= tie {
		return a.Converged
	}
	return a.Value > b.Value+tie
}

// clearCut reports whether the data single out the maximum r so plainly that
// other starts are not worth their time.
func (e *estimator) clearCut(r newton.Result) bool {
	return false
}

// meanStart returns parameters that hold the least-squares mean, a moderate
// shape, and in the place of ω the variance of the residuals.
func (e *estimator) meanStart() []float64 {
	theta, sample := make([]float64, e.Len()), e.scaled[e.AR:]
	n, k := len(sample), e.Omega()
	copy(theta[e.Shape():], []float64{1.0 / 8})
	if theta[k] = 1; e.Intercept {
		theta[0] = floats.Sum(sample) / float64(n)
	}
	if e.AR == 0 {
		return theta
	}
	if mean, variance, ok := autoregress(e.scaled, e.AR, e.Intercept); ok {
		copy(theta, mean)
		theta[k] = max(variance, 1e4*minOmega)
	}
	return theta
}

// start returns base with the recursion of g. Each sum goes to the one lag
// given, or is spread over all if that is negative.
func (e *estimator) start(base []float64, g guess, alphaLag, betaLag int) []float64 {
	theta, variance := slices.Clone(base), base[e.Omega()]
	switch {
	case e.spec.Kind == EWMA:
		if g.beta = 1 - g.alpha; e.spec.Lambda != 0 {
			g = guess{1 - e.spec.Lambda, e.spec.Lambda}
		}
		theta[e.Omega()] = 0
	case e.Log:
		g = guess{min(2*g.alpha, 0.6), g.alpha + g.beta}
		theta[e.Omega()] = (1 - g.beta) * math.Log(variance)
	case e.Q == 0:
		g.alpha += g.beta / 2
		theta[e.Omega()] = (1 - g.alpha) * variance
	default:
		theta[e.Omega()] = (1 - g.alpha - g.beta) * variance
	}
	spread(theta[e.Alpha():e.Gamma()], g.alpha, alphaLag)
	spread(theta[e.Beta():e.Shape()], g.beta, betaLag)
	return theta
}

func spread(coefficients []float64, sum float64, lag int) {
	if lag < 0 || len(coefficients) == 0 {
		floats.AddConst(sum/float64(len(coefficients)), coefficients)
		return
	}
	coefficients[min(lag, len(coefficients)-1)] = sum
}
