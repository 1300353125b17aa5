package kalman

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/quantcell/quantcell/lib/report"
)

// A Result is a filtered series. Its slices have one element for each step.
type Result struct {
	State      [][]float64 // State[k] is the estimate from the measurements up to k
	Innovation [][]float64 // measurement less forecast; NaN where it is missing
	StepLogLik []float64
	LogLik     float64 // the sum of StepLogLik
	Warnings   []string

	name     string
	n, m     int
	records  []float64
	observed int     // measurements that were present
	surprise float64 // the sum of yᵀ·S⁻¹·y, whose expectation is observed
}

// A Path is the estimate of one state at each step.
type Path struct {
	Value  []float64
	StdErr []float64
}

// Run filters a series: for each row of z it predicts, then updates. A row holds
// one step's measurements, with NaN for any that is missing; rows of NaN at the
// end give forecasts. See [Step] for the formulas.
//
//	model := kalman.Model{X0: []float64{1000}, P0: kalman.Diag(1e6), Q: kalman.Diag(1469.1), R: kalman.Diag(15099)}
//	run := must(kalman.Run(ctx, model, kalman.Rows(dataset.Nile().Values), kalman.Options{}))
//	run.LogLik
func Run(ctx context.Context, model Model, z [][]float64, opts Options) (Result, error) {
	result, _, err := run(ctx, model, z, opts)
	return result, named(err)
}

func run(ctx context.Context, model Model, z [][]float64, opts Options) (Result, *Filter, error) {
	f, err := newSeriesFilter(model, z, opts)
	if err != nil {
		return Result{}, nil, err
	}
	n, m, steps, size := f.n, f.m, len(z), recordLen(f.n, f.m)
	states, innovations := make([]float64, steps*n), make([]float64, steps*m)
	result := Result{
		State: splitRows(states, n), Innovation: splitRows(innovations, m), StepLogLik: make([]float64, steps),
		name: f.name(), n: n, m: m, records: make([]float64, steps*size),
	}
	pace := f.newPace(ctx, "Kalman filter", steps)
	for k := range z {
		if err := f.advance(z, k, &pace); err != nil {
			return Result{}, nil, err
		}
		r := &f.records[f.last]
		copy(result.records[k*size:], r.all)
		copy(states[k*n:], r.state)
		copy(innovations[k*m:], r.innovation)
		result.StepLogLik[k] = r.scalars[logLikAt]
		result.LogLik += r.scalars[logLikAt]
		result.observed += len(f.corrector.observed)
		result.surprise += f.corrector.surprise
	}
	pace.finish()
	result.Warnings = f.warnings(&result)
	return result, f, nil
}

func newSeriesFilter(model Model, z [][]float64, opts Options) (*Filter, error) {
	f, err := newFilter(model, opts)
	switch {
	case err != nil:
		return nil, err
	case len(z) == 0:
		return nil, errors.New("there are no measurements")
	case opts.Inputs != nil && len(opts.Inputs) != len(z):
		return nil, fmt.Errorf("there are %d rows of Inputs for %d rows of measurements", len(opts.Inputs), len(z))
	case len(z) == f.m && len(z[0]) != f.m:
		return nil, fmt.Errorf("index 0: got %d measurements, but R is %d×%d: each row is one step, and kalman.Rows makes rows of series", len(z[0]), f.m, f.m)
	}
	for k, u := range opts.Inputs {
		if len(u) != len(opts.Inputs[0]) {
			return nil, fmt.Errorf("index %d: got %d inputs, but index 0 has %d", k, len(u), len(opts.Inputs[0]))
		}
	}
	return f, nil
}

// inputsAt returns u(k) of a series.
func (f *Filter) inputsAt(k int) []float64 {
	if f.opts.Inputs == nil {
		return nil
	}
	return f.opts.Inputs[k]
}

// advance takes step k of a series.
func (f *Filter) advance(z [][]float64, k int, pace *pace) error {
	if err := pace.tick(k); err != nil {
		return err
	}
	err := f.predict(f.inputsAt(k))
	if err == nil {
		err = f.update(z[k])
	}
	if err != nil {
		return fmt.Errorf("index %d: %w", k, err)
	}
	return nil
}

func (f *Filter) linear() bool { return f.transition.fn == nil && f.measurement.fn == nil }

func (f *Filter) name() string {
	if f.linear() {
		return "linear"
	}
	return f.opts.Method.String()
}

// A pace watches for cancellation and reports progress in a loop over steps.
type pace struct {
	ctx         context.Context
	task        string // empty for no reports
	total       int
	every, next int
}

func (f *Filter) newPace(ctx context.Context, task string, total int) pace {
	size := f.n + f.m
	return pace{ctx: ctx, task: task, total: total, every: 1 + 1<<20/(size*size*size+1000)}
}

// tick is called before each step, with the number of steps done.
func (p *pace) tick(done int) error {
	if done >= p.next && p.task != "" {
		p.next += p.every
		report.Progress(p.ctx, p.task, done, p.total)
	}
	return p.ctx.Err()
}

func (p *pace) finish() { report.Progress(p.ctx, p.task, p.total, p.total) }

func (r Result) steps() int { return len(r.records) / recordLen(r.n, r.m) }

func (r Result) record(k int) record { return recordAt(r.records, k, r.n, r.m) }

// Step returns the details of step k, counted from 0: its prediction, gain and covariances.
//
//	must(run.Step(99)).Cov
func (r Result) Step(k int) (Step, error) {
	if k < 0 || k >= r.steps() {
		return Step{}, fmt.Errorf("kalman: no step at index %d: the run has %d", k, r.steps())
	}
	record := r.record(k)
	return record.step(), nil
}

// Path returns state i, counted from 0, at every step, with its standard error √P[i][i].
//
//	must(run.Path(0)).Value
func (r Result) Path(i int) (Path, error) {
	return newPath(i, r.n, r.steps(), func(k int) (float64, float64) {
		record := r.record(k)
		return record.state[i], record.posterior.stdDev(i)
	})
}

func newPath(i, n, steps int, at func(k int) (value, stdErr float64)) (Path, error) {
	if i < 0 || i >= n {
		return Path{}, fmt.Errorf("kalman: no state at index %d: the model has %d", i, n)
	}
	path := Path{make([]float64, steps), make([]float64, steps)}
	for k := range steps {
		path.Value[k], path.StdErr[k] = at(k)
	}
	return path, nil
}

// warnings returns the signs that a finished run is not to be trusted.
func (f *Filter) warnings(r *Result) []string {
	if r.observed == 0 {
		return []string{"Every measurement is missing, so the states are predictions alone."}
	}
	warnings := f.jacobianWarnings(r)
	if !r.anySlope() {
		warnings = append(warnings, "H is zero at every step, so the measurements never moved the state. Check the measurement's units and its Jacobian, or start from another X0.")
	}
	// Four times the expected size, and beyond chance in a short run too.
	if count := float64(r.observed); r.surprise > 4*count+25 {
		warnings = append(warnings, fmt.Sprintf("The squared innovations are %.4g times as large as the model expects, so the standard errors are too small. P0, Q or R is too small, or the model does not fit.", r.surprise/count))
	}
	if f.opts.Method == Iterated {
		var unsettled []int
		for k := range r.steps() {
			if r.record(k).scalars[passesAt] < 0 {
				unsettled = append(unsettled, k)
			}
		}
		if len(unsettled) > 0 {
			warnings = append(warnings, fmt.Sprintf("The iterated update did not settle within %d passes at %d of %d steps, first at index %d.", f.opts.MaxIter, len(unsettled), r.steps(), unsettled[0]))
		}
	}
	return warnings
}

func (r Result) anySlope() bool {
	for k := range r.steps() {
		if slices.ContainsFunc(r.record(k).slope, func(h float64) bool { return h != 0 }) {
			return true
		}
	}
	return false
}
