package kalman

//go:generate go run ./internal/unroll

// kernels are a step's inner loops, unrolled for one number of states. They
// take packed factors, and only the ordinary case; the loops take the rest.
type kernels struct {
	// propagate is gram.propagate in place. If the result would be nearly singular or
	// not finite, it returns false and leaves p alone.
	propagate func(p, a, q []float64) bool
	// measure is factor.measure for a positive r.
	measure func(p, cross, h []float64, r float64) float64
}

// kernelsFor returns the kernels for n states, which are nil if n is large.
func kernelsFor(n int) kernels {
	if n < len(unrolled) {
		return unrolled[n]
	}
	return kernels{}
}
