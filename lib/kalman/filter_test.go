package kalman_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/quantcell/quantcell/lib/kalman"
	"github.com/quantcell/quantcell/lib/report"
)

func square(out, x, _ []float64) { out[0] = x[0] * x[0] }

// oneStep returns the first step of a scalar measurement.
func oneStep(t *testing.T, m kalman.Model, o kalman.Options, z float64) kalman.Step {
	t.Helper()
	return must(must(kalman.Run(t.Context(), m, [][]float64{{z}}, o)).Step(0))
}

func TestExtendedByHand(t *testing.T) {
	m := unit()
	m.Transition, m.Measure = func(next, x, _ []float64) { next[0] = 2 * x[0] }, square
	step := oneStep(t, m, kalman.Options{}, 5)
	near(t, "published state", step.State[0], 2.24691, 2e-6)
	near(t, "state", step.State[0], 2+20.0/81, 1e-10)
	near(t, "gain", step.Gain[0][0], 20.0/81, 1e-10)
	near(t, "variance", step.Cov[0][0], 5.0/81, 1e-10)
}

// The Jacobian belongs at the state before the prediction; at the one after, the variance would be 324.
func TestPredictionOfASquare(t *testing.T) {
	m := kalman.Model{X0: []float64{3}, P0: kalman.Diag(1), R: kalman.Diag(1), Transition: square}
	// The unscented figures are the exact moments of a normal variable's square.
	for method, want := range map[kalman.Method][2]float64{kalman.Extended: {9, 36}, kalman.Unscented: {10, 38}} {
		f := must(kalman.New(m, kalman.Options{Method: method}))
		if err := f.Predict(); err != nil {
			t.Fatal(err)
		}
		near(t, "mean", f.State()[0], want[0], 1e-14)
		near(t, "variance", f.Cov()[0][0], want[1], 1e-10)
	}
}

// Sizes up to 6 run unrolled code and larger ones loops; gonum does the textbook sums.
func TestEverySizeAgainstTextbookFormulas(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	draw := func(r, c int) *mat.Dense {
		a := mat.NewDense(r, c, nil)
		a.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, a)
		return a
	}
	mul := func(factors ...mat.Matrix) *mat.Dense {
		var product mat.Dense
		product.Product(factors...)
		return &product
	}
	cov := func(n int) *mat.Dense { root := draw(n, n+2); return mul(root, root.T()) }
	rows := func(a *mat.Dense) (out [][]float64) {
		for i := range a.RawMatrix().Rows {
			out = append(out, mat.Row(nil, i, a))
		}
		return out
	}
	for n := 1; n <= 9; n++ {
		m := 1 + n%4
		x, p, f, q, h, r := draw(n, 1), cov(n), draw(n, n), cov(n), draw(m, n), cov(m)
		filter := must(kalman.New(kalman.Model{X0: mat.Col(nil, 0, x), P0: rows(p), F: rows(f), Q: rows(q), H: rows(h), R: rows(r)}, kalman.Options{}))
		for range 2 {
			z := draw(m, 1)
			if err := errors.Join(filter.Predict(), filter.Update(mat.Col(nil, 0, z)...)); err != nil {
				t.Fatal(err)
			}
			x, p = mul(f, x), mul(f, p, f.T())
			p.Add(p, q)
			s := mul(h, p, h.T())
			s.Add(s, r)
			if err := s.Inverse(s); err != nil {
				t.Fatal(err)
			}
			gain := mul(p, h.T(), s)
			z.Sub(z, mul(h, x))
			x.Add(x, mul(gain, z))
			p.Sub(p, mul(gain, h, p))
			nearRows(t, fmt.Sprint("state of ", n), kalman.Rows(filter.State()), rows(x), 1e-11)
			nearRows(t, fmt.Sprint("covariance of ", n), filter.Cov(), rows(p), 1e-11)
			nearRows(t, fmt.Sprint("gain of ", n), must(filter.Last()).Gain, rows(gain), 1e-11)
		}
	}
}

func TestResultsDoNotDependOnUnits(t *testing.T) {
	model, z := nile()
	want := must(kalman.Smooth(t.Context(), model, z, kalman.Options{}))
	for _, s := range []float64{1e-100, 1e-8, 1e8, 1e100} {
		scaled := kalman.Model{X0: []float64{1000 * s}, P0: kalman.Diag(1e6 * s * s), Q: kalman.Diag(1469.1 * s * s), R: kalman.Diag(15099 * s * s)}
		var rows [][]float64
		for _, row := range z {
			rows = append(rows, []float64{row[0] * s})
		}
		got := must(kalman.Smooth(t.Context(), scaled, rows, kalman.Options{}))
		near(t, "state", got.State[0][0], s*want.State[0][0], 1e-13)
		near(t, "log-likelihood", got.Filtered.LogLik, want.Filtered.LogLik-100*math.Log(s), 1e-13)
	}
}

func TestMissingMeasurementsForecast(t *testing.T) {
	model, z := nile()
	run := must(kalman.Run(t.Context(), model, append(z, []float64{math.NaN()}, []float64{math.NaN()}), kalman.Options{}))
	step := must(run.Step(101))
	near(t, "forecast", step.Expected[0], 798.3702926084, 1e-12)
	near(t, "its variance", step.InnovationCov[0][0], 4032.157941809+2*1469.1+15099, 1e-12)
	if step.LogLik != 0 || step.Gain[0][0] != 0 || !math.IsNaN(step.Innovation[0]) {
		t.Errorf("a missing measurement gave %+v", step)
	}
}

func TestNoiseThatVaries(t *testing.T) {
	m := unit()
	m.AdjustQ = func(Q [][]float64, _, u []float64) { Q[0][0] *= u[0] }
	m.AdjustR = func(R [][]float64, _, u []float64) { R[0] = []float64{u[1]} }
	smooth := must(kalman.Smooth(t.Context(), m, [][]float64{{3}, {7}}, kalman.Options{Inputs: [][]float64{{3, 4}, {4, 2}}}))
	// By hand: P⁻ is 4 then 6, K is 1/2 then 3/4, and C is 2/6.
	nearRows(t, "filtered", smooth.Filtered.State, [][]float64{{2}, {5.75}}, 1e-15)
	nearRows(t, "smoothed", smooth.State, [][]float64{{3.25}, {5.75}}, 1e-15)
}

func TestConstrainHoldsInEveryEstimate(t *testing.T) {
	m := unit()
	m.Measure = func(z, x, _ []float64) { z[0] = math.Sqrt(x[0]) }
	m.Constrain = func(x []float64) { x[0] = max(x[0], 0.01) }
	for _, method := range methods[:2] {
		smooth := must(kalman.Smooth(t.Context(), m, [][]float64{{-1}, {-9}}, kalman.Options{Method: method}))
		for _, x := range slices.Concat(smooth.State, smooth.Filtered.State) {
			near(t, "state", x[0], 0.01, 0)
		}
	}
}

// Plain Gauss-Newton passes on an arctangent swing ever wider from this start.
func TestIteratedUpdateIsDamped(t *testing.T) {
	m := kalman.Model{X0: []float64{3}, P0: kalman.Diag(100), R: kalman.Diag(1e-6)}
	m.Measure = func(z, x, _ []float64) { z[0] = math.Atan(x[0]) }
	step := oneStep(t, m, kalman.Options{Method: kalman.Iterated}, 0)
	near(t, "the mode", step.State[0], 3e-8, 1e-6)
	if !step.Converged {
		t.Error("not converged")
	}
	one := kalman.Options{Method: kalman.Iterated, MaxIter: 1}
	near(t, "one pass", oneStep(t, m, one, 0).State[0], oneStep(t, m, kalman.Options{}, 0).State[0], 0)
	wantWarning(t, must(kalman.Run(t.Context(), m, [][]float64{{0}}, one)).Warnings, "did not settle")
}

// No square is -5. The mode solves (x - 1) + 2x·(x² + 5) = 0, and whole passes swing ever wider about it.
func TestIteratedUpdateSettlesOnAMeasurementOutOfRange(t *testing.T) {
	m := unit()
	m.Q, m.Measure = nil, square
	step := oneStep(t, m, kalman.Options{Method: kalman.Iterated}, -5)
	if x := step.State[0]; !step.Converged || math.Abs(x-1+2*x*(x*x+5)) > 1e-6 {
		t.Errorf("got %+v", step)
	}
}

func TestLongRunsRaiseNoFalseWarning(t *testing.T) {
	model, z := radar(2000)
	for _, method := range methods {
		for _, m := range []kalman.Model{model, withoutJacobians(model)} {
			wantWarning(t, must(kalman.Run(t.Context(), m, z, kalman.Options{Method: method})).Warnings, "")
		}
	}
}

func TestWarnings(t *testing.T) {
	_, flow := nile()
	warnings := func(m kalman.Model, z [][]float64) []string {
		return must(kalman.Run(t.Context(), m, z, kalman.Options{})).Report().Warnings
	}
	wantWarning(t, warnings(unit(), flow), "too small")
	wantWarning(t, warnings(unit(), [][]float64{{math.NaN()}}), "Every measurement is missing")
	m := unit()
	m.X0, m.Measure = []float64{0}, square
	wantWarning(t, warnings(m, [][]float64{{1}}), "H is zero")
	m.X0, m.MeasureJacobian = []float64{1}, func(J [][]float64, x, _ []float64) { J[0][0] = x[0] }
	wantWarning(t, warnings(m, [][]float64{{1}}), "MeasureJacobian sets J[0][0] to 1, but the numerical derivative is 2")
}

func TestBadModelsAreNamed(t *testing.T) {
	two := func(m *kalman.Model) {
		m.X0, m.P0, m.Q, m.H = []float64{0, 0}, kalman.Diag(1, 1), nil, [][]float64{{1, 0}}
	}
	for want, spoil := range map[string]func(m *kalman.Model){
		"X0 is empty":           func(m *kalman.Model) { *m = kalman.Model{} },
		"X0[0] is NaN":          func(m *kalman.Model) { m.X0[0] = math.NaN() },
		"P0 is empty":           func(m *kalman.Model) { m.P0 = nil },
		"R is empty":            func(m *kalman.Model) { m.R = nil },
		"Q has 2 rows":          func(m *kalman.Model) { m.Q = kalman.Diag(1, 1) },
		"H[0] has 2 values":     func(m *kalman.Model) { m.H = [][]float64{{1, 2}} },
		"B[0] has 0 values":     func(m *kalman.Model) { m.B = [][]float64{{}} },
		"F[0][0] is +Inf":       func(m *kalman.Model) { m.F = kalman.Diag(math.Inf(1)) },
		"R[0][0] is -1":         func(m *kalman.Model) { m.R = kalman.Diag(-1) },
		"give H or Measure":     func(m *kalman.Model) { two(m); m.H = nil },
		"P0 is not symmetric":   func(m *kalman.Model) { two(m); m.P0[0][1] = 0.5 },
		"P0 is not a cov":       func(m *kalman.Model) { two(m); m.P0 = [][]float64{{1, 2}, {2, 1}} },
		"Q is not a cov":        func(m *kalman.Model) { two(m); m.Q = [][]float64{{0, 1e-20}, {1e-20, 1}} },
		"F and B, not both":     func(m *kalman.Model) { m.F, m.Transition = kalman.Diag(1), square },
		"H, not both":           func(m *kalman.Model) { m.H, m.Measure = kalman.Diag(1), square },
		"without Measure":       func(m *kalman.Model) { m.MeasureJacobian = func([][]float64, []float64, []float64) {} },
		"got 0 inputs, but B":   func(m *kalman.Model) { m.B = kalman.Diag(1) },
		"did not set element 0": func(m *kalman.Model) { m.Transition = func(_, x, _ []float64) { x[0]++ } },
		"Measure gave [NaN]":    func(m *kalman.Model) { m.Measure = func(z, x, _ []float64) { z[0] = math.Log(-x[0]) } },
		"no numerical Jacobian": func(m *kalman.Model) { m.Measure = func(z, x, _ []float64) { z[0] = math.Sqrt(x[0] - 1) } },
		"AdjustQ: its result":   func(m *kalman.Model) { m.AdjustQ = func(Q [][]float64, _, _ []float64) { Q[0][0] = -1 } },
		"result[0] has 0":       func(m *kalman.Model) { m.AdjustR = func(R [][]float64, _, _ []float64) { R[0] = nil } },
		"after Constrain":       func(m *kalman.Model) { m.Constrain = func(x []float64) { x[0] = math.NaN() } },
		"overflowed":            func(m *kalman.Model) { m.F = kalman.Diag(1e200) },
		"index 1: a measurement has no variance": func(m *kalman.Model) {
			two(m)
			m.P0, m.H, m.R = [][]float64{{0.7, 0.1}, {0.1, 0.3}}, [][]float64{{0.3, 0.7}}, kalman.Diag(0)
		},
	} {
		m := unit()
		spoil(&m)
		_, err := kalman.Run(t.Context(), m, [][]float64{{1}, {2}}, kalman.Options{})
		wantError(t, err, want)
	}
}

func TestBadDataAndOptionsAreNamed(t *testing.T) {
	z, unscented := [][]float64{{1}, {2}}, kalman.Unscented
	for _, c := range []struct {
		z    [][]float64
		o    kalman.Options
		want string
	}{
		{nil, kalman.Options{}, "no measurements"},
		{[][]float64{{1, 2, 3}}, kalman.Options{}, "kalman.Rows"},
		{[][]float64{{1}, {}}, kalman.Options{}, "index 1: got 0 measurements"},
		{[][]float64{{1}, {math.Inf(1)}}, kalman.Options{}, "index 1: measurement z[0] is +Inf"},
		{z, kalman.Options{Inputs: z[:1]}, "1 rows of Inputs for 2"},
		{z, kalman.Options{Inputs: [][]float64{{1}, {}}}, "index 1: got 0 inputs"},
		{z, kalman.Options{Inputs: z}, "no B and no function"},
		{z, kalman.Options{Method: 7}, "unknown Method(7)"},
		{z, kalman.Options{MaxIter: 5}, "need Method: kalman.Iterated"},
		{z, kalman.Options{Method: kalman.Iterated, Tol: -1}, "Tol is -1"},
		{z, kalman.Options{Alpha: 1}, "need Method: kalman.Unscented"},
		{z, kalman.Options{Method: unscented, Beta: 2}, "Alpha > 0"},
		{z, kalman.Options{Method: unscented, Alpha: 1, Kappa: -0.5}, "negative variance"},
	} {
		_, err := kalman.Smooth(t.Context(), unit(), c.z, c.o)
		wantError(t, err, c.want)
	}
	run := must(kalman.Run(t.Context(), unit(), z, kalman.Options{}))
	_, err := run.Step(2)
	wantError(t, err, "no step at index 2")
	_, err = run.Path(-1)
	wantError(t, err, "no state at index -1")
	wantError(t, new(kalman.Filter).Update(1), "kalman.New")
}

func TestAFailedStepChangesNothing(t *testing.T) {
	m := unit()
	m.Transition = func(next, x, u []float64) { x[0] *= u[0]; next[0] = x[0] }
	f := must(kalman.New(m, kalman.Options{}))
	_, err := f.Last()
	wantError(t, err, "no update yet")
	if err := errors.Join(f.Predict(1), f.Update(2)); err != nil {
		t.Fatal(err)
	}
	before := fmt.Sprint(f.State(), f.Cov(), must(f.Last()))
	wantError(t, f.Predict(math.NaN()), "input u[0] is NaN")
	wantError(t, f.Predict(1e200), "overflowed")
	wantError(t, f.Update(1, 2), "got 2 measurements")
	if after := fmt.Sprint(f.State(), f.Cov(), must(f.Last())); after != before {
		t.Errorf("the filter went from %s to %s", before, after)
	}
}

func TestCancellationAndProgress(t *testing.T) {
	model, z := nile()
	for task, call := range map[string]func(ctx context.Context) error{
		"Kalman filter":   func(ctx context.Context) error { _, err := kalman.Run(ctx, model, z, kalman.Options{}); return err },
		"Kalman smoother": func(ctx context.Context) error { _, err := kalman.Smooth(ctx, model, z, kalman.Options{}); return err },
		"Fitting noise variances": func(ctx context.Context) error {
			_, err := kalman.FitNoise(ctx, model, z, kalman.FitOptions{})
			return err
		},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		err := call(report.WithProgress(ctx, func(heard string, _, _ int) {
			if heard == task {
				cancel()
			}
		}))
		cancel()
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", task, err)
		}
	}
}

func TestZeroValuesReport(t *testing.T) {
	for _, r := range []report.Reporter{kalman.Result{}, kalman.Smoothed{}, kalman.Step{}, kalman.Filter{}, kalman.Path{}, kalman.NoiseFit{}, kalman.JacobianCheck{}} {
		wantWarning(t, r.Report().Warnings, "")
	}
}

func TestReportDrawsMeasurementsOnlyBesideTheirOwnState(t *testing.T) {
	m := kalman.Model{X0: []float64{0, 0}, P0: kalman.Diag(1, 1), H: [][]float64{{0, 1}}, R: kalman.Diag(1)}
	figures := must(kalman.Run(t.Context(), m, [][]float64{{1}, {2}}, kalman.Options{})).Report().Figures
	if len(figures[0].Layers) != 2 || !slices.Equal(figures[1].Layers[1].Y, []float64{1, 2}) {
		t.Errorf("got %+v", figures)
	}
}
