package garch

import (
	"errors"
	"math"
	"slices"

	"github.com/quantcell/quantcell/lib/garch/internal/shock"
)

// A history is what a model remembers of the past. It moves one period at a
// time, for filtering, forecasting and simulation.
type history struct {
	model   *Model
	returns []float64 // the latest first
	past    []period  // the latest first
}

// A period holds what α, γ and β multiply.
type period struct{ size, sign, state float64 }

// newHistory returns the history before the first residual, which follows the
// given returns.
func newHistory(m *Model, returns []float64, presample float64) history {
	before := period{presample, presample / 2, presample}
	if m.Kind == EGARCH {
		before = period{state: math.Log(presample)}
	}
	h := history{m, slices.Clone(returns[len(returns)-len(m.AR):]), slices.Repeat([]period{before}, m.lags())}
	slices.Reverse(h.returns)
	return h
}

// end returns the history after the last return of r.
func (r Result) end() (history, error) {
	n := len(r.Returns)
	if n <= len(r.AR) || len(r.Variance) != n || len(r.Residuals) != n {
		return history{}, errNoResult
	}
	m, err := r.checked()
	if err != nil {
		return history{}, err
	}
	from := max(len(m.AR), n-m.lags())
	h := newHistory(&m, r.Returns[:from], r.Presample)
	for t := from; t < n; t++ {
		h.observe(r.Returns[t], r.Residuals[t], r.Variance[t])
	}
	return h, nil
}

var errNoResult = errors.New("garch: the Result does not come from Fit or Filter")

func (h history) clone() history {
	return history{h.model, slices.Clone(h.returns), slices.Clone(h.past)}
}

// mean returns the expected next return.
func (h history) mean() float64 {
	mean := h.model.Mu
	for i, r := range h.returns {
		mean += h.model.AR[i] * r
	}
	return mean
}

// state returns the next variance, or for EGARCH its logarithm.
func (h history) state() float64 {
	m := h.model
	state := m.Omega
	for i, p := range h.past {
		state += at(m.Alpha, i)*p.size + at(m.Gamma, i)*p.sign + at(m.Beta, i)*p.state
	}
	return state
}

// variance returns the variance of the next return.
func (h history) variance() float64 {
	if h.model.Kind == EGARCH {
		return math.Exp(h.state())
	}
	return h.state()
}

// observe moves past the return r, whose residual e had the variance v.
func (h history) observe(r, e, v float64) {
	p := period{size: e * e, state: v}
	if h.model.Kind == EGARCH {
		z := e / math.Sqrt(v)
		p = period{math.Abs(z) - shock.NormalMeanAbs, z, math.Log(v)}
	} else if e < 0 {
		p.sign = p.size
	}
	push(h.returns, r)
	push(h.past, p)
}

// push puts v first in list, and drops the last.
func push[T any](list []T, v T) {
	for i := range list {
		list[i], v = v, list[i]
	}
}

// usable reports whether v can be a variance.
func usable(v float64) bool { return v > 0 && v <= math.MaxFloat64 }
