// Package likelihood evaluates the log-likelihood of a GARCH-type model with
// its exact gradient and Hessian.
//
// A pass has three stages that know nothing of one another. The mean turns
// returns into residuals e. The recursion turns those into a state x, the
// variance or its logarithm:
//
//	x(t) = ω + Σ θ(m)·driver(m, t - lag(m))
//
// where each driver is a function of e and x. The density scores each pair
// (e, x). First derivatives of x run forward through the recursion. Second ones
// are never formed: the adjoint ∂L/∂x(t), run backward, weighs their sources.
package likelihood

import (
	"math"
	"slices"

	"github.com/quantcell/quantcell/lib/garch/internal/newton"
)

// A Layout names a model and orders its parameters:
//
//	μ, φ(1..AR), ω, α(1..P), γ(1..O), β(1..Q), 1/ν, skew
type Layout struct {
	Intercept   bool
	AR, P, O, Q int
	Log         bool // the state is ln v, as in EGARCH
	Shapes      int  // 0 for normal errors, 1 for t, 2 for skewed t
}

// Omega returns the index of ω, which is also the number of mean parameters.
func (l Layout) Omega() int {
	if l.Intercept {
		return l.AR + 1
	}
	return l.AR
}

// Alpha returns the index of α(1).
func (l Layout) Alpha() int { return l.Omega() + 1 }

// Gamma returns the index of γ(1).
func (l Layout) Gamma() int { return l.Alpha() + l.P }

// Beta returns the index of β(1).
func (l Layout) Beta() int { return l.Gamma() + l.O }

// Shape returns the index of 1/ν.
func (l Layout) Shape() int { return l.Beta() + l.Q }

// Len returns the number of parameters.
func (l Layout) Len() int { return l.Shape() + l.Shapes }

// A Function is the log-likelihood of one series. Its methods other than Value
// speak of the point last given to Value.
type Function interface {
	newton.Objective
	// Outer fills the row-major sum of the outer products of each
	// observation's gradient.
	Outer(outer []float64)
	// Constant returns the log-likelihood of the same residuals and shape under
	// a constant variance of 1.
	Constant() float64
	// Paths returns the residuals and their variances, which the next call of
	// Value overwrites.
	Paths() (residuals, variances []float64)
	// Release gives up the function's memory. It cannot be used afterwards.
	Release()
}

// New returns the log-likelihood of returns[layout.AR:], which should be scaled
// to a variance near 1. The variance and the squared residual before the sample
// equal presample; if that is 0, the mean squared residual at each trial point.
func New(layout Layout, returns []float64, presample float64) Function {
	if layout == (Layout{Intercept: layout.Intercept, P: 1, Q: 1}) {
		return &cached{Function: newPlain(layout, returns, presample)}
	}
	return &cached{Function: newGeneral(layout, returns, presample)}
}

// cached spares a pass when Value is asked for the same point twice running.
type cached struct {
	Function
	theta []float64
	value float64
}

func (c *cached) Value(theta []float64) float64 {
	if !slices.Equal(theta, c.theta) {
		c.theta, c.value = append(c.theta[:0], theta...), c.Function.Value(theta)
	}
	return c.value
}

// defined maps every value that is not a finite number to -Inf.
func defined(logLik float64) float64 {
	if math.IsNaN(logLik) || math.IsInf(logLik, 0) {
		return math.Inf(-1)
	}
	return logLik
}

// A square is a symmetric row-major matrix that is summed in its upper triangle.
type square struct {
	k    int
	data []float64
}

// add adds v to the entry (i, j) and its mirror image, once if they are the same.
func (s square) add(i, j int, v float64) { s.data[min(i, j)*s.k+max(i, j)] += v }

// addBoth adds v to the entry (i, j) and to the entry (j, i).
func (s square) addBoth(i, j int, v float64) {
	if i == j {
		v *= 2
	}
	s.add(i, j, v)
}

// mirror fills the lower triangle.
func (s square) mirror() {
	for i := range s.k {
		for j := range i {
			s.data[i*s.k+j] = s.data[j*s.k+i]
		}
	}
}
