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

// tie is the difference within which two log-likelihoods count as equal.
const tie = 1e-8

// search returns the highest maximum that it finds. Its first climb counts even
// if it reaches no maximum; later ones that reach none cannot displace one that
// did, and higher says how far above the result they came.
func (e *estimator) search() (best newton.Result, higher float64) {
	base := e.meanStart()
	var starts [][]float64
	likeliest, highest := 0, math.Inf(-1)
	for i, g := range firstGuesses {
		starts = append(starts, e.start(base, g, -1))
		if value := e.function.Value(starts[i]); value > highest {
			likeliest, highest = i, value
		}
	}
	starts[0], starts[likeliest] = starts[likeliest], starts[0]
	if best = e.problem.Maximize(starts[0]); e.clearCut(best) {
		return best, 0
	}
	for _, g := range otherGuesses {
		starts = append(starts, e.start(base, g, -1))
	}
	if lags := max(e.P, e.Q); lags > 1 { // each lag may carry the memory alone
		for lag := range min(lags, 4) {
			starts = append(starts, e.start(base, firstGuesses[1], lag), e.start(base, otherGuesses[3], lag))
		}
	}
	highest = best.Value
	for i, start := range starts {
		if i == 0 || slices.ContainsFunc(starts[:i], func(s []float64) bool { return slices.Equal(s, start) }) {
			continue
		}
		problem := e.problem
		if best.Converged { // a climb that reaches a maximum takes far fewer steps
			problem.MaxIter = min(problem.MaxIter, 50)
		}
		r := problem.Maximize(start)
		highest = max(highest, r.Value)
		if r.Converged && !best.Converged && r.Value > best.Value-tie || r.Value > best.Value+tie && (r.Converged || !best.Converged) {
			best = r
		}
	}
	return best, highest - best.Value
}

// clearCut reports whether the data single out the maximum r so plainly that
// other starts are not worth their time. Further maxima come with several lags
// of memory, or when the gain over a constant variance is small beside what the
// largest residual alone can account for. The thresholds are empirical: they
// come from comparing both searches on simulated series, some with outliers.
func (e *estimator) clearCut(r newton.Result) bool {
	if !r.Converged || e.Q > 1 || e.Q > 0 && e.P > 1 {
		return false
	}
	gain, largest := e.function.Value(r.X)-e.function.Constant(), 0.0
	residuals, _ := e.function.Paths()
	for _, r := range residuals {
		if r*r > largest {
			largest = r * r
		}
	}
	if e.Shapes > 0 { // a t density heeds an outlier less
		return gain > 25+min(largest/8, 75)
	}
	return gain > 25+largest && largest < 10*10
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
func (e *estimator) start(base []float64, g guess, lag int) []float64 {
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
	spread(theta[e.Alpha():e.Gamma()], g.alpha, lag)
	spread(theta[e.Beta():e.Shape()], g.beta, lag)
	return theta
}

func spread(coefficients []float64, sum float64, lag int) {
	if lag < 0 || len(coefficients) == 0 {
		floats.AddConst(sum/float64(len(coefficients)), coefficients)
		return
	}
	coefficients[min(lag, len(coefficients)-1)] = sum
}
