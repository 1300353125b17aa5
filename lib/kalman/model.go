// Package kalman estimates a hidden state from noisy measurements: the linear,
// extended, iterated and unscented Kalman filters, the Rauch-Tung-Striebel
// smoother, and noise variances by maximum likelihood.
//
// Describe the system in a [Model], then filter a series with [Run], smooth it
// with [Smooth], or take one step at a time with [New]. Covariances are carried
// in the square-root form P = L·D·Lᵀ, so rounding cannot make a variance negative.
package kalman

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Model is a system of n states x, seen through m measurements z and driven
// by optional inputs u:
//
//	x(k) = f(x(k-1), u(k)) + w,   w ~ N(0, Q)
//	z(k) = h(x(k), u(k)) + v,     v ~ N(0, R)
//
// Each of f and h is a matrix or a function, and is the identity if neither is
// given. Matrices are slices of rows. Q and R are per step, in the squared units
// of x and z. A function writes its result into its first argument, and must
// give the same result whenever it is given the same x and u.
//
//	model := kalman.Model{
//		X0: []float64{1}, P0: kalman.Diag(1), Q: kalman.Diag(1), R: kalman.Diag(1),
//		F:       [][]float64{{2}},
//		Measure: func(z, x, u []float64) { z[0] = x[0] * x[0] },
//	}
type Model struct {
	X0 []float64   // the state before the first prediction; its length is n
	P0 [][]float64 // the covariance of X0, n×n
	Q  [][]float64 // the covariance of the process noise, n×n; nil means none
	R  [][]float64 // the covariance of the measurement noise; its size is m×m

	F [][]float64 // a linear transition f = F·x + B·u, n×n
	B [][]float64 // the effect of the inputs, n×len(u); optional
	H [][]float64 // a linear measurement h = H·x, m×n

	Transition func(next, x, u []float64) // f, in place of F and B
	Measure    func(z, x, u []float64)    // h, in place of H

	// The Jacobians set J[i][j] to the derivative of result i by x[j]; J arrives
	// as zeros. Where one is nil, central differences stand in for it.
	TransitionJacobian func(J [][]float64, x, u []float64)
	MeasureJacobian    func(J [][]float64, x, u []float64)

	// AdjustQ and AdjustR are for noise that varies. Each is given a fresh copy
	// of its matrix to change, and the state before the prediction or update.
	AdjustQ func(Q [][]float64, x, u []float64)
	AdjustR func(R [][]float64, x, u []float64)

	// Constrain, if set, moves an updated or smoothed state into its valid
	// range, in place. The covariance is left as it is.
	Constrain func(x []float64)
}

// A Method says how the filter treats a model's functions. Matrices are treated
// exactly, so on a linear model every method is the linear Kalman filter.
type Method int

// The methods.
const (
	Extended  Method = iota // linearise at the current state
	Iterated                // as Extended, but linearise h again at each updated state until it settles
	Unscented               // pass 2n+1 sigma points through the functions; uses no Jacobian
)

// String returns the method's name in lower case.
func (m Method) String() string {
	if m < Extended || m > Unscented {
		return fmt.Sprintf("Method(%d)", int(m))
	}
	return [...]string{"extended", "iterated", "unscented"}[m]
}

// Options are a filter's settings. The zero value is the extended filter with
// no inputs.
type Options struct {
	Method Method

	// Inputs holds u(k), one row for each row of measurements. It is for calls
	// that take a series; a Filter takes its inputs in Predict.
	Inputs [][]float64

	// The iterated filter stops when a pass moves each state by less than Tol
	// standard deviations (0 means 1e-8), or after MaxIter passes (0 means 50).
	Tol     float64
	MaxIter int

	// The unscented filter's sigma points lie Alpha·√(n+Kappa) standard
	// deviations from the mean, and Beta is added to the centre's covariance
	// weight. If all three are zero they are 1, 2 and 0.
	Alpha, Beta, Kappa float64
}

// Diag returns the square matrix with the given diagonal and zeros elsewhere.
//
//	kalman.Diag(1e6, 1e6)
func Diag(values ...float64) [][]float64 {
	a := newMatrix(len(values), len(values))
	for i, v := range values {
		a[i][i] = v
	}
	return a
}

// Rows turns series into the rows that Run takes: row k holds element k of each.
// Series of unequal length give rows of unequal length, which Run refuses.
//
//	kalman.Rows(dataset.Nile().Values)
func Rows(series ...[]float64) [][]float64 {
	steps, total := 0, 0
	for _, s := range series {
		steps, total = max(steps, len(s)), total+len(s)
	}
	rows, flat := make([][]float64, steps), make([]float64, 0, total)
	for k := range rows {
		start := len(flat)
		for _, s := range series {
			if k < len(s) {
				flat = append(flat, s[k])
			}
		}
		rows[k] = slices.Clip(flat[start:])
	}
	return rows
}

// check reports the first fault in the model's shape. The covariances are
// checked as they are factorised.
func (m Model) check() error {
	switch {
	case len(m.X0) == 0:
		return errors.New("X0 is empty: give the initial state")
	case len(m.P0) == 0:
		return errors.New("P0 is empty: give the covariance of X0, such as kalman.Diag(1e6)")
	case len(m.R) == 0:
		return errors.New("the model's R is empty: give the covariance of the measurement noise")
	case m.Transition != nil && (m.F != nil || m.B != nil):
		return errors.New("give Transition or the matrices F and B, not both")
	case m.Measure != nil && m.H != nil:
		return errors.New("give Measure or the matrix H, not both")
	case m.TransitionJacobian != nil && m.Transition == nil:
		return errors.New("TransitionJacobian is set without Transition")
	case m.MeasureJacobian != nil && m.Measure == nil:
		return errors.New("MeasureJacobian is set without Measure")
	case m.Measure == nil && m.H == nil && len(m.R) != len(m.X0):
		return fmt.Errorf("give H or Measure: X0 has %d states and R has %d measurements", len(m.X0), len(m.R))
	}
	return checkFinite("X0", m.X0)
}

// withDefaults checks the options for a model of n states and fills them in.
func (o Options) withDefaults(n int) (Options, error) {
	sigmaSet := o.Alpha != 0 || o.Beta != 0 || o.Kappa != 0
	if !sigmaSet {
		o.Alpha, o.Beta = 1, 2
	}
	switch {
	case o.Method < Extended || o.Method > Unscented:
		return o, fmt.Errorf("unknown %v: use Extended, Iterated or Unscented", o.Method)
	case sigmaSet && o.Method != Unscented:
		return o, errors.New("the options Alpha, Beta and Kappa need Method: kalman.Unscented")
	case (o.Tol != 0 || o.MaxIter != 0) && o.Method != Iterated:
		return o, errors.New("the options Tol and MaxIter need Method: kalman.Iterated")
	case !finite(o.Tol) || o.Tol < 0 || o.MaxIter < 0:
		return o, fmt.Errorf("the option Tol is %g and MaxIter is %d: both must be finite and not negative", o.Tol, o.MaxIter)
	case !finite(o.Alpha+o.Beta+o.Kappa) || o.Alpha <= 0 || float64(n)+o.Kappa <= 0:
		return o, fmt.Errorf("sigma points need finite Alpha > 0, Beta and Kappa > -%d; got %g, %g and %g", n, o.Alpha, o.Beta, o.Kappa)
	case o.meanShiftWeight(n) < 0:
		return o, fmt.Errorf("sigma points with Beta %g and Kappa %g can give a negative variance: Beta + Alpha²·Kappa/n must not be negative", o.Beta, o.Kappa)
	}
	if o.Tol == 0 {
		o.Tol = 1e-8
	}
	if o.MaxIter == 0 {
		o.MaxIter = 50
	}
	return o, nil
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// allFinite has no branch for each value: only an exponent of all ones carries into the top bit.
func allFinite(values []float64) bool {
	var carries uint64
	for _, v := range values {
		carries |= math.Float64bits(v)<<1>>1 + 1<<52
	}
	return carries>>63 == 0
}

func checkFinite(name string, values []float64) error {
	for i, v := range values {
		if !finite(v) {
			return fmt.Errorf("%s[%d] is %g", name, i, v)
		}
	}
	return nil
}

// named puts the package's name before an error that leaves it.
func named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("kalman: %w", err)
}
