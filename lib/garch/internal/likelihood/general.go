package likelihood

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/quantcell/quantcell/lib/garch/internal/newton"
)

// A driver is a series that the recursion multiplies by a coefficient, with its
// derivatives by the state and the residual of its own time. Nil means zero.
type driver struct {
	value                 []float64 // begins with the presample, one value for each lag
	share                 float64   // the presample value over the presample state
	dx, de, dxx, dxe, dee []float64
}

// A term is the coefficient at index, times a driver, lag steps earlier.
type term struct {
	*driver
	index, lag int
}

// A recursion is a variance model.
type recursion interface {
	// filter fills the drivers' values and the precisions, and returns Σ ln v.
	filter() float64
	// differentiate fills the drivers' derivatives.
	differentiate()
	// kinks returns the nearest points at which the drivers are not smooth.
	kinks() []newton.Kink
}

// general is the Function of any Layout.
type general struct {
	*arena
	Layout
	n, lags   int
	returns   []float64
	fixed     float64 // the presample variance, or 0
	recursion recursion
	density   density
	size      driver // multiplies α
	sign      driver // multiplies γ
	state     driver // multiplies β
	terms     []term

	theta          []float64
	differentiated []float64 // the point of the tangents and the weights, if any
	presample      float64
	e              []float64
	precision      []float64   // 1/v
	slopes         [][]float64 // ∂e/∂θ for the mean's parameters
	tangents       [][]float64 // ∂x/∂θ for the mean's and the recursion's
	sources        [][]float64 // what each tangent gains at t, before feedback
	carry          [][]float64 // carry[l][t] = ∂x(t+l+1)/∂x(t)
	adjoint        []float64   // ∂L/∂x(t) through all later times, then lags zeros
	weights        weights
	ones           []float64
	sums           []float64
	start          []float64 // ∂(presample variance)/∂θ for the mean's parameters
}

func newGeneral(layout Layout, returns []float64, presample float64) *general {
	n, lags, k := len(returns)-layout.AR, max(layout.P, layout.Q), layout.Len()
	a := arenas.Get().(*arena)
	f := &general{
		arena: a, Layout: layout, n: n, lags: lags, returns: returns[layout.AR:], fixed: presample,
		theta: make([]float64, k), sums: make([]float64, k), start: make([]float64, layout.Omega()),
		e: a.vector(n, 0), precision: a.vector(n, 0), ones: a.vector(n, 1), adjoint: a.vector(n+lags, 0),
		tangents: a.vectors(layout.Shape(), n),
	}
	if layout.Intercept {
		f.slopes = append(f.slopes, a.vector(n, -1))
	}
	for lag := 1; lag <= layout.AR; lag++ {
		f.slopes = append(f.slopes, floats.ScaleTo(a.vector(n, 0), -1, returns[layout.AR-lag:][:n]))
	}
	f.sources = append(append(f.sources, f.tangents[:layout.Omega()]...), f.ones)
	f.state.dx, f.state.share = f.ones, 1
	for i, d := range []*driver{&f.size, &f.sign, &f.state} {
		d.value = a.vector(lags+n, 0)
		for lag := 1; lag <= [...]int{layout.P, layout.O, layout.Q}[i]; lag++ {
			f.terms = append(f.terms, term{d, len(f.sources), lag})
			f.sources = append(f.sources, d.value[lags-lag:][:n])
		}
	}
	f.weights = newWeights(f)
	if layout.Log {
		f.recursion, f.carry = newExponential(f), a.vectors(lags, n)
	} else {
		f.recursion, f.carry = newQuadratic(f), a.vectors(layout.Q, n)
	}
	if f.density = (gaussian{f}); layout.Shapes > 0 {
		f.density = newStudent(f)
	}
	return f
}

// Value implements Function.
func (f *general) Value(theta []float64) float64 {
	copy(f.theta, theta)
	copy(f.e, f.returns)
	for i, slope := range f.slopes {
		floats.AddScaled(f.e, theta[i], slope)
	}
	if f.presample = f.fixed; f.fixed == 0 {
		f.presample = floats.Dot(f.e, f.e) / float64(f.n)
	}
	x, _, _ := f.link(f.presample)
	for _, m := range f.terms {
		m.value[f.lags-m.lag] = m.share * x
	}
	sumLogV := f.recursion.filter()
	return defined(f.density.value() - sumLogV/2)
}

// link returns the state of the variance v, and its two derivatives by v.
func (f *general) link(v float64) (x, first, second float64) {
	if f.Log {
		return math.Log(v), 1 / v, -1 / (v * v)
	}
	return v, 1, 0
}

// Derivatives implements Function.
func (f *general) Derivatives(grad, hess []float64) []newton.Kink {
	clear(grad)
	clear(hess)
	h, w := square{len(grad), hess}, &f.weights
	f.differentiate(grad, h)
	feedBack(f.adjoint, w.x, f.carry)

	// The drivers' own curvature acts like more of the density's.
	for _, m := range f.terms {
		c, later := f.theta[m.index], f.adjoint[m.lag:]
		addProduct(w.xx, c, later, m.dxx)
		if len(f.slopes) > 0 {
			addProduct(w.xe, c, later, m.dxe)
			addProduct(w.ee, c, later, m.dee)
		}
	}
	weightedSums(grad, w.x, f.ones, f.tangents)
	for i, tangent := range f.tangents {
		for j, sum := range weightedSums(f.sums, w.xx, tangent, f.tangents[i:]) {
			h.add(i, i+j, sum)
		}
	}
	for i, slope := range f.slopes {
		grad[i] += floats.Dot(w.e, slope)
		for j, sum := range weightedSums(f.sums, w.xe, slope, f.tangents) {
			h.addBoth(i, j, sum)
		}
		for j, sum := range weightedSums(f.sums, w.ee, slope, f.slopes[i:]) {
			h.add(i, i+j, sum)
		}
	}
	for _, m := range f.terms {
		later := f.adjoint[m.lag:][:f.n]
		f.addRow(h, m.index, later, later, m.dx, m.de)
	}
	for s := range f.Shapes {
		f.addRow(h, f.Shape()+s, w.xShape[s], w.eShape[s], f.ones, f.ones)
	}
	f.addPresampleCurvature(h)
	h.mirror()
	return f.recursion.kinks()
}

// differentiate fills the derivatives of every stage, and the shape parameters'
// own part of grad and h.
func (f *general) differentiate(grad []float64, h square) {
	f.recursion.differentiate()
	f.density.differentiate(grad[f.Shape():], h)
	f.runTangents()
	f.differentiated = append(f.differentiated[:0], f.theta...)
}

// runTangents fills the carries and the tangents.
func (f *general) runTangents() {
	for _, c := range f.carry {
		clear(c)
	}
	for _, m := range f.terms {
		if m.dx != nil {
			floats.AddScaled(f.carry[m.lag-1], f.theta[m.index], m.dx)
		}
	}
	_, first, _ := f.link(f.presample)
	for i, slope := range f.slopes {
		if f.fixed == 0 {
			f.start[i] = 2 * floats.Dot(f.e, slope) / float64(f.n)
		}
		source := f.sources[i]
		clear(source)
		for _, m := range f.terms {
			c := f.theta[m.index]
			addProduct(source[m.lag:], c, m.de, slope)
			floats.AddConst(c*m.share*first*f.start[i], source[:m.lag])
		}
	}
	feedForward(f.tangents, f.sources, f.carry)
}

// addRow adds Σ (ax·bx·∂x/∂θ + ae·be·∂e/∂θ) to row i of h and to column i.
func (f *general) addRow(h square, i int, ax, ae, bx, be []float64) {
	if bx != nil {
		for j, sum := range weightedSums(f.sums, ax, bx, f.tangents) {
			h.addBoth(i, j, sum)
		}
	}
	if be != nil {
		for j, sum := range weightedSums(f.sums, ae, be, f.slopes) {
			h.addBoth(i, j, sum)
		}
	}
}

// addPresampleCurvature adds what the Hessian owes to a presample value that
// moves with the mean.
func (f *general) addPresampleCurvature(h square) {
	if f.fixed != 0 {
		return
	}
	_, first, second := f.link(f.presample)
	adjoint := 0.0 // of the presample state
	for _, m := range f.terms {
		reach := m.share * floats.Sum(f.adjoint[:m.lag])
		adjoint += f.theta[m.index] * reach
		for i, d := range f.start {
			h.add(i, m.index, reach*first*d)
		}
	}
	for i, a := range f.slopes {
		for j := i; j < len(f.slopes); j++ {
			bend := 2 * floats.Dot(a, f.slopes[j]) / float64(f.n)
			h.add(i, j, adjoint*(first*bend+second*f.start[i]*f.start[j]))
		}
	}
}

// Outer implements Function. It turns the tangents into the scores.
func (f *general) Outer(outer []float64) {
	// The last step of a search is too short to change the scores.
	if len(f.differentiated) == 0 || floats.Distance(f.differentiated, f.theta, 1) > 1e-10 {
		f.differentiate(make([]float64, len(f.theta)), square{len(f.theta), outer})
	}
	f.differentiated = f.differentiated[:0]
	for i, tangent := range f.tangents {
		floats.Mul(tangent, f.weights.x)
		if i < len(f.slopes) {
			addProduct(tangent, 1, f.weights.e, f.slopes[i])
		}
	}
	scores := append(f.tangents[:len(f.tangents):len(f.tangents)], f.density.shapeScores()...)
	for i, score := range scores {
		weightedSums(outer[i*len(scores)+i:], score, f.ones, scores[i:])
	}
	square{len(scores), outer}.mirror()
}

// Constant implements Function.
func (f *general) Constant() float64 { return f.density.constant() }

// Paths implements Function.
func (f *general) Paths() (residuals, variances []float64) {
	return f.e, floats.DivTo(f.weights.xx, f.ones, f.precision)
}
