package normal

// Near the mean the tail comes from Taylor series around points 1/32 apart.
// That is as accurate as erfc and several times faster, for it needs no exp.
const (
	seriesPerUnit = 32
	seriesLimit   = 6
	seriesTerms   = 10 // the next term is below 2e-17 of the sum
)

var tailSeries = expandTail()

// expandTail returns the Taylor coefficients of P(Z > x) at each point. The
// k-th derivative of the density is g(k) = -x·g(k-1) - (k-1)·g(k-2).
func expandTail() (table [seriesLimit*seriesPerUnit + 1][seriesTerms]float64) {
	for i := range table {
		x := float64(i) / seriesPerUnit
		table[i][0] = survivalByErfc(x)
		derivative, before, factorial := PDF(x), 0.0, 1.0
		for k := 1; k < seriesTerms; k++ {
			factorial *= float64(k)
			table[i][k] = -derivative / factorial
			derivative, before = -x*derivative-float64(k-1)*before, derivative
		}
	}
	return table
}

// survivalBySeries is P(Z > x) for 0 ≤ x < seriesLimit.
func survivalBySeries(x float64) float64 {
	i := int(x*seriesPerUnit + 0.5)
	c, h := &tailSeries[i], x-float64(i)/seriesPerUnit
	h2 := h * h
	low := (c[1] + c[2]*h) + h2*(c[3]+c[4]*h)
	high := (c[5] + c[6]*h) + h2*((c[7]+c[8]*h)+h2*c[9])
	return c[0] + h*(low+h2*h2*high)
}
