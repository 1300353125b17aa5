package likelihood

import (
	"gonum.org/v1/gonum/floats"

	"github.com/quantcell/quantcell/lib/garch/internal/newton"
)

// plain is the Function of GARCH(1,1) with normal errors and no AR terms. It is
// general with the stages fused, so that the tangents stay in registers. Its
// matrices are over μ, ω, α and β; a zero mean drops the first row and column.
type plain struct {
	*arena
	returns      []float64
	mean, spread float64 // of the returns; spread is the variance about the mean
	fixed        float64 // the presample variance, or 0
	skip         int     // 1 if there is no μ

	mu, omega, alpha, beta float64
	presample              float64
	v, precision           []float64
	adjoint                []float64 // twice ∂L/∂v(t), then a zero
	curve, cross           []float64 // weights for sweep
}

func newPlain(layout Layout, returns []float64, presample float64) *plain {
	a, n := arenas.Get().(*arena), len(returns)
	f := &plain{
		arena: a, returns: returns, fixed: presample, skip: 1 - layout.Omega(), mean: floats.Sum(returns) / float64(n),
		v: a.vector(n, 0), precision: a.vector(n, 0), adjoint: a.vector(n+1, 0), curve: a.vector(n, 0), cross: a.vector(n, 0),
	}
	for t, r := range returns {
		f.v[t] = r - f.mean
	}
	f.spread = floats.Dot(f.v, f.v) / float64(n)
	return f
}

// Value implements Function.
func (f *plain) Value(theta []float64) float64 {
	var full [4]float64
	copy(full[f.skip:], theta)
	mu, omega, alpha, beta := full[0], full[1], full[2], full[3]
	f.mu, f.omega, f.alpha, f.beta = mu, omega, alpha, beta
	if f.presample = f.fixed; f.fixed == 0 {
		f.presample = f.spread + (f.mean-mu)*(f.mean-mu)
	}
	n := len(f.returns)
	vs, precision := f.v[:n], f.precision[:n]
	v, squares := omega+(alpha+beta)*f.presample, 0.0
	for t, r := range f.returns {
		square, p := (r-mu)*(r-mu), 1/v
		vs[t], precision[t] = v, p
		squares += square * p
		v = (omega + alpha*square) + beta*v
	}
	return defined(-(float64(n)*logTwoPi + squares + sumLog(vs)) / 2)
}

// presampleSlopes returns the presample value's two derivatives by μ.
func (f *plain) presampleSlopes() (first, second float64) {
	if f.fixed != 0 {
		return 0, 0
	}
	return 2 * (f.mu - f.mean), 2
}

// Derivatives implements Function.
func (f *plain) Derivatives(grad, hess []float64) []newton.Kink {
	var g [4]float64
	var h [4][4]float64
	f.backward(&g, &h)
	s := f.sweep()
	s.addTo(&h)
	for i, sum := range s.later {
		h[i][3] += sum / 2
	}
	h[3][3] += s.later[3] / 2
	copy(grad, g[f.skip:])
	f.store(hess, &h)
	return nil
}

// backward runs the adjoint. It sets the gradient, the terms of the Hessian that
// need no tangent, and the weights of those that do.
func (f *plain) backward(g *[4]float64, h *[4][4]float64) {
	n, mu, beta := len(f.returns), f.mu, f.beta
	returns, v, precision, adjoint := f.returns, f.v[:n], f.precision[:n], f.adjoint[:n]
	curve, cross := f.curve[:n], f.cross[:n]
	// later is twice the adjoint of the next variance.
	var later, sum, byE, bySquare, byV, pulls float64
	for t := n - 1; t >= 0; t-- {
		e, p := returns[t]-mu, precision[t]
		weighted := later * e
		sum, byE, bySquare, byV = sum+later, byE+weighted, bySquare+weighted*e, byV+later*v[t]
		pull := e * p
		pulls, cross[t] = pulls+pull, pull*p
		pull *= pull
		curve[t] = (0.5*p - pull) * p
		later = (pull - p) + beta*later
		adjoint[t] = later
	}
	first, second := f.presampleSlopes()
	start, persistence := later/2, f.alpha+beta
	*g = [4]float64{
		pulls - f.alpha*byE + start*persistence*first, sum/2 + start,
		bySquare/2 + start*f.presample, byV/2 + start*f.presample,
	}
	h[0] = [4]float64{f.alpha*sum - floats.Sum(precision) + start*persistence*second, 0, start*first - byE, start * first}
}

// sweep runs the tangents against the weights.
func (f *plain) sweep() sweepSums {
	first, _ := f.presampleSlopes()
	s := sweep{
		returns: f.returns, v: f.v, curve: f.curve, cross: f.cross, later: f.adjoint[1:],
		mu: f.mu, news: -2 * f.alpha, beta: f.beta,
		tangent: [4]float64{(f.alpha + f.beta) * first, 1, f.presample, f.presample},
	}
	return s.run()
}

// addTo adds the curve sums to h, and takes the cross sums from μ's row and column.
func (s *sweepSums) addTo(h *[4][4]float64) {
	for i, sum := range s.cross {
		h[0][i] -= sum
		for j := i; j < 4; j++ {
			h[i][j] += s.curve[i^j][i]
		}
	}
	h[0][0] -= s.cross[0]
}

// Outer implements Function. A score is w times the tangent, plus e/v for μ.
func (f *plain) Outer(outer []float64) {
	n, mu, pulls := len(f.returns), f.mu, 0.0
	precision, curve, cross := f.precision[:n], f.curve[:n], f.cross[:n]
	for t, r := range f.returns {
		pull := (r - mu) * precision[t]
		w := 0.5 * (pull*pull - precision[t])
		curve[t], cross[t], pulls = w*w, -w*pull, pulls+pull*pull
	}
	h, s := [4][4]float64{{pulls}}, f.sweep()
	s.addTo(&h)
	f.store(outer, &h)
}

// store copies the upper triangle of h into the symmetric row-major dst.
func (f *plain) store(dst []float64, h *[4][4]float64) {
	k := 4 - f.skip
	for i, row := range h[f.skip:] {
		copy(dst[i*k:], row[f.skip:])
	}
	square{k, dst}.mirror()
}

// Constant implements Function.
func (f *plain) Constant() float64 {
	return -float64(len(f.returns)) * (logTwoPi + f.spread + (f.mean-f.mu)*(f.mean-f.mu)) / 2
}

// Paths implements Function.
func (f *plain) Paths() (residuals, variances []float64) {
	residuals = f.cross
	for t, r := range f.returns {
		residuals[t] = r - f.mu
	}
	return residuals, f.v
}
