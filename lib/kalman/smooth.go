package kalman

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/quantcell/quantcell/lib/internal/shape"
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
func Smooth(ctx context.Context, model Model, z [][]float64, opts Options) (Smoothed, error) {
	filtered, f, err := run(ctx, model, z, opts)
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
		result.Cov[k], err = s.back(result.State[k], filtered.record(k), filtered.record(k+1), f.inputsAt(k+1))
		if err != nil {
			return Smoothed{}, fmt.Errorf("kalman: smoothing index %d: %w", k, err)
		}
	}
	pace.finish()
	return result, nil
}

// Path returns state i, counted from 0, at every step, with its standard error.
func (s Smoothed) Path(i int) (Path, error) {
	if err := s.checkShape(); err != nil {
		return Path{}, named(err)
	}
	return newPath(i, s.Filtered.n, len(s.State), func(k int) (float64, float64) {
		return s.State[k][i], math.Sqrt(s.Cov[k][i][i])
	})
}

func (s Smoothed) checkShape() error {
	n := s.Filtered.n
	for k, cov := range s.Cov {
		if err := shape.Matrix("Cov[k]", cov, n, n); err != nil {
			return fmt.Errorf("at k = %d, %w", k, err)
		}
	}
	return cmp.Or(shape.Matrix("State", s.State, len(s.State), n), shape.Vector("Cov", s.Cov, len(s.State)))
}

// A smoother goes back through a run. The textbook recursion multiplies by C at
// each step, which magnifies rounding without limit where Q or R is singular. So
// it works on the independent parts of each error, a = L⁻¹·(true state - x), on
// which each step is a contraction and nothing is inverted.
type smoother struct {
	filter *Filter
	mean   []float64 // of a, given all the measurements
	cov    factor

	sum                 gram
	joint, update, out  factor
	gain, slope, before []float64
}

func newSmoother(f *Filter) *smoother {
	n := f.n
	s := &smoother{
		filter: f, mean: make([]float64, n), cov: newFactor(n),
		sum: newGram(2*n, 2*n), joint: newFactor(2 * n), update: newFactor(n), out: newFactor(n),
		gain: make([]float64, n*n), slope: make([]float64, f.m*n), before: make([]float64, n),
	}
	s.cov.setDiagonal(f.p)
	return s
}

// back moves from the step of next to that of r. It sets state to the smoothed
// state and returns its covariance. u is the input of next.
func (s *smoother) back(state []float64, r, next record, u []float64) ([][]float64, error) {
	f, n := s.filter, s.filter.n

	// Undo the update: the parts before it are b = shift + M·a, where the filter's
	// update of their diagonal covariance gives the shift, and M as its L.
	copy(s.slope, next.slope)
	next.prior.mulRight(s.slope)
	s.update.setDiagonal(next.prior)
	f.corrector.observe(next.innovation, next.noise)
	if err := f.corrector.correct(s.before, s.update, s.slope, next.innovation); err != nil {
		return nil, err
	}
	s.update.addProduct(s.before, s.mean)

	// Undo the prediction: a = G·b + an error independent of b.
	rest, err := s.regress(r, u)
	if err != nil {
		return nil, err
	}
	mulVec(s.mean, s.gain, s.before)
	s.update.mulRight(s.gain)
	s.sum.propagate(s.cov, s.gain, s.cov, rest)

	copy(state, r.state)
	r.posterior.addProduct(state, s.mean)
	for i := range n {
		for j := range n {
			s.gain[i*n+j] = r.posterior.at(i, j)
		}
	}
	s.sum.reset(n, n)
	s.sum.putProduct(s.gain, s.cov)
	s.sum.reduce(s.out, 0)
	if !allFinite(state) || !allFinite(s.out.data) {
		return nil, errOverflow
	}
	if f.constrain != nil {
		err = f.applyConstraint(state)
	}
	return s.out.matrix(), err
}

// regress sets s.gain to G and returns the covariance that G leaves unexplained.
// They are the lower blocks in the joint factor of the next state and a.
func (s *smoother) regress(r record, u []float64) (factor, error) {
	e, n := s.filter.transition, s.filter.n
	e.inputs = append(e.inputs[:0], u...)
	if err := e.linearise(r.state, e.inputs, r.posterior); err != nil {
		return factor{}, err
	}
	s.sum.reset(2*n, 2*n)
	s.sum.putProduct(e.slope.flat, r.posterior)
	s.sum.putFactor(0, n, e.noise)
	for j := range n {
		s.sum.row(n + j)[j] = 1
	}
	s.sum.reduce(s.joint, 0)
	for j := range n {
		for i, l := range s.joint.column(j)[n-j:] {
			s.gain[i*n+j] = l
		}
	}
	return factor{n, s.joint.data[packedLen(2*n)-packedLen(n):]}, nil
}
