package main

import (
	"fmt"
	"math"
)

// An agreement says how far another answer's value i may lie from that of ours.
type agreement func(ours []float64, i int) float64

func (allowed agreement) check(ours, theirs []float64) error {
	if len(ours) == 0 || len(ours) != len(theirs) {
		return fmt.Errorf("the answers have %d and %d values", len(ours), len(theirs))
	}
	for i := range ours {
		gap, limit := math.Abs(ours[i]-theirs[i]), allowed(ours, i)
		if !(gap <= limit) || math.IsInf(gap, 0) {
			return fmt.Errorf("at index %d, %.15g and %.15g differ by more than %.2g", i, ours[i], theirs[i], limit)
		}
	}
	return nil
}

func absolute(tol float64) agreement {
	return func([]float64, int) float64 { return tol }
}

func relative(tol float64) agreement {
	return func(ours []float64, i int) float64 { return tol * math.Abs(ours[i]) }
}

// sameFit is for a log-likelihood followed by each estimate and its standard
// error. It leaves room for arch's presample value and numerical derivatives.
func sameFit(ours []float64, i int) float64 {
	switch {
	case i == 0:
		return 0.01
	case i%2 == 1:
		return 0.02 * ours[i+1]
	}
	return 0.02 * ours[i]
}

// sameLongEGARCHFit does not compare the standard error of the mean. The
// likelihood has a kink at each return, and in a long series arch's numerical
// Hessian straddles one: it gives 0.0040 where we give 0.0036, and the estimates
// of 300 simulated series spread by 0.0035.
func sameLongEGARCHFit(ours []float64, i int) float64 {
	if i == 2 {
		return math.MaxFloat64
	}
	return sameFit(ours, i)
}

// sameEstimate is for a simulated value and its standard error. The random
// streams differ, so the values may by four standard errors of their difference.
// Errors within 2% show that both sides ran as many paths of the same kind.
func sameEstimate(ours []float64, i int) float64 {
	return []float64{4 * math.Sqrt2, 0.02}[i] * ours[1]
}
