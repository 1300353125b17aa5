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
	adjoint                []float64 // ends in a zero
}

func newPlain(layout Layout, returns []float64, presample float64) *plain {
	a, n := arenas.Get().(*arena), len(returns)
	f := &plain{
		arena: a, returns: returns, fixed: presample, skip: 1 - layout.Omega(), mean: floats.Sum(returns) / float64(n),
		v: a.vector(n, 0), precision: a.vector(n, 0), adjoint: a.vector(n+1, 0),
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
	f.forward(&h)
	copy(grad, g[f.skip:])
	f.store(hess, &h)
	return nil
}

// backward runs the adjoint. It sets the gradient, and the terms of the Hessian
// that need no tangent.
func (f *plain) backward(g *[4]float64, h *[4][4]float64) {
	n, mu, beta := len(f.returns), f.mu, f.beta
	returns, v, precision, adjoint := f.returns, f.v[:n], f.precision[:n], f.adjoint[:n]
	// later is twice the adjoint of the next variance.
	var later, sum, byE, bySquare, byV, pulls, precisions float64
	for t := n - 1; t >= 0; t-- {
		e, p := returns[t]-mu, precision[t]
		pull := e * p
		weighted := later * e
		sum, byE, bySquare, byV = sum+later, byE+weighted, bySquare+weighted*e, byV+later*v[t]
		pulls, precisions = pulls+pull, precisions+p
		later = (pull*pull - p) + beta*later
		adjoint[t] = later
	}
	first, second := f.presampleSlopes()
	start, persistence := later/2, f.alpha+beta
	*g = [4]float64{
		pulls - f.alpha*byE + start*persistence*first, sum/2 + start,
		bySquare/2 + start*f.presample, byV/2 + start*f.presample,
	}
	h[0] = [4]float64{f.alpha*sum - precisions + start*persistence*second, 0, start*first - byE, start * first}
}

// forward runs the tangents, and adds the terms of the Hessian that need them.
// The sums are split over two loops, each of which fits the registers.
func (f *plain) forward(h *[4][4]float64) {
	n, mu, beta := len(f.returns), f.mu, f.beta
	v, precision, next := f.v[:n], f.precision[:n], f.adjoint[1:][:n]
	first, _ := f.presampleSlopes()
	dMu, dOmega, dAlpha, dBeta := (f.alpha+beta)*first, 1.0, f.presample, f.presample
	var oo, oa, ob, aa, ab, bb, mm, mo, ma, mb float64
	news := -2 * f.alpha
	for t, r := range f.returns {
		e, p := r-mu, precision[t]
		pull := e * p
		curve, cross, later := (0.5*p-pull*pull)*p, pull*p, 0.5*next[t]
		w := curve*dMu - cross
		mm, mo, ma, mb = mm+(w-cross)*dMu, mo+w*dOmega, ma+w*dAlpha, mb+w*dBeta+later*dMu
		w = curve*dBeta + later
		ob, ab, bb = ob+w*dOmega, ab+w*dAlpha, bb+(w+later)*dBeta
		w = curve * dOmega
		oo, oa, aa = oo+w*dOmega, oa+w*dAlpha, aa+curve*dAlpha*dAlpha
		dMu, dOmega, dAlpha, dBeta = news*e+beta*dMu, 1+beta*dOmega, e*e+beta*dAlpha, v[t]+beta*dBeta
	}
	h[0] = [4]float64{h[0][0] + mm, mo, h[0][2] + ma, h[0][3] + mb}
	h[1][1], h[1][2], h[1][3], h[2][2], h[2][3], h[3][3] = oo, oa, ob, aa, ab, bb
}

// Outer implements Function.
func (f *plain) Outer(outer []float64) {
	n, mu, beta := len(f.returns), f.mu, f.beta
	v, precision := f.v[:n], f.precision[:n]
	first, _ := f.presampleSlopes()
	dMu, dOmega, dAlpha, dBeta := (f.alpha+beta)*first, 1.0, f.presample, f.presample
	var h [4][4]float64
	news := -2 * f.alpha
	for t, r := range f.returns {
		e, p := r-mu, precision[t]
		pull := e * p
		w := 0.5 * (pull*pull - p)
		m, o, a, b := w*dMu+pull, w*dOmega, w*dAlpha, w*dBeta
		h[0][0], h[0][1], h[0][2], h[0][3] = h[0][0]+m*m, h[0][1]+m*o, h[0][2]+m*a, h[0][3]+m*b
		h[1][1], h[1][2], h[1][3] = h[1][1]+o*o, h[1][2]+o*a, h[1][3]+o*b
		h[2][2], h[2][3], h[3][3] = h[2][2]+a*a, h[2][3]+a*b, h[3][3]+b*b
		dMu, dOmega, dAlpha, dBeta = news*e+beta*dMu, 1+beta*dOmega, e*e+beta*dAlpha, v[t]+beta*dBeta
	}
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

// Paths implements Function.
func (f *plain) Paths() (residuals, variances []float64) {
	residuals = f.adjoint[:len(f.returns)]
	for t, r := range f.returns {
		residuals[t] = r - f.mu
	}
	return residuals, f.v
}
