package kalman

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// Smoothed is a series estimated from all its measurements, later ones too.
type Smoothed struct {
	State    [][]float64   // State[k] is the estimate at step k
	Cov      [][][]float64 // Cov[k] is its covariance
	Filtered Result        // the forward pass
	Warnings []string
}

// Smooth filters a series as Run does, then goes back through it with the
// Rauch-Tung-Striebel smoother, in square-root form:
//
//	C = P(k)·Fᵀ·P⁻(k+1)⁻¹
//	xˢ(k) = x(k) + C·(xˢ(k+1) - x⁻(k+1))
//	Pˢ(k) = P(k) + C·(Pˢ(k+1) - P⁻(k+1))·Cᵀ
//
// A nonlinear transition is treated as the filter treated it. P⁻ may be singular.
//
//	smooth := must(kalman.Smooth(ctx, model, kalman.Rows(dataset.Nile().Values), kalman.Options{}))
//	smooth.State[0]
func Smooth(ctx context.Context, model Model, z [][]float64, options Options) (Smoothed, error) {
	filtered, f, err := run(ctx, model, z, options)
	if err != nil {
		return Smoothed{}, named(err)
	}
	last := len(z) - 1
	result := Smoothed{newMatrix(len(z), f.n), make([][][]float64, len(z)), filtered, slices.Clone(filtered.Warnings)}
	s := newSmoother(f)
	copy(result.State[last], f.x)
	result.Cov[last] = f.p.matrix()
	pace := f.newPace(ctx, "Kalman smoother", last)
	for k := last - 1; k >= 0; k-- {
		if err := pace.tick(last - 1 - k); err != nil {
			return Smoothed{}, named(err)
		}
		if err := s.back(result.State[k], filtered.record(k), filtered.record(k+1).shift, f.inputsAt(k+1)); err != nil {
			return Smoothed{}, fmt.Errorf("kalman: smoothing index %d: %w", k, err)
		}
		result.Cov[k] = s.p.matrix()
	}
	pace.finish()
	return result, nil
}

// Path returns state i, counted from 0, at every step, with its standard error.
func (s Smoothed) Path(i int) (Path, error) {
	return newPath(i, s.Filtered.n, len(s.State), func(k int) (float64, float64) {
		return s.State[k][i], math.Sqrt(s.Cov[k][i][i])
	})
}

type smoother struct {
	filter *Filter
	p      factor    // Pˢ
	shift  []float64 // xˢ - x, carried by itself because a difference of states would lose its digits

	sum              gram
	joint, predicted factor
	gain, surprise   []float64
}

func newSmoother(f *Filter) *smoother {
	n := f.n
	return &smoother{
		filter: f, p: factor{n, slices.Clone(f.p.data)}, shift: make([]float64, n),
		sum: newGram(2*n, 2*n), joint: newFactor(2 * n), predicted: newFactor(n),
		gain: make([]float64, n*n), surprise: make([]float64, n),
	}
}

// back moves from step k+1 to step k, whose record is r, and sets state to xˢ(k).
//
// The factor of the joint covariance of x(k+1) and x(k) has blocks L₁₁, L₂₁ and
// L₂₂. C is L₂₁·L₁₁⁻¹, and the last block is the covariance of x(k) given x(k+1).
func (s *smoother) back(state []float64, r record, nextShift, u []float64) error {
	f, e, n := s.filter, s.filter.transition, s.filter.n
	e.inputs = append(e.inputs[:0], u...)
	if err := e.linearise(r.state, e.inputs, r.posterior); err != nil {
		return err
	}
	s.sum.reset(2*n, 2*n)
	s.sum.putProduct(e.slope.flat, r.posterior)
	s.sum.putFactor(0, n, e.noise)
	s.sum.putFactor(n, 0, r.posterior)
	s.sum.reduce(s.joint, 0)
	for j := range n {
		column := s.joint.column(j)
		copy(s.predicted.column(j), column)
		for i, l := range column[n-j:] {
			s.gain[i*n+j] = l
		}
	}
	s.predicted.solveRight(s.gain)
	givenNext := factor{n, s.joint.data[packedLen(2*n)-packedLen(n):]}
	s.sum.propagate(s.p, s.gain, s.p, givenNext)

	for i := range n {
		s.surprise[i] = s.shift[i] + nextShift[i]
	}
	mulVec(s.shift, s.gain, s.surprise)
	for i, x := range r.state {
		state[i] = x + s.shift[i]
	}
	if !allFinite(state) || !allFinite(s.p.data) {
		return errOverflow
	}
	if f.constrain == nil {
		return nil
	}
	return f.constrainShifted(state, r.state, s.shift)
}
