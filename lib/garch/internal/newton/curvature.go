package newton

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"
)

// flat is the eigenvalue, of a matrix scaled to a unit diagonal, below which a
// direction counts as having no curvature.
const flat = 1e-10

// factor sets q.root to the Cholesky factor of -hess, or of a positive definite
// stand-in that agrees with it as far as possible along the active constraints.
// It reports whether hess curves upward in no direction along them.
func (q *quadratic) factor(hess []float64, active [][]float64) (concave, ok bool) {
	k := q.k
	floats.ScaleTo(q.root, -1, hess)
	if (gonum.Implementation{}).Dpotf2(blas.Upper, k, q.root, k) {
		return true, true
	}
	s, ok := decompose(hess, k, active)
	if !ok {
		return false, false
	}
	copy(q.root, s.compose(func(v float64) float64 { return max(math.Abs(v), flat) }).RawMatrix().Data)
	for i := range k {
		for j := range k {
			q.root[i*k+j] *= s.scale[i] * s.scale[j]
		}
	}
	return s.values[0] > -1e3*flat, gonum.Implementation{}.Dpotf2(blas.Upper, k, q.root, k)
}

// A spectrum is the eigensystem of P·B·P + I - P, where B is a negated Hessian
// scaled to a unit diagonal and P projects onto the directions left free.
type spectrum struct {
	scale   []float64
	free    *mat.Dense // P
	values  []float64  // ascending
	vectors mat.Dense
}

func decompose(hess []float64, k int, active [][]float64) (s spectrum, ok bool) {
	s.scale = make([]float64, k)
	for i := range k {
		s.scale[i] = max(math.Sqrt(math.Abs(hess[i*k+i])), 1e-4)
	}
	b := mat.NewDense(k, k, nil)
	b.Apply(func(i, j int, _ float64) float64 { return -hess[i*k+j] / (s.scale[i] * s.scale[j]) }, b)

	s.free = mat.NewDense(k, k, nil)
	for i := range k {
		s.free.Set(i, i, 1)
	}
	var basis [][]float64
	for _, normal := range active {
		v := floats.DivTo(make([]float64, k), normal, s.scale)
		if length := floats.Norm(v, 2); orthonormalize(v, basis, nil) > 1e-10*length {
			basis = append(basis, v)
			s.free.RankOne(s.free, -1, mat.NewVecDense(k, v), mat.NewVecDense(k, v))
		}
	}
	if len(basis) > 0 {
		var left mat.Dense
		left.Mul(s.free, b)
		b.Mul(&left, s.free)
		b.Sub(b, s.free)
		for i := range k {
			b.Set(i, i, b.At(i, i)+1)
		}
	}
	var eigen mat.EigenSym
	if !finite(mat.Sum(b)) || !eigen.Factorize(mat.NewSymDense(k, b.RawMatrix().Data), true) {
		return s, false
	}
	s.values = eigen.Values(nil)
	eigen.VectorsTo(&s.vectors)
	return s, true
}

// compose returns the matrix with the eigenvectors of s and the eigenvalues f(v).
func (s spectrum) compose(f func(float64) float64) *mat.Dense {
	var scaled, m mat.Dense
	scaled.Apply(func(_, j int, v float64) float64 { return v * f(s.values[j]) }, &s.vectors)
	m.Mul(&scaled, s.vectors.T())
	return &m
}

// Inverse returns the inverse of the positive definite matrix -hess over the
// directions that keep the active constraints: Z·(-Z'·hess·Z)⁻¹·Z' for a basis Z
// of them. It returns nil if one of those directions lacks curvature.
func (p Problem) Inverse(hess []float64, active []int) *mat.Dense {
	k := int(math.Sqrt(float64(len(hess))))
	if len(active) == 0 {
		if inverse := wellConditionedInverse(hess, k); inverse != nil {
			return inverse
		}
	}
	s, ok := decompose(hess, k, p.normals(active))
	if !ok || s.values[0] < flat {
		return nil
	}
	inverse := s.compose(func(v float64) float64 { return 1 / v })
	if len(active) > 0 {
		var left mat.Dense
		left.Mul(s.free, inverse)
		inverse.Mul(&left, s.free)
	}
	inverse.Apply(func(i, j int, v float64) float64 {
		if min(s.free.At(i, i), s.free.At(j, j)) < 1e-13 {
			return 0 // the constraints pin this coordinate
		}
		return v / (s.scale[i] * s.scale[j])
	}, inverse)
	return inverse
}

// wellConditionedInverse returns the inverse of -hess by Cholesky's method, or
// nil if only the spectrum can tell whether there is one.
func wellConditionedInverse(hess []float64, k int) *mat.Dense {
	var lapack gonum.Implementation
	inverse := floats.ScaleTo(make([]float64, k*k), -1, hess)
	if !lapack.Dpotf2(blas.Upper, k, inverse, k) || !lapack.Dpotri(blas.Upper, k, inverse, k) {
		return nil
	}
	for i := range k {
		if !(-hess[i*k+i]*inverse[i*k+i] < 1e-3/flat) {
			return nil
		}
		for j := range i {
			inverse[i*k+j] = inverse[j*k+i]
		}
	}
	return mat.NewDense(k, k, inverse)
}

// orthonormalize makes v a unit vector at right angles to the orthonormal basis,
// and returns the length that was left of it. The parts taken out are added to
// coefficients, unless that is nil.
func orthonormalize(v []float64, basis [][]float64, coefficients []float64) float64 {
	project(v, basis, coefficients)
	length := floats.Norm(v, 2)
	floats.Scale(1/length, v)
	return length
}

// project takes the orthonormal basis out of v; twice, to take out rounding too.
func project(v []float64, basis [][]float64, coefficients []float64) {
	for range 2 {
		for i, b := range basis {
			c := floats.Dot(v, b)
			floats.AddScaled(v, -c, b)
			if coefficients != nil {
				coefficients[i] += c
			}
		}
	}
}
