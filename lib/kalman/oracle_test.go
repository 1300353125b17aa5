package kalman_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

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
