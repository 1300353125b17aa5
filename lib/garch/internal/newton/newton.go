// Package newton maximises a function with known second derivatives under
// linear constraints. The function may have kinks along hyperplanes.
package newton

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// An Objective is a function to maximise.
type Objective interface {
	// Value returns the function at x, or -Inf where it is not defined.
	Value(x []float64) float64
	// Derivatives fills the gradient and the row-major Hessian at the point
	// last given to Value, and returns the kinks nearest to it.
	Derivatives(grad, hess []float64) []Kink
}

// A Constraint demands Normal·x ≥ Bound, or Normal·x = Bound if Equal.
type Constraint struct {
	Normal []float64
	Bound  float64
	Equal  bool
}

// A Kink is a hyperplane at which the gradient jumps. A step d crosses it by
// the depth -(Slack + Normal·d), and the function is then Price·depth below
// what its derivatives predict. A positive Price makes a ridge, on which a
// maximum may lie; a negative one makes a groove between two maxima.
type Kink struct {
	Normal       []float64
	Slack, Price float64
}

// A Problem is an objective with its constraints and its stopping rule.
type Problem struct {
	Objective   Objective
	Constraints []Constraint
	Tol         float64 // the predicted gain below which a point is a maximum
	Noise       float64 // the rounding error of one value
	MaxIter     int
	Stop        <-chan struct{} // ends the search, unconverged, once it is closed
}

// A Result is where a search ended.
type Result struct {
	X          []float64
	Value      float64
	Hessian    []float64
	Active     []int // the constraints that hold with equality at X
	Iterations int
	// Converged says that a Newton step would gain less than Tol, and that the
	// function curves upward in no direction that the active constraints allow.
	Converged bool
}

const (
	// exactGain is the gain of a step so short that the Hessian before it
	// serves after it, to seven digits.
	exactGain = 1e-15
	// nearGain is the gain below which the quadratic model is trusted to rank
	// the maxima between grooves.
	nearGain = 1e-2
	// activeSlack is the distance within which a point lies on a constraint.
	activeSlack = 1e-13
)

// Maximize climbs from the feasible point start. Each step maximises the
// quadratic model under the constraints, and is shortened until it gains.
func (p Problem) Maximize(start []float64) Result {
	k := len(start)
	r := Result{X: slices.Clone(start), Hessian: make([]float64, k*k)}
	r.Value = p.value(r.X)
	grad, trial := make([]float64, k), make([]float64, k)
	model := newQuadratic(k)
	wasSmall := false
	for finite(r.Value) {
		kinks := p.Objective.Derivatives(grad, r.Hessian)
		r.Active = p.active(r.X, r.Active[:0])
		if !finite(floats.Sum(grad) + floats.Sum(r.Hessian)) {
			break
		}
		concave, ok := model.factor(r.Hessian, p.normals(r.Active))
		if !ok {
			break
		}
		step, gain, solved := model.bestStep(grad, r.X, p.Constraints, kinks)
		small := solved && gain < p.Tol
		if small && (wasSmall || gain < exactGain || r.Iterations >= p.MaxIter) {
			r.Converged = concave
			p.advance(&r, trial, step, 1, 0)
			break
		}
		if r.Iterations >= p.MaxIter {
			break
		}
		if !p.search(&r, trial, step, gain) {
			r.Converged = small && concave
			break
		}
		wasSmall = small
		r.Iterations++
	}
	r.Active = p.active(r.X, r.Active[:0])
	return r
}

// search moves r along step, by the longest of some fractions that gains enough.
func (p Problem) search(r *Result, trial, step []float64, gain float64) bool {
	for length := 1.0; length > 1e-9; length *= 0.4 {
		if p.advance(r, trial, step, length, 0.1*length*gain) {
			return true
		}
	}
	return false
}

// advance moves r by length·step if that gains at least need, up to noise.
func (p Problem) advance(r *Result, trial, step []float64, length, need float64) bool {
	floats.AddScaledTo(trial, r.X, length, step)
	p.snap(trial)
	value := p.value(trial)
	if !(value >= r.Value+need-p.Noise) {
		return false
	}
	copy(r.X, trial)
	r.Value = value
	return true
}

// value returns the objective at x, or -Inf once the search is to stop.
func (p Problem) value(x []float64) float64 {
	select {
	case <-p.Stop:
		return math.Inf(-1)
	default:
		return p.Objective.Value(x)
	}
}

// snap puts x exactly on the constraints that it meets or breaks by rounding.
// Earlier constraints are mended last, so simple bounds should come first.
func (p Problem) snap(x []float64) {
	for range 3 {
		for _, c := range slices.Backward(p.Constraints) {
			if slack := c.slack(x); c.Equal || slack < activeSlack {
				floats.AddScaled(x, -slack/floats.Dot(c.Normal, c.Normal), c.Normal)
			}
		}
	}
}

func (p Problem) active(x []float64, list []int) []int {
	for i, c := range p.Constraints {
		if c.Equal || c.slack(x) < activeSlack {
			list = append(list, i)
		}
	}
	return list
}

func (p Problem) normals(active []int) [][]float64 {
	normals := make([][]float64, len(active))
	for i, c := range active {
		normals[i] = p.Constraints[c].Normal
	}
	return normals
}

func (c Constraint) slack(x []float64) float64 { return floats.Dot(c.Normal, x) - c.Bound }

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
