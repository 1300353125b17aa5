package kalman

import "math"

// passes is the state of the iterated update.
type passes struct {
	point []float64 // where h was last linearised
	cost  float64   // at point
	move  []float64 // what the pass before asked for
	share float64   // how much of that move was made

	trial, stateGap, measurementGap []float64
}

func newPasses(n, m int) passes {
	vector := func() []float64 { return make([]float64, n) }
	return passes{point: vector(), move: vector(), trial: vector(), stateGap: vector(), measurementGap: make([]float64, m)}
}

// iterate repeats the update in r, each time with the tangent of h at the last
// result. That is the Gauss-Newton search for the most probable state.
func (f *Filter) iterate(r *record, z []float64) error {
	e, w := f.measurement, &f.passes
	copy(w.point, r.predicted)
	clear(w.move)
	w.cost, w.share = f.cost(r, w.point, z), 1
	for pass := 1; ; pass++ {
		if f.settled(r) {
			r.scalars[passesAt] = float64(pass)
			return nil
		}
		r.scalars[passesAt] = -float64(pass)
		if f.opts.MaxIter == 1 {
			return nil // one pass is the extended filter
		}
		w.aim(r)
		if !f.descend(r, z) || pass == f.opts.MaxIter {
			copy(r.state, w.point)
			return nil
		}
		if err := e.differentiate(w.point, f.inputs, r.posterior); err != nil {
			return err
		}
		for i, x := range r.predicted {
			w.stateGap[i] = x - w.point[i]
		}
		mulVec(r.expected, e.slope.flat, w.stateGap)
		addScaled(r.expected, 1, e.value)
		if err := f.correct(r, z); err != nil {
			return err
		}
	}
}

// settled reports whether the update stayed at the point of its tangent.
func (f *Filter) settled(r *record) bool {
	for i, x := range r.state {
		rounding := 16 * epsilon * (math.Abs(x) + math.Abs(r.predicted[i]))
		if math.Abs(x-f.passes.point[i]) > f.opts.Tol*r.posterior.stdDev(i)+rounding {
			return false
		}
	}
	return true
}

// aim sets the move to r.state and the share of it to try. Where a measurement
// is far from any value of h, whole moves swing to and fro about the answer; the
// secant through the last two then says what share would have landed on it.
func (w *passes) aim(r *record) {
	var repeated, before float64
	for i, x := range r.state {
		move := x - w.point[i]
		if variance := r.prior.covariance(i, i); variance > 0 {
			repeated += move * w.move[i] / variance
			before += w.move[i] * w.move[i] / variance
		}
		w.move[i] = move
	}
	if ratio := repeated / before; ratio < -0.5 || w.share < 1 && ratio < 1 {
		w.share = min(w.share/(1-ratio), 1)
	} else {
		w.share = 1
	}
}

// descend makes the move, halving its share until h is finite and the cost does
// not rise, and reports whether it could. It leaves h in the measurement's value.
func (f *Filter) descend(r *record, z []float64) bool {
	const halvings, rounding = 40, 1e-9
	e, w := f.measurement, &f.passes
	for range halvings {
		copy(w.trial, r.state)
		addScaled(w.trial, w.share-1, w.move)
		if e.evaluate(e.value, w.trial, f.inputs) {
			if cost := f.cost(r, w.trial, z); cost <= w.cost+rounding*(1+w.cost) {
				copy(w.point, w.trial)
				w.cost = cost
				return true
			}
		}
		w.share /= 2
	}
	return false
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
