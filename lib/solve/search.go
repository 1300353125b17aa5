package solve

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// prepare checks what the searches in several variables have in common.
func prepare(hasFunction bool, x0 []float64, opts Options) (Options, error) {
	if !hasFunction {
		return opts, errNoFunction
	}
	if len(x0) == 0 {
		return opts, errors.New("solve: the start has no variables")
	}
	if err := checkFinite("the start", x0); err != nil {
		return opts, err
	}
	return opts.withDefaults()
}

// backtrack returns the first of x + step, x + step/2, … that accept takes,
// with the share of the step. It returns nil if there is none.
func backtrack(x, step []float64, accept func(y []float64, share float64) bool) ([]float64, float64) {
	share := 1.0
	for range maxHalvings {
		y := floats.AddScaledTo(make([]float64, len(x)), x, share, step)
		if slices.Equal(x, y) {
			break
		}
		if finite(floats.Norm(y, 1)) && accept(slices.Clone(y), share) {
			return y, share
		}
		share /= 2
	}
	return nil, 0
}
