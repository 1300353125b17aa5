package kalman_test

import (
	"math"
	"testing"

	"github.com/quantcell/quantcell/lib/kalman"
)

func TestNumericalJacobianAtAnyScale(t *testing.T) {
	type fn = func(float64) float64
	for _, c := range []struct {
		name      string
		x, stdDev float64
		h, slope  fn
	}{
		{"root of a daily variance", 5e-5, 1e-5, math.Sqrt, func(x float64) float64 { return 0.5 / math.Sqrt(x) }},
		{"logarithm near its edge", 1e-9, 1, math.Log, func(x float64) float64 { return 1 / x }},
		{"pole within the first step", 1e-7, 1, func(x float64) float64 { return 1 / x }, func(x float64) float64 { return -1 / (x * x) }},
		{"narrow step", 0, 1e-6, func(x float64) float64 { return math.Tanh(1e6 * x) }, func(float64) float64 { return 1e6 }},
		{"wave far from zero", 1e6, 0.1, math.Sin, math.Cos},
		{"tiny state of an ordinary function", 1e-14, 1e-12, math.Exp, math.Exp},
		{"large state", 1e12, 1e10, math.Log, func(x float64) float64 { return 1 / x }},
		{"large offset", 0.3, 1e-4, func(x float64) float64 { return 1000 + math.Sin(x) }, math.Cos},
	} {
		m := kalman.Model{X0: []float64{c.x}, P0: kalman.Diag(c.stdDev * c.stdDev), R: kalman.Diag(1)}
		m.Measure = func(z, x, _ []float64) { z[0] = c.h(x[0]) }
		near(t, c.name, oneStep(t, m, kalman.Options{}, 0).H[0][0], c.slope(c.x), 1e-7)
		for _, factor := range []float64{1, 1.001} {
			m.MeasureJacobian = func(J [][]float64, x, _ []float64) { J[0][0] = factor * c.slope(x[0]) }
			if check := must(kalman.CheckJacobians(m, m.X0, nil)); check.OK != (factor == 1) {
				t.Errorf("%s: the slope times %g gave %+v", c.name, factor, check)
			}
		}
	}
}

func TestCheckJacobiansFindsTheWrongEntry(t *testing.T) {
	m, x := swinging(oracles().Nonlinear[0].Model), []float64{0.7, -0.4, 9}
	if check := must(kalman.CheckJacobians(m, x, nil)); !check.OK || len(check.Entries) != 15 {
		t.Fatalf("right Jacobians gave %+v", check)
	}
	right := m.TransitionJacobian
	m.TransitionJacobian = func(J [][]float64, x, u []float64) { right(J, x, u); J[1][2] = 0 }
	check := must(kalman.CheckJacobians(m, x, nil))
	if check.OK || len(check.Warnings) != 1 {
		t.Fatalf("one wrong entry gave %q", check.Warnings)
	}
	wantWarning(t, check.Warnings, "TransitionJacobian sets J[1][2] to 0, but the numerical derivative is -0.06442177")

	_, err := kalman.CheckJacobians(m, x[:2], nil)
	wantError(t, err, "x has 2 states")
	_, err = kalman.CheckJacobians(withoutJacobians(m), x, nil)
	wantError(t, err, "no TransitionJacobian or MeasureJacobian")
}
