package kalman

import (
	"fmt"
	"math"
)

// differences is the work space of a numerical Jacobian; each slice has one
// element for each result of the function.
type differences struct {
	up, down []float64
	previous []float64 // the quotient at the step before
	doubt    []float64 // the estimated error of the best quotient so far
	settled  []bool
}

func newDifferences(rows int) differences {
	vector := func() []float64 { return make([]float64, rows) }
	return differences{vector(), vector(), vector(), vector(), make([]bool, rows)}
}

const (
	epsilon      = 0x1p-52
	firstStep    = 6e-6 // ∛ε, the best central step for a function of unit scale
	stepShrink   = 8
	maxShrinks   = 14
	straightBend = 1e-4 // a second difference this small beside the first leaves an error near 1e-8
	agreement    = 1e-8
)

// numericalJacobian sets dst to the Jacobian at x by central differences.
// e.value must hold the function at x.
func (e *equation) numericalJacobian(dst, x, u []float64, p factor) error {
	for j := range x {
		if !e.numericalColumn(dst, x, u, j, p.stdDev(j)) {
			return fmt.Errorf("%s is not finite on both sides of x[%d] = %g, so it has no numerical Jacobian: give %s", e.name, j, x[j], e.jacobianName)
		}
	}
	return nil
}

// numericalColumn sets column j of dst, and reports whether it could.
//
// The state's scale is unknown: it may be a daily variance of 1e-5 or a price of
// 1e5. So the first step stands only if the function is straight over it and it
// is small beside the state's standard deviation. Otherwise the step shrinks
// until two quotients agree, or rounding makes them drift apart again.
func (e *equation) numericalColumn(dst, x, u []float64, j int, stdDev float64) bool {
	d, n := &e.differences, len(x)
	for i := range e.value {
		dst[i*n+j], d.previous[i], d.doubt[i], d.settled[i] = math.NaN(), math.NaN(), math.Inf(1), false
	}
	step, open := firstStep*max(math.Abs(x[j]), 1), len(e.value)
	trustStraight := step < 1e-3*stdDev
	for shrinks := 0; open > 0 && shrinks <= maxShrinks; shrinks, step = shrinks+1, step/stepShrink {
		above, below := x[j]+step, x[j]-step
		if above == below {
			break
		}
		e.evaluateMoved(d.up, x, u, j, above)
		e.evaluateMoved(d.down, x, u, j, below)
		for i, centre := range e.value {
			rise := d.up[i] - d.down[i]
			if d.settled[i] || !finite(rise) {
				continue
			}
			quotient := rise / (above - below)
			if math.IsNaN(d.previous[i]) {
				dst[i*n+j] = quotient
				d.settled[i] = trustStraight && math.Abs(d.up[i]+d.down[i]-2*centre) <= straightBend*math.Abs(rise)
			} else {
				rounding := 2 * epsilon * math.Abs(centre) / step
				d.compare(i, &dst[i*n+j], quotient, rounding)
			}
			d.previous[i] = quotient
			if d.settled[i] {
				open--
			}
		}
	}
	for i := range e.value {
		if !finite(dst[i*n+j]) {
			return false
		}
	}
	return true
}

// compare judges result i's previous quotient by a finer one, and keeps the
// best so far in best.
func (d *differences) compare(i int, best *float64, finer, rounding float64) {
	change := math.Abs(finer - d.previous[i])
	if d.doubt[i] < 1e-3*math.Abs(*best) && change >= d.doubt[i] {
		d.settled[i] = true // they were converging, and now rounding has the upper hand
		return
	}
	*best, d.doubt[i] = d.previous[i], change
	d.settled[i] = change <= agreement*math.Abs(finer)+rounding
}

func (e *equation) evaluateMoved(out, x, u []float64, j int, to float64) {
	copy(e.arg, x)
	e.arg[j] = to
	e.evaluateArg(out, u)
}
