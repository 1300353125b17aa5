package pde

import (
	"math"
	"slices"
)

// Refine always solves minLevels grids, and at most MaxLevels.
const (
	minLevels = 4
	MaxLevels = 7
)

// Extrapolate removes the errors of order 2, 3 and 4 from values on successive
// levels, as far as their number allows.
func Extrapolate(values []float64) float64 {
	v := slices.Clone(values[max(0, len(values)-minLevels):])
	for ratio := 4.0; len(v) > 1; ratio *= 2 {
		for i := range len(v) - 1 {
			v[i] = v[i+1] + (v[i+1]-v[i])/(ratio-1)
		}
		v = v[:len(v)-1]
	}
	return v[0]
}

// Refine solves on ever finer levels until the extrapolated value changes by no
// more than tol·max(1, |value|), or the levels run out. It returns the value and
// that change.
func Refine(tol float64, solve func(level int) (float64, error)) (value, change float64, err error) {
	var values []float64
	for level := range MaxLevels {
		v, err := solve(level)
		if err != nil {
			return 0, 0, err
		}
		values = append(values, v)
		best := Extrapolate(values)
		value, change = best, math.Abs(best-value)
		goal := tol * max(1, math.Abs(value))
		// The last level costs three times all the others, so it needs a fair chance of success.
		if len(values) >= minLevels && change <= goal || len(values) == MaxLevels-1 && change > 200*goal {
			break
		}
	}
	return value, change, nil
}
