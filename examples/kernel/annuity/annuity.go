// Package annuity stands for any Go package that cells should have.
package annuity

import "math"

// A Loan is repaid in equal payments, one at the end of each period.
type Loan struct {
	Principal float64
	Rate      float64 // per period, as a decimal
	Periods   int
}

// Payment returns Principal·Rate / (1 − (1+Rate)^−Periods).
func (l Loan) Payment() float64 {
	if l.Rate == 0 {
		return l.Principal / float64(l.Periods)
	}
	return l.Principal * l.Rate / -math.Expm1(-float64(l.Periods)*math.Log1p(l.Rate))
}
