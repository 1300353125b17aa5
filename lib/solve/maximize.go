package solve

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// An Objective is a smooth function to maximise, such as a log-likelihood.
type Objective struct {
	// F returns the value. NaN or -Inf marks a point outside its domain.
	F func(x []float64) float64
	// Gradient returns ∂F/∂x[i], and Hessian ∂²F/∂x[i]∂x[j]. Central
	// differences estimate either if it is nil.
	Gradient func(x []float64) []float64
	Hessian  func(x []float64) [][]float64
}

// A Maximum is a local maximum of an Objective.
type Maximum struct {
	X          []float64
	Value      float64     // F(X)
	Gradient   []float64   // at X
	Hessian    [][]float64 // at X; for a log-likelihood, the covariance of X is -Hessian⁻¹
	Iterations int
	History    []Iterate // the start, then one entry an iteration
}

func (m *Maximum) visit(x []float64, value float64, step string) {
	m.X, m.Value, m.Iterations = x, value, len(m.History)
	m.History = append(m.History, Iterate{X: slices.Clone(x), Value: value, Step: step})
}

// valueNoise is the relative change in an objective that may be rounding error.
const valueNoise = 1e-13

// Maximize returns a local maximum by Newton-Raphson from x0: x ← x - H⁻¹·g,
// with gradient g and Hessian H.
//
// Where H is not negative definite its eigenvalues are made negative, so that
// the step points uphill, and a step is halved until F rises. It succeeds only
// where H is negative definite and F itself falls along every variable, so a
// saddle or a miscoded gradient is not reported as a maximum.
//
//	hill := solve.Objective{F: func(x []float64) float64 { return math.Log(x[0]) - x[0]/3 }}
//	must(solve.Maximize(hill, []float64{10}, solve.Options{}))
func Maximize(obj Objective, x0 []float64, opts Options) (Maximum, error) {
	var top Maximum
	opts, err := prepare(obj.F != nil, x0, opts)
	if err != nil {
		return top, err
	}
	value := obj.F(slices.Clone(x0))
	if !finite(value) {
		return top, fmt.Errorf("solve: F is %g at the start, x = %g", value, x0)
	}
	scale := scaleOf(vectorOf(obj.F), x0, []float64{value})
	obj = obj.withDerivatives(scale)
	top.visit(slices.Clone(x0), value, stepStart)

	lastSize, arrived := math.Inf(1), false
	for {
		if err := top.differentiate(obj); err != nil {
			return top, err
		}
		step, concave := top.ascent(scale)
		size := scale.relative(step, top.X)
		gain, noise := floats.Dot(top.Gradient, step), valueNoise*math.Abs(top.Value)
		stalled := gain <= noise && size >= lastSize && size <= math.Sqrt(stallStep)
		if concave && (arrived || stalled) {
			return top, top.confirm(obj, scale)
		}
		if top.Iterations == opts.MaxIter {
			return top, opts.exhausted(top.X)
		}
		// Close to the top, F is too flat to judge a step, and the gradient is trusted.
		next, share := backtrack(top.X, step, func(y []float64, share float64) bool {
			value = obj.F(y)
			trusted := concave && share == 1 && gain <= noise && value >= top.Value-noise
			return finite(value) && (trusted || value-top.Value > max(0, armijo*share*gain))
		})
		switch {
		case next == nil && concave && (size <= stallStep || gain <= noise):
			return top, top.confirm(obj, scale)
		case next == nil:
			return top, fmt.Errorf("solve: no step from x = %g raises F, yet it is no strict maximum (gradient %g): F is flat or not smooth there, the maximum is on the edge of its domain, or the gradient is wrong", top.X, top.Gradient)
		case !concave:
			top.visit(next, value, stepUphill)
		case share < 1:
			top.visit(next, value, stepDamped)
		default:
			top.visit(next, value, stepNewton)
		}
		lastSize, arrived = size, concave && opts.negligible(step, next)
	}
}

func (obj Objective) withDerivatives(s scale) Objective {
	step := fineStep
	if obj.Gradient == nil {
		obj.Gradient = func(x []float64) []float64 { return s.jacobian(vectorOf(obj.F), x, 1, fineStep)[0] }
		step = coarseStep
	}
	if obj.Hessian == nil {
		obj.Hessian = func(x []float64) [][]float64 { return s.jacobian(obj.Gradient, x, len(x), step) }
	}
	return obj
}

// differentiate sets the gradient and the symmetrised Hessian at m.X.
func (m *Maximum) differentiate(obj Objective) error {
	m.Gradient = slices.Clone(obj.Gradient(slices.Clone(m.X)))
	if err := checkVector("the gradient", m.Gradient, m.X); err != nil {
		return err
	}
	h, err := squareMatrix("the Hessian", obj.Hessian(slices.Clone(m.X)), m.X)
	if err != nil {
		return err
	}
	m.Hessian = make([][]float64, len(m.X))
	for i := range m.X {
		for j := range m.X {
			m.Hessian[i] = append(m.Hessian[i], h.At(i, j)/2+h.At(j, i)/2)
		}
	}
	return nil
}

// ascent returns an uphill step, which is Newton's if the Hessian is negative
// definite, and whether it is.
func (m *Maximum) ascent(s scale) (step []float64, concave bool) {
	// In these units the Hessian has a unit diagonal, whatever the units of x.
	n := len(m.X)
	unit := make([]float64, n)
	for i := range unit {
		if unit[i] = 1 / math.Sqrt(math.Abs(m.Hessian[i][i])); !finite(unit[i]) {
			unit[i] = s.at(i, m.X[i])
		}
	}
	curvature := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range n {
			curvature.SetSym(i, j, -m.Hessian[i][j]*unit[i]*unit[j])
		}
	}
	step = make([]float64, n)
	var eigen mat.EigenSym
	if !finite(mat.Norm(curvature, 1)) || !eigen.Factorize(curvature, true) {
		return step, false
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)

	const flat = 1e-12
	concave = true
	for k, lambda := range eigen.Values(nil) {
		direction := mat.Col(nil, k, &vectors)
		floats.Mul(direction, unit)
		length := floats.Dot(direction, m.Gradient) / max(math.Abs(lambda), flat)
		if lambda < -flat {
			// F curves upward here: move even if the slope is zero, as at a saddle.
			length = math.Copysign(max(math.Abs(length), 1e-3/s.relative(direction, m.X)), length)
		}
		floats.AddScaled(step, length, direction)
		concave = concave && lambda > flat
	}
	// Away from a concave region the quadratic model says little about distance.
	if size := s.relative(step, m.X); !concave && size > 10 {
		floats.Scale(10/size, step)
	}
	return step, concave
}

// confirm checks against F alone that m.X is a maximum along each variable. It
// looks at two distances: where the Hessian says that F has just measurably
// fallen, and a fixed one, in case the Hessian is far too large.
func (m *Maximum) confirm(obj Objective, s scale) error {
	for i, x := range m.X {
		curvature, size := -m.Hessian[i][i], s.at(i, x)
		drop := 1e-9 * max(math.Abs(m.Value), min(curvature*size*size, 1))
		beyondTop := 4 * math.Abs(m.Gradient[i]) / curvature
		fitted, fixed := max(min(math.Sqrt(2*drop/curvature), 1e-3*size), beyondTop), max(coarseStep*size, beyondTop)
		for _, side := range []float64{-fitted, fitted, -fixed, fixed} {
			y := slices.Clone(m.X)
			y[i] += side
			if obj.F(y) > m.Value+drop/10 {
				return fmt.Errorf("solve: the search ended at x = %g, but F still rises along index %d: the gradient or the Hessian does not match F", m.X, i)
			}
		}
	}
	return nil
}
