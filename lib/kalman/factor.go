package kalman

import (
	"fmt"
	"math"
)

// A factor is a covariance in the form L·D·Lᵀ, with L unit lower triangular and
// D diagonal and not negative. The columns are packed one after another, each
// as D[j] followed by the entries of L below the diagonal.
type factor struct {
	n    int
	data []float64
}

func packedLen(n int) int { return n * (n + 1) / 2 }

func newFactor(n int) factor { return factor{n, make([]float64, packedLen(n))} }

// column returns D[j] followed by L[j+1:][j].
func (f factor) column(j int) []float64 {
	start := j*f.n - j*(j-1)/2
	return f.data[start : start+f.n-j]
}

// at returns L[i][j].
func (f factor) at(i, j int) float64 {
	switch {
	case i < j:
		return 0
	case i == j:
		return 1
	}
	return f.column(j)[i-j]
}

// covariance returns element i, j of L·D·Lᵀ.
func (f factor) covariance(i, j int) float64 {
	i, j = max(i, j), min(i, j)
	sum := 0.0
	for k := 0; k <= j; k++ {
		sum += f.at(i, k) * f.column(k)[0] * f.at(j, k)
	}
	return sum
}

func (f factor) stdDev(i int) float64 { return math.Sqrt(f.covariance(i, i)) }

// matrix returns L·D·Lᵀ, exactly symmetric.
func (f factor) matrix() [][]float64 {
	a := newMatrix(f.n, f.n)
	for i := range a {
		for j := range a {
			a[i][j] = f.covariance(i, j)
		}
	}
	return a
}

// diagonal reports whether L is the identity.
func (f factor) diagonal() bool {
	for length, data := f.n, f.data; length > 1; length, data = length-1, data[length:] {
		for _, l := range data[1:length] {
			if l != 0 {
				return false
			}
		}
	}
	return true
}

// setDiagonal makes f the factor with p's D and the identity as its L.
func (f factor) setDiagonal(p factor) {
	clear(f.data)
	for j := range f.n {
		f.column(j)[0] = p.column(j)[0]
	}
}

// addProduct adds L·v to dst.
func (f factor) addProduct(dst, v []float64) {
	for j := range f.n {
		dst[j] += v[j]
		addScaled(dst[j+1:], v[j], f.column(j)[1:])
	}
}

// mulRight replaces each row of a, which has n columns, by row·L.
func (f factor) mulRight(a []float64) {
	for ; len(a) > 0; a = a[f.n:] {
		for j := range f.n - 1 {
			a[j] += dot(f.column(j)[1:], a[j+1:])
		}
	}
}

// solve replaces the n×cols matrix a by L⁻¹·a.
func (f factor) solve(a []float64, cols int) {
	for j := range f.n - 1 {
		for i, l := range f.column(j)[1:] {
			if l != 0 {
				addScaled(a[(j+1+i)*cols:], -l, a[j*cols:(j+1)*cols])
			}
		}
	}
}

// solveRight replaces each row of a, which has n columns, by row·L⁻¹.
func (f factor) solveRight(a []float64) {
	for ; len(a) > 0; a = a[f.n:] {
		for j := f.n - 2; j >= 0; j-- {
			a[j] -= dot(f.column(j)[1:], a[j+1:])
		}
	}
}

// distance returns vᵀ·(L·D·Lᵀ)⁻¹·v over the directions that have a variance,
// and destroys v.
func (f factor) distance(v []float64) float64 {
	f.solve(v, 1)
	sum := 0.0
	for j, w := range v[:f.n] {
		if d := f.column(j)[0]; d > 0 {
			sum += w * w / d
		}
	}
	return sum
}

// factorOf checks and factorises a user's n×n covariance.
func factorOf(name string, a [][]float64, n int) (factor, error) {
	flat, err := flatten(name, a, n, n)
	if err != nil {
		return factor{}, err
	}
	f := newFactor(n)
	return f, newFactoriser(n).factorise(f, name, flat)
}

// A factoriser turns covariance matrices, singular ones too, into factors.
type factoriser struct {
	scale, rest []float64
	sum         gram
}

func newFactoriser(n int) *factoriser {
	return &factoriser{make([]float64, n), make([]float64, n*n), newGram(n, n)}
}

// Tolerances of a user's covariance, as correlations.
const (
	roundingVariance = 1e-15 // a remaining variance below this is zero
	covarianceSlack  = 1e-9  // the asymmetry or negative variance that passes for rounding
)

// factorise sets dst to the factor of a. It runs Cholesky's method with
// pivoting on the correlations, which is stable at any rank and in any units.
func (w *factoriser) factorise(dst factor, name string, a []float64) error {
	if err := w.correlate(name, a); err != nil {
		return err
	}
	n, rest := dst.n, w.rest
	w.sum.reset(n, n)
	for j := range n {
		p := 0
		for i := range n {
			if rest[i*n+i] > rest[p*n+p] {
				p = i
			}
		}
		pivot, pivotRow := rest[p*n+p], rest[p*n:(p+1)*n]
		if pivot <= roundingVariance {
			break
		}
		w.sum.weight[j] = pivot * a[p*n+p]
		for i := range n {
			l := pivotRow[i] / pivot
			w.sum.row(i)[j] = l * w.scale[i] / w.scale[p]
			if i != p {
				addScaled(rest[i*n:], -l, pivotRow)
			}
		}
		clear(pivotRow)
	}
	for _, v := range rest {
		if !(math.Abs(v) <= covarianceSlack) {
			return fmt.Errorf("%s is not a covariance: it is not positive semidefinite", name)
		}
	}
	w.sum.reduce(dst, 0)
	return nil
}

// correlate sets w.scale to the standard deviations of a and w.rest to its correlations.
func (w *factoriser) correlate(name string, a []float64) error {
	n := len(w.scale)
	for i := range n {
		if a[i*n+i] < 0 {
			return fmt.Errorf("%s[%d][%d] is %g: a variance cannot be negative", name, i, i, a[i*n+i])
		}
		w.scale[i] = math.Sqrt(a[i*n+i])
		for j := 0; j <= i; j++ {
			lower, upper, scale := a[i*n+j], a[j*n+i], w.scale[i]*w.scale[j]
			if math.Abs(lower-upper) > covarianceSlack*scale {
				return fmt.Errorf("%s is not symmetric: [%d][%d] is %g and [%d][%d] is %g", name, i, j, lower, j, i, upper)
			}
			correlation := 0.0
			if lower != 0 {
				correlation = lower / scale
			}
			w.rest[i*n+j], w.rest[j*n+i] = correlation, correlation
		}
	}
	return nil
}
