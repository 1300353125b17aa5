package kalman

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A JacobianCheck compares a model's Jacobians with numerical ones at one state.
type JacobianCheck struct {
	OK       bool // every entry agrees
	Entries  []JacobianEntry
	Warnings []string // one for each entry that does not
}

// A JacobianEntry is one derivative, J[Row][Col], found both ways.
type JacobianEntry struct {
	Jacobian         string // "TransitionJacobian" or "MeasureJacobian"
	Row, Col         int
	Given, Numerical float64
	OK               bool
}

// jacobianTol is the relative difference at which two derivatives disagree.
const jacobianTol = 1e-5

// CheckJacobians compares the model's TransitionJacobian and MeasureJacobian
// with central differences at the state x and inputs u. An entry agrees if it is
// within 1e-5 of the numerical one, relatively, or within that one's own error.
// Choose an x without zeros or ones, which hide mistakes.
//
//	must(kalman.CheckJacobians(model, []float64{1.3, -0.7}, nil))
func CheckJacobians(model Model, x, u []float64) (JacobianCheck, error) {
	check, err := checkJacobians(model, x, slices.Clone(u))
	return check, named(err)
}

func checkJacobians(model Model, x, u []float64) (JacobianCheck, error) {
	if model.TransitionJacobian == nil && model.MeasureJacobian == nil {
		return JacobianCheck{}, errors.New("the model has no TransitionJacobian or MeasureJacobian to check")
	}
	f, err := newFilter(model, Options{})
	if err != nil {
		return JacobianCheck{}, err
	}
	if len(x) != f.n {
		return JacobianCheck{}, fmt.Errorf("x has %d states, but X0 has %d", len(x), f.n)
	}
	if err := errors.Join(checkFinite("x", x), checkFinite("input u", u)); err != nil {
		return JacobianCheck{}, err
	}
	var check JacobianCheck
	for _, e := range []*equation{f.transition, f.measurement} {
		entries, err := e.compareJacobian(x, u)
		if err != nil {
			return JacobianCheck{}, err
		}
		check.Entries = append(check.Entries, entries...)
	}
	for _, entry := range check.Entries {
		if !entry.OK {
			check.Warnings = append(check.Warnings, entry.mismatch()+".")
		}
	}
	check.OK = len(check.Warnings) == 0
	return check, nil
}

func (e JacobianEntry) mismatch() string {
	return fmt.Sprintf("%s sets J[%d][%d] to %.7g, but the numerical derivative is %.7g", e.Jacobian, e.Row, e.Col, e.Given, e.Numerical)
}

// compareJacobian returns the entries of the user's Jacobian at x, if there is one.
func (e *equation) compareJacobian(x, u []float64) ([]JacobianEntry, error) {
	if e.jacobian == nil {
		return nil, nil
	}
	if !e.evaluate(e.value, x, u) {
		return nil, e.notFinite(e.value, x)
	}
	if err := e.differentiate(x, u, factor{}); err != nil {
		return nil, err
	}
	n := len(x)
	entries, numerical := make([]JacobianEntry, len(e.slope.flat)), make([]float64, len(e.slope.flat))
	for j := range n {
		if !e.numericalColumn(numerical, x, u, j, 0) {
			return nil, fmt.Errorf("%s is not finite on both sides of x[%d] = %g: check at another state", e.name, j, x[j])
		}
		for i, value := range e.value {
			given, found := e.slope.flat[i*n+j], numerical[i*n+j]
			// The terms of a value can be far larger than it, and so can its rounding.
			size := math.Abs(value)
			for k, slope := range e.slope.flat[i*n : (i+1)*n] {
				size += math.Abs(slope * x[k])
			}
			rounding := 16 * epsilon * size / (firstStep * max(math.Abs(x[j]), 1))
			slack := jacobianTol*math.Abs(found) + rounding
			if doubt := e.differences.doubt[i]; finite(doubt) {
				slack += 2 * doubt
			}
			entries[i*n+j] = JacobianEntry{e.jacobianName, i, j, given, found, math.Abs(given-found) <= slack}
		}
	}
	return entries, nil
}

// jacobianWarnings checks the user's Jacobians where a run used them, at its
// second, middle and last steps.
func (f *Filter) jacobianWarnings(r *Result) []string {
	if f.opts.Method == Unscented {
		return nil
	}
	var warnings []string
	last := r.steps() - 1
	for _, e := range []*equation{f.transition, f.measurement} {
		for _, k := range slices.Compact([]int{min(1, last), (last + 1) / 2, last}) {
			x := r.record(k).predicted
			if e == f.transition && k > 0 {
				x = r.record(k - 1).state
			}
			// Where there is no numerical derivative there is nothing to compare.
			entries, _ := e.compareJacobian(x, slices.Clone(f.inputsAt(k)))
			if i := slices.IndexFunc(entries, func(e JacobianEntry) bool { return !e.OK }); i >= 0 {
				warnings = append(warnings, fmt.Sprintf("At index %d, %s. See kalman.CheckJacobians.", k, entries[i].mismatch()))
				break
			}
		}
	}
	return warnings
}
