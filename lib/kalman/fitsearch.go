package kalman

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/quantcell/quantcell/lib/report"
	"github.com/quantcell/quantcell/lib/solve"
)

// A summit is where the search for the variances ended.
type summit struct {
	variances, stdErrs []float64
	idle               []int // the variances that have no effect
	iterations         int
	converged          bool
}

const (
	maxDecades = 40   // that one scan moves a variance
	clearGain  = 0.05 // in log-likelihood; less is left to Newton-Raphson
	maxRounds  = 5
)

// maximise alternates scans and Newton-Raphson until a scan finds nothing better.
func (l *likelihood) maximise(start []float64) summit {
	const task = "Fitting noise variances"
	defer report.Progress(l.ctx, task, maxRounds, maxRounds)
	var top summit
	variances, iterations := slices.Clone(start), 0
	l.scan(variances)
	for round := range maxRounds {
		report.Progress(l.ctx, task, round, maxRounds)
		top = l.climb(variances)
		iterations += top.iterations
		top.iterations = iterations
		if variances = slices.Clone(top.variances); !l.scan(variances) {
			l.roundToZero(&top)
			return top
		}
	}
	top.converged = false
	return top
}

// scan multiplies the variances by powers of ten, all together and one at a
// time, while that clearly helps. It reports whether it moved any.
func (l *likelihood) scan(variances []float64) (moved bool) {
	best := l.at(variances)
	for range maxRounds {
		before := best
		for which := -1; which < len(variances); which++ {
			best = l.walk(variances, which, 10, best)
			best = l.walk(variances, which, 0.1, best)
		}
		if best == before {
			break
		}
		moved = true
	}
	return moved
}

// walk multiplies one variance, or all if which is -1, by factor again and
// again. It crosses the plateau of a variance too small to matter, keeps the
// best point in variances, and returns the log-likelihood there.
func (l *likelihood) walk(variances []float64, which int, factor, best float64) float64 {
	trial, previous := slices.Clone(variances), best
	for range maxDecades {
		for i := range trial {
			if which == i || which < 0 {
				trial[i] *= factor
			}
		}
		value := l.at(trial)
		if value > best+clearGain {
			best = value
			copy(variances, trial)
		}
		if value < best-10 || factor < 1 && math.Abs(value-previous) < 1e-3 {
			break
		}
		previous = value
	}
	return best
}

// unit returns a size of variance i at which it clearly matters, or 0 if there is none.
func (l *likelihood) unit(variances []float64, i int, here float64) float64 {
	trial := slices.Clone(variances)
	for range maxDecades {
		if trial[i] *= 10; math.Abs(l.at(trial)-here) > 1 {
			return trial[i] / 10
		}
	}
	return 0
}

// climb runs Newton-Raphson on standard deviations, each in a unit of its own.
// Unlike logarithms they make a variance of zero an ordinary maximum.
func (l *likelihood) climb(start []float64) summit {
	top := summit{variances: start, stdErrs: slices.Repeat([]float64{math.NaN()}, len(start)), converged: true}
	var active []int
	var units []float64
	here := l.at(start)
	for i := range start {
		if unit := l.unit(start, i, here); unit > 0 {
			active, units = append(active, i), append(units, unit)
		} else {
			top.idle = append(top.idle, i)
		}
	}
	if len(active) == 0 {
		return top
	}
	// The search starts from ones, which tells the solver the scale.
	variancesAt := func(x []float64) []float64 {
		variances := slices.Clone(start)
		for k, i := range active {
			stdDev := math.Sqrt(start[i]/units[k]) + x[k] - 1
			variances[i] = units[k] * max(stdDev*stdDev, epsilon*epsilon) // from zero no scan could return
		}
		return variances
	}
	s := surface(func(x []float64) float64 { return l.at(variancesAt(x)) })
	// Rounding often ends the solver's line search at the very top, so its error
	// is not the verdict: the Newton step from its last point is.
	found, _ := solve.Maximize(solve.Objective{F: s, Gradient: s.gradient, Hessian: s.hessian},
		slices.Repeat([]float64{1}, len(active)), solve.Options{Tol: 1e-7, MaxIter: 100})
	top.converged = false
	if found.X == nil {
		return top
	}
	top.variances, top.iterations = variancesAt(found.X), found.Iterations
	cov := covarianceAtMaximum(s.fineHessian(found.X))
	if cov == nil {
		return top
	}
	gradient := mat.NewVecDense(len(active), s.gradient(found.X))
	if top.converged = mat.Inner(gradient, cov, gradient) < 1e-6; top.converged { // within 0.001 standard errors
		for k, i := range active {
			top.stdErrs[i] = 2 * math.Sqrt(units[k]) * math.Sqrt(top.variances[i]*cov.At(k, k))
		}
	}
	return top
}

// roundToZero makes exactly zero each variance that is as good there.
func (l *likelihood) roundToZero(top *summit) {
	best := l.at(top.variances)
	for i := range top.variances {
		trial := slices.Clone(top.variances)
		trial[i] = 0
		if !slices.Contains(top.idle, i) && l.at(trial) >= best-1e-7 {
			top.variances[i], top.stdErrs[i] = 0, math.NaN()
		}
	}
}

// A surface is a function of variables of order one. Its differences take wide
// steps, because numerical Jacobians leave far more than rounding noise in it.
type surface func(x []float64) float64

const surfaceStep = 1e-3

// moved returns the surface at x moved by so many steps along i and along j.
func (s surface) moved(x []float64, i int, stepsI float64, j int, stepsJ float64) float64 {
	y := slices.Clone(x)
	y[i] += stepsI * surfaceStep
	y[j] += stepsJ * surfaceStep
	return s(y)
}

func (s surface) gradient(x []float64) []float64 {
	g := make([]float64, len(x))
	for i := range x {
		rise := func(steps float64) float64 { return s.moved(x, i, steps, i, 0) - s.moved(x, i, -steps, i, 0) }
		g[i] = (8*rise(1) - rise(2)) / (12 * surfaceStep)
	}
	return g
}

func (s surface) hessian(x []float64) [][]float64 { return s.secondDifferences(x, 1) }

// fineHessian removes the steps' leading error by Richardson extrapolation.
func (s surface) fineHessian(x []float64) [][]float64 {
	h, wide := s.secondDifferences(x, 1), s.secondDifferences(x, 2)
	for i, row := range h {
		for j := range row {
			row[j] += (row[j] - wide[i][j]) / 3
		}
	}
	return h
}

func (s surface) secondDifferences(x []float64, steps float64) [][]float64 {
	h := newMatrix(len(x), len(x))
	for i := range x {
		for j := 0; j <= i; j++ {
			twist := s.moved(x, i, steps, j, steps) - s.moved(x, i, steps, j, -steps) - s.moved(x, i, -steps, j, steps) + s.moved(x, i, -steps, j, -steps)
			h[i][j] = twist / (4 * steps * steps * surfaceStep * surfaceStep)
			h[j][i] = h[i][j]
		}
	}
	return h
}
