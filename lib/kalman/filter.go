package kalman

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Filter takes one step at a time: Predict, then Update, in any order and as
// often as needed. Neither allocates memory, and one that fails leaves the filter
// as it was. Make a Filter with New, and use it from one goroutine at a time.
type Filter struct {
	n, m                    int
	opts                    Options
	transition, measurement *equation
	constrain               func(x []float64)

	x      []float64
	p      factor
	inputs []float64

	records   [2]record // the last update, and room for the next
	last      int
	updated   bool
	kernels   kernels
	spare     factor
	sum       gram
	corrector *corrector
	passes    passes
}

// New returns a filter at the model's X0 and P0. It copies the model's matrices.
//
//	f := must(kalman.New(model, kalman.Options{}))
//	f.Predict()
//	f.Update(5)
//	f.Last()
func New(model Model, opts Options) (*Filter, error) {
	if opts.Inputs != nil {
		return nil, errors.New("kalman: Options.Inputs is for a series: pass a Filter its inputs in Predict")
	}
	f, err := newFilter(model, opts)
	return f, named(err)
}

func newFilter(model Model, opts Options) (*Filter, error) {
	err := model.check()
	if err != nil {
		return nil, err
	}
	n, m := len(model.X0), len(model.R)
	f := &Filter{n: n, m: m, constrain: model.Constrain, x: slices.Clone(model.X0)}
	if f.opts, err = opts.withDefaults(n); err != nil {
		return nil, err
	}
	if f.p, err = factorOf("P0", model.P0, n); err != nil {
		return nil, err
	}
	if f.transition, err = newTransition(model, f.opts); err != nil {
		return nil, err
	}
	if f.measurement, err = newMeasurement(model, f.opts); err != nil {
		return nil, err
	}
	f.records, f.kernels = [2]record{newRecord(n, m), newRecord(n, m)}, kernelsFor(n)
	f.spare, f.sum, f.corrector, f.passes = newFactor(n), newGram(n, 2*n), newCorrector(n, m), newPasses(n, m)
	return f, nil
}

// Predict moves the state one step on: x⁻ = f(x, u) and P⁻ = F·P·Fᵀ + Q. The
// inputs u, if the model takes any, also go to Measure in the updates that follow.
func (f *Filter) Predict(u ...float64) error { return named(f.predict(u)) }

// Update corrects the state with the measurements z, by the formulas of [Step].
// NaN marks a measurement that is missing.
func (f *Filter) Update(z ...float64) error { return named(f.update(z)) }

// State returns a copy of the current state.
func (f *Filter) State() []float64 { return slices.Clone(f.x) }

// Cov returns the covariance of the current state.
func (f *Filter) Cov() [][]float64 { return f.p.matrix() }

// Last returns the details of the latest update. It is an error to ask before the first.
func (f *Filter) Last() (Step, error) {
	if !f.updated {
		return Step{}, errors.New("kalman: the filter has made no update yet")
	}
	return f.records[f.last].step(), nil
}

var (
	errNotMade  = errors.New("make a Filter with kalman.New")
	errOverflow = errors.New("the state or its covariance overflowed: the model is unstable or badly scaled")
)

func (f *Filter) predict(u []float64) error {
	if f == nil || f.transition == nil {
		return errNotMade
	}
	e := f.transition
	if err := f.checkInputs(u); err != nil {
		return err
	}
	// The callbacks get a copy, so u does not escape and cannot be changed.
	e.inputs = append(e.inputs[:0], u...)
	if err := e.linearise(f.x, e.inputs, f.p); err != nil {
		return err
	}
	if f.kernels.propagate == nil || !f.kernels.propagate(f.p.data, e.slope.flat, e.noise.data) {
		f.sum.propagate(f.spare, e.slope.flat, f.p, e.noise)
		if !allFinite(f.spare.data) {
			return errOverflow
		}
		copy(f.p.data, f.spare.data)
	}
	copy(f.x, e.value)
	f.inputs = append(f.inputs[:0], u...)
	return nil
}

func (f *Filter) checkInputs(u []float64) error {
	t, m := f.transition, f.measurement
	switch {
	case t.control != nil && len(u)*f.n != len(t.control):
		return fmt.Errorf("got %d inputs, but B has %d columns", len(u), len(t.control)/f.n)
	case len(u) == 0:
		return nil
	case t.control == nil && t.fn == nil && t.adjust == nil && m.fn == nil && m.adjust == nil:
		return errors.New("got inputs, but the model has no B and no function to take them")
	}
	return checkFinite("input u", u)
}

func (f *Filter) update(z []float64) error {
	if f == nil || f.measurement == nil {
		return errNotMade
	}
	if len(z) != f.m {
		return fmt.Errorf("got %d measurements, but R is %d×%d", len(z), f.m, f.m)
	}
	for i, v := range z {
		if math.IsInf(v, 0) {
			return fmt.Errorf("measurement z[%d] is %g; NaN marks a missing one", i, v)
		}
	}
	e, r := f.measurement, &f.records[1-f.last]
	if err := e.linearise(f.x, f.inputs, f.p); err != nil {
		return err
	}
	copy(r.predicted, f.x)
	copy(r.prior.data, f.p.data)
	copy(r.noise.data, e.noise.data)
	copy(r.expected, e.value)
	f.corrector.observe(z, e.noise)
	r.scalars[passesAt] = 1
	if err := f.correct(r, z); err != nil {
		return err
	}
	if f.opts.Method == Iterated && e.fn != nil && len(f.corrector.observed) > 0 {
		if err := f.iterate(r, z); err != nil {
			return err
		}
	}
	r.scalars[logLikAt] = f.corrector.logLik()
	copy(f.x, r.state)
	copy(f.p.data, r.posterior.data)
	f.last, f.updated = 1-f.last, true
	return nil
}

// correct completes r, given its prediction and expected measurements, with the
// measurement's current slope.
func (f *Filter) correct(r *record, z []float64) error {
	for i, v := range z {
		r.innovation[i] = v - r.expected[i]
	}
	copy(r.slope, f.measurement.slope.flat)
	copy(r.posterior.data, r.prior.data)
	if err := f.corrector.correct(r.state, r.posterior, r.slope, r.innovation); err != nil {
		return err
	}
	addScaled(r.state, 1, r.predicted)
	if !allFinite(r.state) || !allFinite(r.posterior.data) || !finite(f.corrector.logScale) {
		return errOverflow
	}
	if f.constrain == nil {
		return nil
	}
	return f.applyConstraint(r.state)
}

func (f *Filter) applyConstraint(state []float64) error {
	f.constrain(state)
	return checkFinite("after Constrain, x", state)
}
