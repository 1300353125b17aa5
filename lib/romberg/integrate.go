package romberg

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Options are the settings of Integrate. The zero value works.
type Options struct {
	// Tol is the error allowed, relative to the integral of |f|. 0 means 1e-10.
	Tol float64
	// Steps is the least number of steps across the range, and so sets the
	// narrowest feature that is sure to be seen. 0 means 128. On an infinite
	// range there are Steps/4 for each factor of e in distance.
	Steps int
	// MaxEvals is the number of calls of f at which refinement gives up.
	// 0 means two million.
	MaxEvals int
}

// An Integral is the result of Integrate.
type Integral struct {
	Value    float64
	Error    float64 // an estimate of the absolute error, cautious for a smooth f
	Evals    int     // calls of the integrand
	Warnings []string
}

const (
	defaultSteps = 128

	// maxDepth limits the halvings of one panel, which at x = 0 rounding would not.
	maxDepth = 256

	// While f is zero at every sample, the whole grid is halved so many times,
	// and then the panels around 0 and the limits so many more.
	blankRounds, blankZoomRounds = 6, 34
)

var errOverflow = errors.New("romberg: the integral overflows")

// Integrate returns the integral of f from a to b. The limits may be reversed
// or infinite.
//
// The range is cut into panels with a six-row tableau each, and the panels that
// hold the error are halved. A tableau is believed only if its samples are
// smooth and predict f at two points off the grid, so no period fools it.
//
// The narrowest feature it is sure to see is one step wide, (b-a)/128, or at
// the default Tol a Gaussian peak with a standard deviation of (b-a)/1000 and
// at least a hundredth of the mean height of |f|. On an infinite range a step
// is 1/30 of √(1+d²), where d, up to 1e8, is the distance from 0 or from the
// finite limit. Raise Options.Steps to see narrower features.
//
// On a pole, a NaN or no convergence, the error says where, and the result
// still holds the best estimate.
//
//	bell := func(x float64) float64 { return math.Exp(-x * x) }
//	must(romberg.Integrate(bell, 0, math.Inf(1), romberg.Options{}))
func Integrate(f func(float64) float64, a, b float64, opts Options) (Integral, error) {
	opts, err := opts.withDefaults()
	switch {
	case err != nil:
		return Integral{}, err
	case f == nil:
		return Integral{}, errNoFunction
	case math.IsNaN(a) || math.IsNaN(b):
		return Integral{}, fmt.Errorf("romberg: the limits are %g and %g; neither may be NaN", a, b)
	case a == b:
		return Integral{}, nil
	}
	sign := math.Copysign(1, b-a)
	a, b = min(a, b), max(a, b)
	job := integration{Options: opts, sampler: sampler{f: f}, low: a, high: b, sign: sign}
	switch {
	case finite(b - a):
		job.cover(axis{}, a, b, (opts.Steps+panelSteps-1)/panelSteps)
	case finite(a) && finite(b):
		return Integral{}, fmt.Errorf("romberg: the range from %g to %g is too wide; use infinite limits", a, b)
	default:
		job.coverInfinite(a, b)
	}
	job.refine()
	return job.result()
}

func (o Options) withDefaults() (Options, error) {
	const maxSteps = 1 << 22
	switch {
	case !(o.Tol >= 0 && o.Tol < 1):
		return o, fmt.Errorf("romberg: Tol is %g; it must be at least 0 and below 1", o.Tol)
	case o.Steps < 0 || o.Steps > maxSteps:
		return o, fmt.Errorf("romberg: Steps is %d; it must be from 0 to %d", o.Steps, maxSteps)
	case o.MaxEvals < 0:
		return o, fmt.Errorf("romberg: MaxEvals is %d; it must not be negative", o.MaxEvals)
	}
	return Options{Tol: cmp.Or(o.Tol, 1e-10), Steps: cmp.Or(o.Steps, defaultSteps), MaxEvals: cmp.Or(o.MaxEvals, 2_000_000)}, nil
}

// An integration is one call of Integrate in progress.
type integration struct {
	Options
	sampler
	low, high float64
	sign      float64 // -1 if the limits were reversed
	panels    []panel
	tails     []tail
	warnings  []string

	divergesAt float64 // ±Inf if f does not decay on that side
	exhausted  bool    // MaxEvals stopped the work
}

// cover adds n equal panels.
func (job *integration) cover(on axis, from, to float64, n int) {
	job.panels = slices.Grow(job.panels, n)
	width := (to - from) / float64(n)
	for i := range n {
		job.panels = append(job.panels, panel{axis: on, from: from + float64(i)*width, to: from + float64(i+1)*width})
		p := &job.panels[len(job.panels)-1]
		if i == n-1 {
			p.to = to
		}
		p.fill(&job.sampler)
	}
}

// totals sums the panels.
type totals struct {
	value, mass, err float64
	span             float64 // the length covered, on the panels' axes
	reducible        float64 // the part of err that halving can reduce
}

func totalsOf(panels []panel) totals {
	var t totals
	var value sum
	for i := range panels {
		p := &panels[i]
		value = value.plus(p.value)
		t.mass += p.mass
		t.err += p.err
		t.span += p.to - p.from
		if !p.final {
			t.reducible += p.err
		}
	}
	t.value = value.value()
	return t
}

// refine halves, round by round, each panel that holds more than its share of
// the error allowed.
func (job *integration) refine() {
	for round := range maxDepth {
		t := totalsOf(job.panels)
		allowed := job.Tol*t.mass - job.tailErr(t.mass)
		blank := t.mass == 0 && t.err == 0 && round < blankRounds+blankZoomRounds && 2*job.evals <= job.MaxEvals
		if !blank && (t.err <= allowed || t.reducible <= allowed/4 || !finite(t.err-allowed)) {
			return
		}
		n := len(job.panels)
		share := allowed / float64(4*n)
		for i := range n {
			p := &job.panels[i]
			split := !p.final && p.err > share
			if blank {
				split = round < blankRounds || job.nearLandmark(p)
			}
			if !split {
				continue
			}
			if job.evals+splitCost > job.MaxEvals {
				job.exhausted = true
				return
			}
			left, right := p.split(&job.sampler, t.mass/t.span)
			*p = left
			job.panels = append(job.panels, right)
		}
		if len(job.panels) == n {
			return
		}
	}
}

// nearLandmark reports whether p is within a few widths of 0 or of a limit,
// which is where the mass lies when a huge number stands in for infinity.
func (job *integration) nearLandmark(p *panel) bool {
	near := func(u float64) bool { return math.Abs(p.from-u) < 4*(p.to-p.from) }
	return near(0) || p.axis == axis{} && (near(job.low) || near(job.high))
}
