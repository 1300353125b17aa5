package kalman_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/quantcell/quantcell/lib/kalman"
)

// agree runs the filter and smoother and compares whatever the oracle holds.
func agree(t *testing.T, o oracle, tol float64) {
	t.Helper()
	o.Options.Inputs = o.Inputs
	smooth := must(kalman.Smooth(t.Context(), o.Model, o.rows(), o.Options))
	run := smooth.Filtered
	wantWarning(t, smooth.Warnings, "")
	nearRows(t, "State", run.State, o.State, tol)
	nearRows(t, "StepLogLik", kalman.Rows(run.StepLogLik), kalman.Rows(o.StepLogLik), tol)
	near(t, "LogLik", run.LogLik, floats.Sum(o.StepLogLik), 10*tol)
	for k := range o.Z {
		step, at := must(run.Step(k)), fmt.Sprintf(" at %d", k)
		nearRows(t, "Cov"+at, step.Cov, o.Cov[k], tol)
		if o.Predicted != nil {
			nearRows(t, "Predicted"+at, [][]float64{step.Predicted}, o.Predicted[k:k+1], tol)
		}
		if o.Gain != nil {
			nearRows(t, "Gain"+at, step.Gain, o.Gain[k], tol)
			nearRows(t, "Innovation"+at, run.Innovation[k:k+1], o.Innovation[k:k+1], tol)
			nearRows(t, "InnovationCov"+at, step.InnovationCov, o.InnovationCov[k], tol)
		}
		if o.Smoothed != nil {
			nearRows(t, "smoothed State"+at, smooth.State[k:k+1], o.Smoothed[k:k+1], tol)
			nearRows(t, "smoothed Cov"+at, smooth.Cov[k], o.SmoothedCov[k], tol)
		}
	}
}

func TestLinearAgainstStatsmodels(t *testing.T) {
	for _, o := range oracles().Linear {
		t.Run(o.Name, func(t *testing.T) { agree(t, o, 1e-11) })
	}
}

// With no process noise the first state is a regression's coefficient, with the
// covariance (P⁻¹ + Σ gᵀg)⁻¹ for g = H·Fᵏ. The filter's covariance decays to singular.
func TestSmootherWithoutProcessNoiseIsARegression(t *testing.T) {
	const steps = 60
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 60 {
		n := 2 + trial%6
		f, g := mat.NewDense(n, n, nil), mat.NewDense(1, n, nil)
		model := kalman.Model{X0: make([]float64, n), P0: kalman.Diag(slices.Repeat([]float64{1}, n)...), R: kalman.Diag(1)}
		for i := range n {
			for j := range n {
				f.Set(i, j, random.NormFloat64()/float64(4*n))
			}
			f.Set(i, i, 0.2+0.6*random.Float64())
			g.Set(0, i, random.NormFloat64())
			model.F = append(model.F, mat.Row(nil, i, f))
		}
		model.H = [][]float64{mat.Row(nil, 0, g)}
		var information, term mat.Dense
		term.Mul(f, f.T())
		singular := information.Inverse(&term)
		for range steps {
			term.Mul(g.T(), g)
			information.Add(&information, &term)
			g.Mul(g, f)
		}
		if err := errors.Join(singular, term.Inverse(&information)); err != nil {
			t.Fatal(err)
		}
		smooth := must(kalman.Smooth(t.Context(), model, kalman.Rows(make([]float64, steps)), kalman.Options{}))
		for i := range n {
			nearRows(t, fmt.Sprint("trial ", trial), smooth.Cov[0][i:i+1], [][]float64{term.RawRowView(i)}, 1e-11)
		}
	}
}

// A linear model written as functions must give the linear filter by every method.
func TestLinearFunctionsAgainstStatsmodels(t *testing.T) {
	for _, o := range oracles().Linear {
		f, b, h := o.Model.F, o.Model.B, o.Model.H
		o.Model.F, o.Model.B, o.Model.H = nil, nil, nil
		o.Model.Transition = func(next, x, u []float64) {
			for i := range next {
				next[i] = floats.Dot(f[i], x) + floats.Dot(b[i], u)
			}
		}
		o.Model.Measure = func(z, x, _ []float64) {
			for i := range z {
				z[i] = floats.Dot(h[i], x)
			}
		}
		for _, o.Options.Method = range methods {
			t.Run(fmt.Sprint(o.Name, "/", o.Options.Method), func(t *testing.T) { agree(t, o, 1e-7) })
		}
	}
}

func TestNonlinearAgainstFilterpy(t *testing.T) {
	for _, o := range oracles().Nonlinear {
		tol := 1e-11
		if o.Options.Method == kalman.Iterated {
			tol = 1e-7 // the oracle's optimiser finds the mode to about this
		}
		o.Model = swinging(o.Model)
		t.Run(o.Name, func(t *testing.T) { agree(t, o, tol) })
		o.Model = withoutJacobians(o.Model)
		t.Run(o.Name+"/no Jacobians", func(t *testing.T) { agree(t, o, max(tol, 1e-9)) })
	}
}

// The Joseph form loses positivity on this case; the oracle has 80 digits.
func TestIllConditionedCovarianceStaysPositiveAndRight(t *testing.T) {
	o := oracles().IllConditioned
	smooth := must(kalman.Smooth(t.Context(), o.Model, o.rows(), kalman.Options{}))
	check := func(what string, x, wantX []float64, p, want [][]float64) {
		if !(p[0][0] > 0 && p[0][0]*p[1][1] > p[0][1]*p[1][0]) {
			t.Errorf("%s: %v is not positive definite", what, p)
		}
		for i := range p {
			near(t, what+" state", x[i], wantX[i], 1e-12)
			for j := range p {
				if scale := math.Sqrt(want[i][i] * want[j][j]); math.Abs(p[i][j]-want[i][j]) > 1e-12*scale {
					t.Errorf("%s: P[%d][%d] = %.15g, want %.15g", what, i, j, p[i][j], want[i][j])
				}
			}
		}
	}
	for k := range o.Z {
		step := must(smooth.Filtered.Step(k))
		check(fmt.Sprint("filtered ", k), step.State, o.State[k], step.Cov, o.Cov[k])
		check(fmt.Sprint("smoothed ", k), smooth.State[k], o.Smoothed[k], smooth.Cov[k], o.SmoothedCov[k])
	}
}

func TestNileLocalLevel(t *testing.T) {
	model, z := nile()
	smooth := must(kalman.Smooth(t.Context(), model, z, kalman.Options{}))
	run := smooth.Filtered
	near(t, "log-likelihood", run.LogLik, -640.3812628131, 1e-12)
	near(t, "last filtered state", run.State[99][0], 798.3702926084, 1e-12)
	near(t, "its variance", must(run.Step(99)).Cov[0][0], 4032.157941809, 1e-12)
	near(t, "its standard error", must(run.Path(0)).StdErr[99], math.Sqrt(4032.157941809), 1e-12)
	near(t, "first smoothed state", must(smooth.Path(0)).Value[0], 1111.220518295, 1e-12)
	near(t, "its variance", smooth.Cov[0][0][0], 4015.988595884, 1e-12)
	wantWarning(t, run.Warnings, "")
}
