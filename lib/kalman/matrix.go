package kalman

import (
	"fmt"
	"slices"
)

// Inside the package a matrix is one slice in row-major order. The loops are
// written out because a call into BLAS costs more than a small filter's step.

func newMatrix(rows, cols int) [][]float64 {
	return splitRows(make([]float64, rows*cols), cols)
}

// splitRows returns the rows of a flat matrix, which share its memory.
func splitRows(flat []float64, cols int) [][]float64 {
	if cols == 0 {
		return nil
	}
	rows := make([][]float64, len(flat)/cols)
	for i := range rows {
		rows[i] = flat[i*cols : (i+1)*cols : (i+1)*cols]
	}
	return rows
}

// flatten checks that a user's matrix is finite and of the given shape, and
// returns a flat copy.
func flatten(name string, a [][]float64, rows, cols int) ([]float64, error) {
	if len(a) != rows {
		return nil, fmt.Errorf("%s has %d rows, but must be %d×%d", name, len(a), rows, cols)
	}
	for i, row := range a {
		if len(row) != cols {
			return nil, fmt.Errorf("%s[%d] has %d values, but %s must be %d×%d", name, i, len(row), name, rows, cols)
		}
	}
	flat := slices.Concat(a...)
	return flat, checkFiniteMatrix(name, flat, cols)
}

func checkFiniteMatrix(name string, flat []float64, cols int) error {
	for i, v := range flat {
		if !finite(v) {
			return fmt.Errorf("%s[%d][%d] is %g", name, i/cols, i%cols, v)
		}
	}
	return nil
}

func identity(n int) []float64 {
	a := make([]float64, n*n)
	for i := range n {
		a[i*n+i] = 1
	}
	return a
}

// A lentMatrix is a flat matrix that a callback fills through its rows.
type lentMatrix struct {
	flat []float64
	rows [][]float64
	cols int
}

func newLentMatrix(rows, cols int) lentMatrix {
	flat := make([]float64, rows*cols)
	return lentMatrix{flat, splitRows(flat, cols), cols}
}

// reclaim takes the matrix back from the callback, which may have replaced
// whole rows, as in J[0] = []float64{1, dt}.
func (a *lentMatrix) reclaim(callback string) error {
	for i, row := range a.rows {
		if len(row) != a.cols || &row[0] != &a.flat[i*a.cols] {
			return a.reclaimRows(callback)
		}
	}
	if !allFinite(a.flat) {
		return checkFiniteMatrix(callback+"'s result", a.flat, a.cols)
	}
	return nil
}

func (a *lentMatrix) reclaimRows(callback string) error {
	flat, err := flatten(callback+"'s result", a.rows, len(a.rows), a.cols)
	copy(a.flat, flat)
	a.rows = splitRows(a.flat, a.cols)
	return err
}

// dot returns the inner product of a and the start of b.
func dot(a, b []float64) float64 {
	b = b[:len(a)]
	sum := 0.0
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

// addScaled adds scale·a to the start of dst.
func addScaled(dst []float64, scale float64, a []float64) {
	dst = dst[:len(a)]
	for i, v := range a {
		dst[i] += scale * v
	}
}

// mulVec sets dst to the product of the matrix a and x.
func mulVec(dst, a, x []float64) {
	for i := range dst {
		dst[i] = dot(x, a[i*len(x):])
	}
}
