package solve

import (
	"fmt"
	"math"
)

// A Root is a zero of a function of one variable.
type Root struct {
	X          float64
	Residual   float64 // f(X)
	Iterations int
	History    []Iterate // the start, then one entry an iteration
	Warnings   []string
}

// An Iterate is one point that a search visited.
type Iterate struct {
	X     []float64 // one element for a Root
	Value float64   // f(X); for a system, the Euclidean norm of F(X)
	Step  string    // how the point was reached, such as "Newton" or "bisection"
}

func (r *Root) visit(x, fx float64, step string) {
	r.X, r.Residual, r.Iterations = x, fx, len(r.History)
	r.History = append(r.History, Iterate{X: []float64{x}, Value: fx, Step: step})
}

// warnIfFlat tells an exact zero from a function that has underflowed.
func (r *Root) warnIfFlat(f func(float64) float64) {
	h := 1e-3 * max(math.Abs(r.X), 1)
	if r.Residual == 0 && f(r.X-h) == 0 && f(r.X+h) == 0 {
		r.Warnings = append(r.Warnings, flatWarning(r.X))
	}
}

func flatWarning(x any) string {
	return fmt.Sprintf("the function is zero all around x = %g: it may have underflowed there rather than crossed zero", x)
}

// A sample is a point and the function's value there.
type sample struct{ x, f float64 }

func (s sample) opposes(t sample) bool { return (s.f < 0) != (t.f < 0) }

// confirmCrossing returns an error if the change of sign between the close
// points p and q is a pole or a jump: across a root, f shrinks with the
// bracket. A change that is tiny beside size, a typical |f|, is rounding error.
func confirmCrossing(f func(float64) float64, p, q sample, size float64) error {
	height := math.Abs(p.f - q.f)
	if p.f == 0 || finite(size) && height <= 1e-9*size {
		return nil
	}
	for range 60 {
		mid := sample{x: p.x/2 + q.x/2}
		if mid.f = f(mid.x); mid.opposes(p) {
			q = mid
		} else {
			p = mid
		}
		if mid.f == 0 || math.Abs(p.f-q.f) < height/2 {
			return nil
		}
	}
	// The bracket may have been too tight to shrink: across a root, f grows away from it.
	reach := 1024 * max(math.Abs(p.x-q.x), epsilon*math.Abs(p.x))
	if math.Abs(f(p.x+reach)-f(p.x-reach)) > 2*math.Abs(p.f-q.f) {
		return nil
	}
	return fmt.Errorf("solve: f jumps from %g to %g at x = %g: a pole or a step, not a root", p.f, q.f, p.x)
}
