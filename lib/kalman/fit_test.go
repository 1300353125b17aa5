package kalman_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/quantcell/quantcell/lib/kalman"
)

func agreeFit(t *testing.T, o oracle, tol float64) {
	t.Helper()
	fit := must(kalman.FitNoise(t.Context(), o.Model, o.rows(), kalman.FitOptions{Filter: o.Options}))
	wantWarning(t, fit.Warnings, "")
	near(t, "log-likelihood", fit.LogLik, o.LogLik, 1e-11)
	for i, want := range o.Variances {
		near(t, fit.Variances[i].Name, fit.Variances[i].Value, want, tol)
		near(t, "its standard error", fit.Variances[i].StdErr, o.StdErrs[i], 1e-4)
	}
	near(t, "the model's Q", fit.Model.Q[0][0], o.Variances[0], tol)
}

func TestFitAgainstStatsmodelsFromAnyStart(t *testing.T) {
	for _, o := range oracles().Fits {
		for _, start := range [][2]float64{{1, 1}, {1e-12, 1e9}, {1e9, 1e-12}, {1e-15, 1e-15}, {1e12, 1e12}} {
			for i := range o.Model.X0 {
				o.Model.Q[i][i], o.Model.R[i][i] = start[0], start[1]
			}
			t.Run(fmt.Sprint(o.Name, start), func(t *testing.T) { agreeFit(t, o, 1e-6) })
			near(t, "the caller's Q", o.Model.Q[0][0], start[0], 0)
		}
	}
}

func TestFitThroughFunctions(t *testing.T) {
	o := oracles().Fits[0]
	o.Model.H, o.Model.Measure = nil, func(z, x, _ []float64) { z[0] = math.Cbrt(x[0] * x[0] * x[0]) }
	for _, o.Options.Method = range methods {
		t.Run(o.Options.Method.String(), func(t *testing.T) { agreeFit(t, o, 1e-5) })
	}
}

// Measurements that alternate about a known level have no process noise, and R is their mean square.
func TestFitOnTheBound(t *testing.T) {
	m := kalman.Model{X0: []float64{0}, P0: kalman.Diag(0), Q: kalman.Diag(1), R: kalman.Diag(1)}
	var z [][]float64
	for range 25 {
		z = append(z, []float64{3}, []float64{-3})
	}
	fit := must(kalman.FitNoise(t.Context(), m, z, kalman.FitOptions{}))
	wantWarning(t, fit.Warnings, "Q[0][0] is estimated at its bound of zero")
	near(t, "Q", fit.Model.Q[0][0], 0, 0)
	near(t, "R", fit.Model.R[0][0], 9, 1e-8)
	near(t, "R's standard error", fit.Variances[1].StdErr, 9*math.Sqrt(2.0/50), 1e-4)
	if !fit.Converged {
		t.Error("not converged")
	}
}

func TestFitKeepsWhatItIsToldTo(t *testing.T) {
	o := oracles().Fits[1]
	o.Model.Q = [][]float64{{1, 0.6}, {0.6, 4}}
	fit := must(kalman.FitNoise(t.Context(), o.Model, o.rows(), kalman.FitOptions{HoldR: true}))
	q := fit.Model.Q
	near(t, "Q's correlation", q[0][1]/math.Sqrt(q[0][0]*q[1][1]), 0.3, 1e-14)
	nearRows(t, "R", fit.Model.R, o.Model.R, 0)
	if len(fit.Variances) != 2 || !fit.Converged {
		t.Errorf("got %+v", fit)
	}
}

func TestFitSaysWhatTheDataCannotTell(t *testing.T) {
	_, flow := nile()
	m := kalman.Model{X0: []float64{1000, 0}, P0: kalman.Diag(1e6, 1e6), Q: kalman.Diag(1, 1), R: kalman.Diag(1), H: [][]float64{{1, 0}}}
	wantWarning(t, must(kalman.FitNoise(t.Context(), m, flow, kalman.FitOptions{})).Warnings, "Q[1][1] has no effect")

	m.H, m.Q = [][]float64{{1, 1}}, kalman.Diag(500, 900) // only the sum of the two shows
	constant := kalman.Rows([]float64{1, 1, 1, 1, 1, 1})
	for _, fit := range []kalman.NoiseFit{
		must(kalman.FitNoise(t.Context(), m, flow, kalman.FitOptions{})),
		must(kalman.FitNoise(t.Context(), unit(), constant, kalman.FitOptions{})),
	} {
		wantWarning(t, fit.Warnings, "did not reach a strict maximum")
		if fit.Converged || !math.IsNaN(fit.Variances[0].StdErr) {
			t.Errorf("got %+v", fit)
		}
	}
	_, err := kalman.FitNoise(t.Context(), unit(), flow[:2], kalman.FitOptions{})
	wantError(t, err, "too few")
	_, err = kalman.FitNoise(t.Context(), unit(), flow, kalman.FitOptions{HoldQ: true, HoldR: true})
	wantError(t, err, "no variance to estimate")
}
