package kalman

import (
	"math"
	"slices"
)

// A Step is all that one update knew and did:
//
//	y = z - h(x⁻)    S = H·P⁻·Hᵀ + R    K = P⁻·Hᵀ·S⁻¹    x = x⁻ + K·y    P = P⁻ - K·S·Kᵀ
//
// A missing measurement has NaN as its innovation and zeros as its column of the
// gain. In the iterated filter, h and H are the tangent at the last pass's state.
// In the unscented filter they are the regression through the sigma points.
type Step struct {
	Predicted     []float64   // x⁻
	PredictedCov  [][]float64 // P⁻
	Expected      []float64   // h(x⁻), the forecast of the measurements
	H             [][]float64
	Innovation    []float64   // y
	InnovationCov [][]float64 // S, also the covariance of the forecast
	Gain          [][]float64 // K, n×m
	State         []float64   // x
	Cov           [][]float64 // P
	LogLik        float64     // ln N(y; 0, S) over the measurements present
	Iterations    int         // passes made; 1 unless the filter is iterated
	Converged     bool        // false if the iterated filter stopped, at its best state, before it settled
}

// A record is a step in compact form, from which a Step is worked out on
// demand. Its parts lie in one slice, so that a run keeps a step in one copy.
type record struct {
	all []float64

	predicted, state            []float64
	expected, innovation, slope []float64
	prior, posterior, noise     factor
	scalars                     []float64
}

// The elements of record.scalars.
const (
	logLikAt = iota
	passesAt // negative if the passes did not converge
	scalarCount
)

func recordLen(n, m int) int { return 2*n + 2*m + m*n + 2*packedLen(n) + packedLen(m) + scalarCount }

// recordAt returns record k of a slice of records.
func recordAt(records []float64, k, n, m int) record {
	rest := records[k*recordLen(n, m):][:recordLen(n, m)]
	take := func(count int) []float64 {
		part := rest[:count:count]
		rest = rest[count:]
		return part
	}
	r := record{all: rest}
	r.predicted, r.state = take(n), take(n)
	r.expected, r.innovation, r.slope = take(m), take(m), take(m*n)
	r.prior, r.posterior = factor{n, take(packedLen(n))}, factor{n, take(packedLen(n))}
	r.noise, r.scalars = factor{m, take(packedLen(m))}, take(scalarCount)
	return r
}

func newRecord(n, m int) record { return recordAt(make([]float64, recordLen(n, m)), 0, n, m) }

func (r *record) step() Step {
	return Step{
		Predicted:     slices.Clone(r.predicted),
		PredictedCov:  r.prior.matrix(),
		Expected:      slices.Clone(r.expected),
		H:             splitRows(slices.Clone(r.slope), r.prior.n),
		Innovation:    slices.Clone(r.innovation),
		InnovationCov: r.innovationCov().matrix(),
		Gain:          r.gain(),
		State:         slices.Clone(r.state),
		Cov:           r.posterior.matrix(),
		LogLik:        r.scalars[logLikAt],
		Iterations:    int(math.Abs(r.scalars[passesAt])),
		Converged:     r.scalars[passesAt] > 0,
	}
}

func (r *record) innovationCov() factor {
	n, m := r.prior.n, r.noise.n
	s, sum := newFactor(m), newGram(m, n+m)
	sum.propagate(s, r.slope, r.prior, r.noise)
	return s
}

// gain finds each column of K as the update's answer to a unit innovation,
// which needs no inverse of S.
func (r *record) gain() [][]float64 {
	n, m := r.prior.n, r.noise.n
	gain, c, p := newMatrix(n, m), newCorrector(n, m), newFactor(n)
	unit, column := make([]float64, m), make([]float64, n)
	c.observe(r.innovation, r.noise)
	for _, j := range c.observed {
		clear(unit)
		unit[j] = 1
		copy(p.data, r.prior.data)
		_ = c.correct(column, p, r.slope, unit) // it succeeded on these variances when the step was made
		for i, v := range column {
			gain[i][j] = v
		}
	}
	return gain
}
