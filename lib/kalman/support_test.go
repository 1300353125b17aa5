package kalman_test

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/lib/dataset"
	"github.com/quantcell/quantcell/lib/kalman"
)

// An oracle is a case of testdata/oracles.py with its expected values.
type oracle struct {
	Name    string
	Model   kalman.Model
	Options kalman.Options
	Z       [][]*float64 // null where missing
	Inputs  [][]float64

	Predicted, State, Innovation, Smoothed [][]float64
	Cov, InnovationCov, Gain, SmoothedCov  [][][]float64
	StepLogLik, Variances, StdErrs         []float64
	LogLik                                 float64
}

func (o oracle) rows() [][]float64 {
	rows := make([][]float64, len(o.Z))
	for k, row := range o.Z {
		for _, v := range row {
			if v == nil {
				v = new(math.NaN())
			}
			rows[k] = append(rows[k], *v)
		}
	}
	return rows
}

func oracles() (all struct {
	Linear, Nonlinear, Fits []oracle
	IllConditioned          oracle
}) {
	if err := json.Unmarshal(must(os.ReadFile("testdata/oracles.json")), &all); err != nil {
		panic(err)
	}
	return all
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// near checks a value to a relative tolerance.
func near(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tol*math.Abs(want)) {
		t.Errorf("%s = %.15g, want %.15g within %g", what, got, want, tol)
	}
}

// nearRows checks a matrix to a tolerance relative to each value plus one.
func nearRows(t *testing.T, what string, got, want [][]float64, tol float64) {
	t.Helper()
	g, w := slices.Concat(got...), slices.Concat(want...)
	if len(got) != len(want) || len(g) != len(w) || len(w) == 0 {
		t.Fatalf("%s = %v, want %v", what, got, want)
	}
	for i := range w {
		if !(math.Abs(g[i]-w[i]) <= tol*(1+math.Abs(w[i]))) {
			t.Fatalf("%s: element %d = %.15g, want %.15g within %g", what, i, g[i], w[i], tol)
		}
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.HasPrefix(err.Error(), "kalman: ") || !strings.Contains(err.Error(), part) {
		t.Errorf("got error %v, want one with %q", err, part)
	}
}

// wantWarning checks that a warning holds part, or that there is none if part is empty.
func wantWarning(t *testing.T, warnings []string, part string) {
	t.Helper()
	if all := strings.Join(warnings, "\n"); !strings.Contains(all, part) || part == "" && all != "" {
		t.Errorf("got warnings %q, want %q", warnings, part)
	}
}

func nile() (kalman.Model, [][]float64) {
	model := kalman.Model{X0: []float64{1000}, P0: kalman.Diag(1e6), Q: kalman.Diag(1469.1), R: kalman.Diag(15099)}
	return model, kalman.Rows(dataset.Nile().Values)
}

// unit returns a scalar model with X0, P0, Q and R all 1.
func unit() kalman.Model {
	return kalman.Model{X0: []float64{1}, P0: kalman.Diag(1), Q: kalman.Diag(1), R: kalman.Diag(1)}
}

// swinging adds a pendulum's equations to m: angle, speed and unknown stiffness.
func swinging(m kalman.Model) kalman.Model {
	const dt = 0.1
	m.Transition = func(next, x, _ []float64) {
		next[0], next[1], next[2] = x[0]+dt*x[1], x[1]-dt*x[2]*math.Sin(x[0]), x[2]
	}
	m.TransitionJacobian = func(J [][]float64, x, _ []float64) {
		J[0][0], J[0][1], J[2][2] = 1, dt, 1
		J[1] = []float64{-dt * x[2] * math.Cos(x[0]), 1, -dt * math.Sin(x[0])}
	}
	m.Measure = func(z, x, _ []float64) { z[0], z[1] = math.Sin(x[0]), x[1]*math.Cos(x[0]) }
	m.MeasureJacobian = func(J [][]float64, x, _ []float64) {
		J[0][0], J[1][0], J[1][1] = math.Cos(x[0]), -x[1]*math.Sin(x[0]), math.Cos(x[0])
	}
	return m
}

func withoutJacobians(m kalman.Model) kalman.Model {
	m.TransitionJacobian, m.MeasureJacobian = nil, nil
	return m
}

var methods = []kalman.Method{kalman.Extended, kalman.Iterated, kalman.Unscented}
