package pde

import (
	"context"
	"math"
)

// Coefficients returns the equation's coefficients at time t, as functions of x.
type Coefficients func(t float64) func(x float64) (drift, vol, rate float64)

// March takes f, in place, from time end back to time start. It uses central
// differences and TR-BDF2, which is of second order and damps what it cannot
// resolve, with a step for every four intervals of the grid.
func (f Function) March(ctx context.Context, c Coefficients, start, end float64) error {
	const gamma = 2 - math.Sqrt2 // the share of a step that the trapezoid stage takes
	n := len(f.Values)
	steps := n / 4
	// Steps are shorter at both ends, where a payoff's kink or a fast reversion acts.
	timeAt := func(step int) float64 {
		u := float64(step) / float64(steps)
		return start + (end-start)*(u-0.9*math.Sin(2*math.Pi*u)/(2*math.Pi))
	}
	op := newOperator(f)
	v, stage := f.Values, make([]float64, n)
	if err := op.build(ctx, c(end)); err != nil {
		return err
	}
	for step := steps - 1; step >= 0; step-- {
		t := timeAt(step)
		dt := timeAt(step+1) - t
		weight := gamma * dt / 2 // of the operator, in both stages
		op.explicit(stage, v, weight)
		if err := op.build(ctx, c(t+(1-gamma)*dt)); err != nil {
			return err
		}
		op.implicit(stage, weight)
		for i := range v {
			v[i] += (stage[i] - v[i]) / (gamma * (2 - gamma))
		}
		if err := op.build(ctx, c(t)); err != nil {
			return err
		}
		op.implicit(v, weight)
	}
	return nil
}

// An operator is L = drift·∂x + ½·vol²·∂xx - rate on a grid: tridiagonal, but
// for one more element in its first row.
type operator struct {
	x                    []float64
	below, centre, above []float64
	corner               float64 // row 0, column 2
	scratch              []float64
}

func newOperator(f Function) *operator {
	vector := func() []float64 { return make([]float64, len(f.Values)) }
	op := &operator{x: vector(), below: vector(), centre: vector(), above: vector(), scratch: vector()}
	for i := range op.x {
		op.x[i] = f.X(float64(i))
	}
	return op
}

// build sets the operator. The edges have no diffusion, and keep a drift that
// points inward. That is exact where the volatility vanishes, as at a square-root
// process's zero, and so the low edge has a difference of second order.
func (op *operator) build(ctx context.Context, at func(x float64) (drift, vol, rate float64)) error {
	last := len(op.x) - 1
	for i, x := range op.x {
		if i%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		drift, vol, rate := at(x)
		switch i {
		case 0:
			near, far := op.x[1]-x, op.x[2]-x
			op.above[0] = max(drift, 0) * far / (near * (far - near))
			op.corner = -max(drift, 0) * near / (far * (far - near))
			rate += op.corner
		case last:
			op.below[i] = max(-drift, 0) / (x - op.x[i-1])
		default:
			left, right := x-op.x[i-1], op.x[i+1]-x
			scale := 1 / (left * right * (left + right))
			op.below[i] = (vol*vol - drift*right) * right * scale
			op.above[i] = (vol*vol + drift*left) * left * scale
		}
		op.centre[i] = -op.below[i] - op.above[i] - rate
	}
	return nil
}

// explicit sets dst to (1 + weight·L)·v.
func (op *operator) explicit(dst, v []float64, weight float64) {
	last := len(v) - 1
	for i := range v {
		dst[i] = v[i] + weight*(op.below[i]*v[max(i-1, 0)]+op.centre[i]*v[i]+op.above[i]*v[min(i+1, last)])
	}
	dst[0] += weight * op.corner * v[2]
}

// implicit sets v to (1 - weight·L)⁻¹·v, by the Thomas algorithm.
func (op *operator) implicit(v []float64, weight float64) {
	next := op.scratch // after elimination, v[i] still lacks next[i] times v[i+1]
	pivot := 1 / (1 - weight*op.centre[0])
	corner := weight * op.corner * pivot
	next[0] = weight * op.above[0] * pivot
	v[0] *= pivot
	for i := 1; i < len(v); i++ {
		below, above := weight*op.below[i], weight*op.above[i]
		if i == 1 {
			above += below * corner
		}
		pivot = 1 / (1 - weight*op.centre[i] - below*next[i-1])
		next[i] = above * pivot
		v[i] = (v[i] + below*v[i-1]) * pivot
	}
	for i := len(v) - 2; i >= 0; i-- {
		v[i] += next[i] * v[i+1]
	}
	v[0] += corner * v[2]
}
