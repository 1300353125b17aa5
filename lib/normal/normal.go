// Package normal is the standard normal distribution in one and two variables,
// with tails that keep their relative accuracy down to underflow.
//
// As in package math, the functions return a plain float64, and NaN for an
// argument that is NaN or outside their domain.
package normal

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

const (
	invSqrt2Pi = 1 / (math.Sqrt2 * math.SqrtPi)

	// 1/√2 as the nearest float64 and the remainder.
	invSqrt2High = 0x1.6a09e667f3bcdp-1
	invSqrt2Low  = 1/math.Sqrt2 - invSqrt2High

	// underflow is a distance from the mean beyond which both the density and
	// the tail round to zero.
	underflow = 39
)

// PDF returns the density exp(-x²/2) / √(2π).
func PDF(x float64) float64 {
	if math.Abs(x) > underflow {
		return 0
	}
	// exp magnifies the rounding error of x² by x²/2, so that error is put back.
	square := float64(x * x)
	return invSqrt2Pi * math.Exp(-square/2) * (1 - math.FMA(x, x, -square)/2)
}

// CDF returns P(Z ≤ x) = erfc(-x/√2) / 2 for a standard normal Z.
//
//	normal.CDF(1.96)
func CDF(x float64) float64 { return Survival(-x) }

// Survival returns P(Z > x) for a standard normal Z. Unlike 1 - CDF(x), it is
// accurate far into the tail.
//
//	normal.Survival(9) // 1.1286e-19
func Survival(x float64) float64 {
	switch {
	case x >= 0 && x < seriesLimit:
		return survivalBySeries(x)
	case x < 0 && x > -seriesLimit:
		return 1 - survivalBySeries(-x)
	}
	return survivalByErfc(x)
}

func survivalByErfc(x float64) float64 {
	t := float64(x * invSqrt2High)
	p := math.Erfc(t) / 2
	if x > 2 && x < underflow {
		// erfc magnifies the rounding error of t by about 2t, so that error is put back.
		lost := math.FMA(x, invSqrt2High, -t) + x*invSqrt2Low
		p -= p * 2 * t * lost
	}
	return p
}

// Quantile returns the x at which CDF(x) = p. It is -Inf at 0, +Inf at 1 and
// NaN outside [0, 1]. For a small upper tail q, use -Quantile(q), since 1 - q
// loses the digits of q.
//
//	normal.Quantile(0.975)
func Quantile(p float64) float64 {
	if !(p >= 0 && p <= 1) {
		return math.NaN()
	}
	return mathext.NormalQuantile(p)
}
