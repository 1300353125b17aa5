package solve

import (
	"errors"
	"fmt"
	"math"
)

var errNoFunction = errors.New("solve: the function is nil")

// Brent returns a root of f between a and b, where f must differ in sign. It
// takes secant and inverse quadratic steps while they shrink the bracket fast
// enough, and bisects otherwise. A change of sign at a pole or a jump is an
// error.
//
//	must(solve.Brent(math.Cos, 1, 2, solve.Options{}))
func Brent(f func(float64) float64, a, b float64, opts Options) (Root, error) {
	var root Root
	opts, err := opts.withDefaults()
	if err != nil {
		return root, err
	}
	best, far, err := bracketEnds(f, a, b)
	if err != nil {
		return root, err
	}
	root.visit(best.x, best.f, stepStart)

	// The root lies between best and far; previous is the best point before this one.
	previous, size := far, math.Abs(far.f)
	step := best.x - far.x
	stepBefore := step
	for {
		tol, half := opts.tolerance(best.x)/2, far.x/2-best.x/2
		if best.f == 0 || math.Abs(half) <= tol {
			root.X, root.Residual = best.x, best.f
			return root, confirmCrossing(f, best, far, size)
		}
		if root.Iterations == opts.MaxIter {
			return root, opts.exhausted(best.x)
		}

		trial, kind := interpolate(previous, best, far)
		inside := trial/half >= 0 && math.Abs(trial) < 1.5*math.Abs(half)-tol/2
		shrinking := math.Abs(stepBefore) >= tol && math.Abs(trial) < math.Abs(stepBefore)/2
		if inside && shrinking && math.Abs(best.f) < math.Abs(previous.f) {
			step, stepBefore = trial, step
		} else {
			step, stepBefore, kind = half, half, stepBisection
		}

		if math.Abs(step) < tol {
			kind = stepClosing
		}
		previous = best
		best.x += math.Copysign(max(math.Abs(step), tol), half)
		best.f = f(best.x)
		root.visit(best.x, best.f, kind)
		if math.IsNaN(best.f) {
			return root, fmt.Errorf("solve: f(%g) is NaN", best.x)
		}
		if !best.opposes(far) {
			far = previous
			step = best.x - far.x
			stepBefore = step
		}
		if math.Abs(far.f) < math.Abs(best.f) {
			previous, best, far = best, far, best
		}
	}
}

// bracketEnds evaluates and checks the ends, and returns that with the smaller |f| first.
func bracketEnds(f func(float64) float64, a, b float64) (best, far sample, err error) {
	if f == nil {
		return best, far, errNoFunction
	}
	if !finite(a) || !finite(b) {
		return best, far, fmt.Errorf("solve: the bracket [%g, %g] must be finite", a, b)
	}
	best, far = sample{a, f(a)}, sample{b, f(b)}
	if math.IsNaN(best.f) || math.IsNaN(far.f) || best.f != 0 && far.f != 0 && !best.opposes(far) {
		return best, far, fmt.Errorf("solve: f(%g) = %g and f(%g) = %g do not differ in sign, so they bracket no root", a, best.f, b, far.f)
	}
	if math.Abs(far.f) < math.Abs(best.f) {
		best, far = far, best
	}
	return best, far, nil
}

// interpolate returns the step from b to the zero of the polynomial x(f)
// through the three samples, or through two if a and c coincide.
func interpolate(a, b, c sample) (step float64, kind string) {
	slope := (a.x - b.x) / (a.f - b.f)
	if a.x == c.x {
		return -b.f * slope, stepSecant
	}
	curvature := ((c.x-a.x)/(c.f-a.f) - slope) / (c.f - b.f)
	return -b.f * (slope - a.f*curvature), stepQuadratic
}
