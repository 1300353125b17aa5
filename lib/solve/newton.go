package solve

import (
	"fmt"
	"math"
)

// Newton returns a root of f by Newton-Raphson from x0: x ← x - f(x)/df(x).
// If df is nil, it is estimated by central differences.
//
// Two safeguards stop the iteration from running away. Until f changes sign, a
// step is halved until |f| falls, which also backs out of places where f is
// NaN. Afterwards the root stays bracketed, and bisection replaces any step
// that would leave the bracket or shrink too slowly.
//
//	f := func(x float64) float64 { return x*x - 2 }
//	must(solve.Newton(f, nil, 1, solve.Options{}))
func Newton(f, df func(float64) float64, x0 float64, opts Options) (Root, error) {
	var root Root
	opts, err := opts.withDefaults()
	if err != nil {
		return root, err
	}
	if f == nil {
		return root, errNoFunction
	}
	at := sample{x0, f(x0)}
	if !finite(at.x) || !finite(at.f) {
		return root, fmt.Errorf("solve: the start must be finite, but f(%g) is %g", at.x, at.f)
	}
	vector := func(x []float64) []float64 { return []float64{f(x[0])} }
	scale := scaleOf(vector, []float64{x0}, []float64{at.f})
	if df == nil {
		jacobian := scale.rootJacobian(vector)
		df = func(x float64) float64 { return jacobian([]float64{x})[0][0] }
	}
	root.visit(at.x, at.f, stepStart)

	lastStep, size := 0.0, math.Abs(at.f)
	for at.f != 0 {
		if root.Iterations == opts.MaxIter {
			return root, opts.exhausted(at.x)
		}
		slope := df(at.x)
		step := -at.f / slope
		if !finite(step) || !finite(slope) {
			return root, fmt.Errorf("solve: the derivative is %g at x = %g, where f is %g; start elsewhere, or give Brent a bracket", slope, at.x, at.f)
		}
		next, kind, ok := shortenUntilBetter(f, at, step)
		if !ok {
			if math.Abs(step) <= stallStep*scale.at(0, at.x) && nearZero(f, at, stallStep*scale.at(0, at.x)) {
				return root, nil
			}
			return root, fmt.Errorf("solve: no step from x = %g brings f = %g nearer zero: there is no root nearby, or the derivative is wrong", at.x, at.f)
		}
		root.visit(next.x, next.f, kind)
		if next.f != 0 && next.opposes(at) {
			err := newtonInBracket(f, df, next, at, size, opts, &root)
			return root, err
		}
		// Steps are also small beside a pole, but there they grow.
		if math.Abs(step) <= min(opts.tolerance(next.x), lastStep) && nearZero(f, next, opts.tolerance(next.x)) {
			return root, nil
		}
		at, lastStep = next, math.Abs(step)
	}
	root.warnIfFlat(f)
	return root, nil
}

// nearZero reports whether f is smaller at a point than its own change over a
// few times reach. Unlike the Newton step, this does not trust the derivative.
func nearZero(f func(float64) float64, at sample, reach float64) bool {
	changes := func(x float64) bool { return math.Abs(f(x)-at.f) >= math.Abs(at.f) }
	return changes(at.x+4*reach) || changes(at.x-4*reach)
}

// shortenUntilBetter halves a step until |f| falls or f changes sign.
func shortenUntilBetter(f func(float64) float64, at sample, step float64) (next sample, kind string, ok bool) {
	for kind = stepNewton; at.x+step != at.x; kind, step = stepDamped, step/2 {
		next = sample{at.x + step, f(at.x + step)}
		if finite(next.x) && finite(next.f) && (math.Abs(next.f) < math.Abs(at.f) || next.opposes(at)) {
			return next, kind, true
		}
	}
	return at, kind, false
}

// newtonInBracket continues the search for a root that lies between at and far.
func newtonInBracket(f, df func(float64) float64, at, far sample, size float64, opts Options, root *Root) error {
	lastStep := 2 * math.Abs(far.x-at.x)
	for at.f != 0 {
		if math.Abs(far.f) < math.Abs(at.f) {
			at, far = far, at
		}
		tol := opts.tolerance(at.x)
		if math.Abs(far.x-at.x) <= tol {
			root.X, root.Residual = at.x, at.f
			return confirmCrossing(f, at, far, size)
		}
		if root.Iterations == opts.MaxIter {
			return opts.exhausted(at.x)
		}
		step, kind := -at.f/df(at.x), stepNewton
		if share := step / (far.x - at.x); !(share > 0 && share < 1 && math.Abs(step) <= lastStep/2) {
			step, kind = far.x/2-at.x/2, stepBisection
		}
		next := sample{at.x + step, f(at.x + step)}
		root.visit(next.x, next.f, kind)
		if math.IsNaN(next.f) {
			return fmt.Errorf("solve: f(%g) is NaN", next.x)
		}
		if kind == stepNewton && math.Abs(step) <= tol && nearZero(f, next, tol) {
			return nil
		}
		if next.opposes(at) {
			far = at
		}
		at, lastStep = next, math.Abs(step)
	}
	return nil
}
