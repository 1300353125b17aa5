package kalman

import "math"

// passes is the work space of the iterated update.
type passes struct {
	point, trial, stateGap, measurementGap []float64
}

func newPasses(n, m int) passes {
	return passes{make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, m)}
}

// iterate repeats the update in r, each time with the tangent of h at the last
// result. That is the Gauss-Newton search for the most probable state.
func (f *Filter) iterate(r *record, z []float64) error {
	e, point := f.measurement, f.passes.point
	copy(point, r.predicted)
	cost := f.cost(r, point, z)
	for pass := 1; ; pass++ {
		if f.settled(r, point) {
			r.scalars[passesAt] = float64(pass)
			return nil
		}
		r.scalars[passesAt] = -float64(pass)
		if pass == f.options.MaxIter {
			return nil
		}
		var moved bool
		if cost, moved = f.descend(r, z, cost); !moved {
			return nil
		}
		if err := e.differentiate(point, f.inputs, r.posterior); err != nil {
			return err
		}
		gap := f.passes.stateGap
		for i, x := range r.predicted {
			gap[i] = x - point[i]
		}
		mulVec(r.expected, e.slope.flat, gap)
		addScaled(r.expected, 1, e.value)
		if err := f.correct(r, z); err != nil {
			return err
		}
	}
}

// settled reports whether the update stayed at the point of its tangent.
func (f *Filter) settled(r *record, point []float64) bool {
	for i, x := range r.state {
		if math.Abs(x-point[i]) > f.options.Tol*r.posterior.stdDev(i)+16*epsilon*(math.Abs(x)+math.Abs(r.predicted[i])) {
			return false
		}
	}
	return true
}

// descend moves the point of the tangent to r.state, or as far toward it as
// keeps h finite and the cost from rising: plain passes can cycle for ever. It
// leaves h at the new point in the measurement's value, and returns the cost there.
func (f *Filter) descend(r *record, z []float64, cost float64) (newCost float64, moved bool) {
	const halvings, rounding = 40, 1e-9
	e, point, trial := f.measurement, f.passes.point, f.passes.trial
	copy(trial, r.state)
	for range halvings {
		if e.evaluate(e.value, trial, f.inputs) {
			if newCost = f.cost(r, trial, z); newCost <= cost+rounding*(1+cost) {
				copy(point, trial)
				return newCost, true
			}
		}
		for i, x := range point {
			trial[i] = (trial[i] + x) / 2
		}
	}
	return cost, false
}

// cost returns (x-x⁻)ᵀ·P⁻⁻¹·(x-x⁻) + (z-h)ᵀ·R⁻¹·(z-h), with h the measurement's
// value. An exact measurement makes it infinite, so that no step is refused.
func (f *Filter) cost(r *record, x, z []float64) float64 {
	c, w := f.corrector, &f.passes
	for to, from := range c.observed {
		if c.noise.column(to)[0] == 0 {
			return math.Inf(1)
		}
		w.measurementGap[to] = z[from] - f.measurement.value[from]
	}
	for i, predicted := range r.predicted {
		w.stateGap[i] = x[i] - predicted
	}
	return r.prior.distance(w.stateGap) + c.noise.distance(w.measurementGap)
}
