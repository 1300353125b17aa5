// Package solve finds roots and maxima: Brent's method on a bracket, and
// safeguarded Newton-Raphson for one equation, a system, or a maximum.
//
// Every result keeps its iterations and shows them as a table. A search that
// fails returns an error that says why and where, with the iterations so far.
package solve

import (
	"fmt"
	"math"
)

// Options are the settings of a search. The zero value works.
type Options struct {
	// Tol is the relative accuracy wanted in x: a search stops once its step
	// or bracket is within Tol·(|x| + Tol), or at the rounding error of the
	// function. 0 means 1e-12.
	Tol float64
	// MaxIter limits the iterations. 0 means 500.
	MaxIter int
}

const (
	epsilon = 0x1p-52

	// stallStep is the largest Newton step, relative to the scale of x, that
	// is put down to rounding error when it brings no improvement.
	stallStep = 1e-7

	// maxHalvings limits the shortening of one step.
	maxHalvings = 100

	// armijo is the share of its predicted improvement that a step must bring.
	armijo = 1e-4
)

// The kinds of step that a history names.
const (
	stepStart     = "start"
	stepNewton    = "Newton"
	stepDamped    = "shortened"
	stepUphill    = "uphill"
	stepDescent   = "least squares"
	stepBisection = "bisection"
	stepClosing   = "closing the bracket"
	stepSecant    = "secant"
	stepQuadratic = "inverse quadratic"
)

func (o Options) withDefaults() (Options, error) {
	if !(o.Tol >= 0 && o.Tol < 1) {
		return o, fmt.Errorf("solve: Tol is %g; it must be at least 0 and below 1", o.Tol)
	}
	if o.MaxIter < 0 {
		return o, fmt.Errorf("solve: MaxIter is %d; it must not be negative", o.MaxIter)
	}
	if o.Tol == 0 {
		o.Tol = 1e-12
	}
	if o.MaxIter == 0 {
		o.MaxIter = 500
	}
	return o, nil
}

// tolerance is the absolute accuracy wanted at x.
func (o Options) tolerance(x float64) float64 {
	return max(o.Tol, 4*epsilon) * (math.Abs(x) + o.Tol)
}

// negligible reports whether every component of a step from x is within tolerance.
func (o Options) negligible(step, x []float64) bool {
	for i := range x {
		if !(math.Abs(step[i]) <= o.tolerance(x[i])) {
			return false
		}
	}
	return true
}

func (o Options) exhausted(x any) error {
	return fmt.Errorf("solve: no convergence in %d iterations; the last point was x = %g", o.MaxIter, x)
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// checkFinite names the first value that is NaN or infinite.
func checkFinite(name string, values []float64) error {
	for i, v := range values {
		if !finite(v) {
			return fmt.Errorf("solve: %s is %g at index %d", name, v, i)
		}
	}
	return nil
}
