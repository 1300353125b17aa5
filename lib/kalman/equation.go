package kalman

import (
	"fmt"
	"math"
)

// An equation is one half of a model, the transition or the measurement. Every
// method reduces it to the same thing: a value, a slope and a noise.
type equation struct {
	name, jacobianName, adjustName string // for errors

	fn       func(out, x, u []float64) // nil if the equation is linear
	jacobian func(J [][]float64, x, u []float64)
	control  []float64 // B

	adjust     func(cov [][]float64, x, u []float64)
	noiseCov   []float64 // the model's Q or R, from which adjust starts
	adjusted   lentMatrix
	factoriser *factoriser

	value []float64
	slope lentMatrix // F, H or the Jacobian
	noise factor     // Q or R, and what the slope misses in an unscented filter

	given       factor       // Q or R alone; shares noise's memory unless sigma is set
	sigma       *sigmaPoints // set if the function is to be unscented
	arg         []float64    // the copy of x that a callback gets, so that it cannot harm the state
	inputs      []float64    // likewise of u
	differences differences
}

func newTransition(m Model, o Options) (*equation, error) {
	n := len(m.X0)
	e := &equation{
		name: "Transition", jacobianName: "TransitionJacobian", adjustName: "AdjustQ",
		fn: m.Transition, jacobian: m.TransitionJacobian, adjust: m.AdjustQ,
	}
	if m.Q == nil {
		m.Q = newMatrix(n, n)
	}
	err := e.setUp(n, n, "F", m.F, "Q", m.Q, o)
	if err == nil && len(m.B) > 0 {
		e.control, err = flatten("B", m.B, n, max(1, len(m.B[0])))
	}
	return e, err
}

func newMeasurement(m Model, o Options) (*equation, error) {
	e := &equation{
		name: "Measure", jacobianName: "MeasureJacobian", adjustName: "AdjustR",
		fn: m.Measure, jacobian: m.MeasureJacobian, adjust: m.AdjustR,
	}
	return e, e.setUp(len(m.R), len(m.X0), "H", m.H, "R", m.R, o)
}

func (e *equation) setUp(rows, n int, slopeName string, slope [][]float64, covName string, cov [][]float64, o Options) (err error) {
	e.value, e.arg, e.slope = make([]float64, rows), make([]float64, n), newLentMatrix(rows, n)
	e.differences = newDifferences(rows)
	if e.noiseCov, err = flatten(covName, cov, rows, rows); err != nil {
		return err
	}
	e.given, e.factoriser, e.adjusted = newFactor(rows), newFactoriser(rows), newLentMatrix(rows, rows)
	if err := e.factoriser.factorise(e.given, covName, e.noiseCov); err != nil {
		return err
	}
	e.noise = e.given
	switch {
	case slope != nil:
		e.slope.flat, err = flatten(slopeName, slope, rows, n)
	case e.fn == nil:
		e.slope.flat = identity(n)
	case o.Method == Unscented:
		e.sigma, e.noise = newSigmaPoints(rows, n, o), newFactor(rows)
	}
	return err
}

// linearise sets the value, slope and noise for a state with mean x and covariance p.
func (e *equation) linearise(x, u []float64, p factor) error {
	if e.adjust != nil {
		if err := e.adjustNoise(x, u); err != nil {
			return err
		}
	}
	if e.fn == nil {
		mulVec(e.value, e.slope.flat, x)
		if e.control != nil {
			for i := range e.value {
				e.value[i] += dot(u, e.control[i*len(u):])
			}
		}
		if !allFinite(e.value) {
			return errOverflow
		}
		return nil
	}
	if !e.evaluate(e.value, x, u) {
		return e.notFinite(e.value, x)
	}
	if e.sigma != nil {
		return e.unscented(x, u, p)
	}
	return e.differentiate(x, u, p)
}

// differentiate sets the slope to the Jacobian at x, whose value is e.value.
func (e *equation) differentiate(x, u []float64, p factor) error {
	if e.jacobian == nil {
		return e.numericalJacobian(e.slope.flat, x, u, p)
	}
	clear(e.slope.flat)
	copy(e.arg, x)
	e.jacobian(e.slope.rows, e.arg, u)
	return e.slope.reclaim(e.jacobianName)
}

func (e *equation) adjustNoise(x, u []float64) error {
	copy(e.adjusted.flat, e.noiseCov)
	copy(e.arg, x)
	e.adjust(e.adjusted.rows, e.arg, u)
	if err := e.adjusted.reclaim(e.adjustName); err != nil {
		return err
	}
	if err := e.factoriser.factorise(e.given, "its result", e.adjusted.flat); err != nil {
		return fmt.Errorf("%s: %w", e.adjustName, err)
	}
	return nil
}

// evaluate sets out to the function at x, and reports whether it is finite.
func (e *equation) evaluate(out, x, u []float64) bool {
	copy(e.arg, x)
	return e.evaluateArg(out, u)
}

// evaluateArg is evaluate at e.arg. An element that the function forgets stays NaN.
func (e *equation) evaluateArg(out, u []float64) bool {
	for i := range out {
		out[i] = unset
	}
	e.fn(out, e.arg, u)
	return allFinite(out)
}

// unsetBits is a NaN that no arithmetic makes.
const unsetBits = 0x7ff8_0000_dead_beef

var unset = math.Float64frombits(unsetBits)

// notFinite describes a result of the function at x that is not finite.
func (e *equation) notFinite(out, x []float64) error {
	for i, v := range out {
		if math.Float64bits(v) == unsetBits {
			return fmt.Errorf("%s did not set element %d of its first argument: assign to each of its %d elements", e.name, i, len(out))
		}
	}
	return fmt.Errorf("%s gave %g at the state %g", e.name, out, x)
}
