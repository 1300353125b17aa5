package likelihood

import "math"

// maxLogVariance bounds the |ln v| at which v and 1/v are still numbers.
const maxLogVariance = 700

// expSteps is the number of table entries in one doubling.
const expSteps = 256

// expTable holds the bits of 2^(i/expSteps).
var expTable = func() (table [expSteps]uint64) {
	for i := range table {
		table[i] = math.Float64bits(math.Exp2(float64(i) / expSteps))
	}
	return table
}()

// splitExp writes exp(-x/2), for |x| < maxLogVariance, as coarse·expNearZero(rest).
// The two are small enough to inline, which math.Exp is not.
func splitExp(x float64) (coarse, rest float64) {
	const round = 3 << 51 // adding it leaves the nearest integer in the low bits
	steps := float64(x * (-0.5 * expSteps / math.Ln2))
	whole := steps + round
	n := math.Float64bits(whole)
	return math.Float64frombits(expTable[n%expSteps] + n/expSteps<<52), steps - (whole - round)
}

// expNearZero returns 2^(f/expSteps) for |f| ≤ ½, by its Taylor series.
func expNearZero(f float64) float64 {
	const c = math.Ln2 / expSteps
	square := f * f
	return (1 + c*f) + square*((c*c/2+c*c*c/6*f)+c*c*c*c/24*square)
}
