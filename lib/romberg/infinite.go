package romberg

import (
	"fmt"
	"math"
)

// How far a tail is followed, as u = asinh(distance).
const (
	nearTail  = 20  // always: to 2.4e8
	blankTail = 60  // while f has been zero all the way: to 6e25
	farTail   = 690 // at most: to 2e299
)

// A tail is the part of a range that runs to infinity. Panels cover it up to
// u = end, a unit of u at a time.
type tail struct {
	on    axis
	end   float64
	last  float64 // ∫|f| over the last unit
	rest  float64 // ∫|f| beyond end, judged as a geometric series
	found bool    // f was not zero somewhere
}

// coverInfinite covers a range with an infinite limit. The grid is finest
// around 0 and around the finite limit, and widens in proportion to the
// distance from them.
func (job *integration) coverInfinite(a, b float64) {
	limit, direction := a, 1.0
	if !finite(a) {
		limit, direction = b, -1
	}
	switch {
	case !finite(limit):
		job.tails = []tail{{on: axis{0, 1}}, {on: axis{0, -1}}}
	case limit*direction >= 0:
		job.tails = []tail{{on: axis{limit, direction}}}
	default:
		halfway := math.Asinh(math.Abs(limit) / 2)
		n := int(math.Ceil(halfway)) * job.panelsPerUnit()
		job.cover(axis{limit, direction}, 0, halfway, n)
		job.cover(axis{0, -direction}, 0, halfway, n)
		job.tails = []tail{{on: axis{0, direction}}}
	}
	for i := range job.tails {
		job.extend(&job.tails[i])
	}
}

func (job *integration) panelsPerUnit() int { return (job.Steps + defaultSteps - 1) / defaultSteps }

// tailErr extends each tail whose rest is no longer negligible beside the
// refined mass, and returns the sum of the rests.
func (job *integration) tailErr(mass float64) float64 {
	total := 0.0
	for i := range job.tails {
		t := &job.tails[i]
		if finite(t.rest) && t.rest > job.Tol*mass/10 {
			job.extend(t)
		}
		total += t.rest
	}
	return total
}

// extend walks outward until the rest of a tail is negligible. If it never is,
// the rest becomes +Inf.
func (job *integration) extend(t *tail) {
	total := totalsOf(job.panels).mass
	for t.end < farTail && job.evals <= job.MaxEvals {
		start, badBefore := len(job.panels), job.bad
		job.cover(t.on, t.end, t.end+1, job.panelsPerUnit())
		mass := totalsOf(job.panels[start:]).mass
		total += mass
		negligible := job.Tol * total / 100

		// A tail that stops dead so far out has overflowed, as x/(1+x²) does at 1e154.
		if !finite(total) || mass == 0 && t.last > negligible && t.end > blankTail {
			job.panels = job.panels[:start]
			break
		}
		// A formula such as exp(x)·exp(-x²) gives Inf·0 long after it has died away.
		if badBefore.count == 0 && job.bad.count > 0 && t.found && mass <= negligible {
			job.warnings = append(job.warnings, fmt.Sprintf(
				"the integrand is %g at x = %.6g, after it has decayed to nothing; it was taken as zero from there on", job.bad.value, job.bad.first))
			job.bad, t.rest = badBefore, 0
			job.panels = job.panels[:start]
			return
		}
		if t.rest = 0; mass > 0 {
			t.rest = mass / max(t.last/mass-1, 0)
		}
		t.end, t.last, t.found = t.end+1, mass, t.found || mass > 0
		if t.rest <= negligible && t.end >= nearTail && (t.found || t.end >= blankTail) {
			return
		}
	}
	t.rest = math.Inf(1)
	if job.exhausted = job.evals > job.MaxEvals; !job.exhausted {
		job.divergesAt = math.Inf(int(t.on.direction))
	}
}
