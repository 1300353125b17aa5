package solve

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Relative steps of central differences: near ∛ε for a function known to
// rounding error, and wider for one that is itself a difference.
const (
	fineStep   = 6e-6
	coarseStep = 1e-4
)

// A scale holds the least magnitude assumed for each variable, so that
// differences suit a variance of 1e-5 as well as a variable that passes zero.
type scale []float64

// scaleOf takes each variable's scale from the start, where f has the given
// values. It raises a scale, up to 1, that is too small for f to notice.
func scaleOf(f func([]float64) []float64, start, values []float64) scale {
	unnoticed := func(moved, value float64) bool { return math.Abs(moved-value) <= 1e-11*math.Abs(value) }
	s := make(scale, len(start))
	for i, x := range start {
		for s[i] = cmp.Or(math.Abs(x), 1); s[i] < 1; s[i] *= 10 {
			y := slices.Clone(start)
			y[i] += coarseStep * s[i]
			if !slices.EqualFunc(f(y), values, unnoticed) {
				break
			}
		}
		s[i] = min(s[i], 1)
	}
	return s
}

func vectorOf(f func([]float64) float64) func([]float64) []float64 {
	return func(x []float64) []float64 { return []float64{f(x)} }
}

func (s scale) at(i int, x float64) float64 { return max(s[i], math.Abs(x)) }

// relative returns the largest component of a step from x, relative to the scale.
func (s scale) relative(step, x []float64) float64 {
	largest := 0.0
	for i := range x {
		largest = max(largest, math.Abs(step[i])/s.at(i, x[i]))
	}
	return largest
}

// jacobian returns ∂f[i]/∂x[j] by central differences, with a shorter step
// where the usual one leaves the domain of f. It returns nil if f does not
// return m values.
func (s scale) jacobian(f func([]float64) []float64, x []float64, m int, step float64) [][]float64 {
	rows := make([][]float64, m)
	for i := range rows {
		rows[i] = make([]float64, len(x))
	}
	shifted := func(j int, h float64) []float64 {
		y := slices.Clone(x)
		y[j] += h
		return slices.Clone(f(y))
	}
	for j := range x {
		h := step * s.at(j, x[j])
		for defined, tries := false, 0; !defined && tries < 8; h, tries = h/64, tries+1 {
			above, below := shifted(j, h), shifted(j, -h)
			if len(above) != m || len(below) != m {
				return nil
			}
			defined = true
			for i := range rows {
				rows[i][j] = (above[i] - below[i]) / ((x[j] + h) - (x[j] - h))
				defined = defined && finite(rows[i][j])
			}
		}
	}
	return rows
}

// rootJacobian returns the Jacobian for a search for a root. Its differences
// are no wider than the search's last move: wider ones overstate the slope
// near a multiple root, and the search would crawl.
func (s scale) rootJacobian(f func([]float64) []float64) func([]float64) [][]float64 {
	var last []float64
	return func(x []float64) [][]float64 {
		step := fineStep
		if last != nil {
			floats.Sub(last, x)
			step = min(step, max(s.relative(last, x), 1e-11*s.relative(x, x)))
		}
		last = slices.Clone(x)
		rows := s.jacobian(f, x, len(x), step)
		if step < fineStep && slices.ContainsFunc(rows, isLost) {
			return s.jacobian(f, x, len(x), fineStep)
		}
		return rows
	}
}

// isLost reports whether a row of differences holds no slope.
func isLost(row []float64) bool { return !(floats.Norm(row, 1) > 0) }

// checkVector checks what a callback returned at x: one finite value a variable.
func checkVector(name string, values, x []float64) error {
	if len(values) != len(x) {
		return fmt.Errorf("solve: %s has %d values for %d variables", name, len(values), len(x))
	}
	if err := checkFinite(name, values); err != nil {
		return fmt.Errorf("%w, where x = %g", err, x)
	}
	return nil
}

// squareMatrix checks and copies the matrix that a callback returned at x.
func squareMatrix(name string, rows [][]float64, x []float64) (*mat.Dense, error) {
	if len(rows) != len(x) {
		return nil, fmt.Errorf("solve: %s has %d rows for %d variables", name, len(rows), len(x))
	}
	m := mat.NewDense(len(x), len(x), nil)
	for i, row := range rows {
		if err := checkVector(fmt.Sprintf("row %d of %s", i, name), row, x); err != nil {
			return nil, err
		}
		m.SetRow(i, row)
	}
	return m, nil
}
