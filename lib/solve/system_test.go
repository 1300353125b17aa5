package solve_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/quantcell/quantcell/lib/solve"
)

type vector = []float64

func TestNewtonSystem(t *testing.T) {
	valley := func(x vector) vector { return vector{10 * (x[1] - x[0]*x[0]), 1 - x[0]} }
	for name, c := range map[string]struct {
		sys         solve.System
		start, want vector
	}{
		"Rosenbrock": {solve.System{F: valley}, vector{-1.2, 1}, vector{1, 1}},
		"with a Jacobian": {solve.System{F: valley, Jacobian: func(x vector) [][]float64 {
			return [][]float64{{-20 * x[0], 10}, {-1, 0}}
		}}, vector{-1.2, 1}, vector{1, 1}},
		"triple root":    {solve.System{F: func(x vector) vector { return vector{cube(x[0] - 1), x[1] - x[0]} }}, vector{3, 0}, vector{1, 1}},
		"singular start": {solve.System{F: func(x vector) vector { return vector{x[0] - 2, x[0]*x[1] - 6} }}, vector{0, 0}, vector{2, 3}},
		"mixed units": {solve.System{F: func(x vector) vector {
			return vector{1e12 * math.Log(x[0]*x[1]), 1e-12 * (x[1] - 1e9)}
		}}, vector{1e-7, 5e9}, vector{1e-9, 1e9}},
		"plain Newton diverges": {solve.System{F: func(x vector) vector {
			return vector{math.Atan(x[0] + x[1] - 3), math.Atan(x[0] - x[1] + 1)}
		}}, vector{20, -3}, vector{1, 2}},
	} {
		sol, err := solve.NewtonSystem(c.sys, c.start, solve.Options{})
		if err != nil || !floats.EqualFunc(sol.X, c.want, func(a, b float64) bool { return math.Abs(a/b-1) < 1e-10 }) || sol.Warnings != nil {
			t.Errorf("%s: %v, %v, %v", name, sol.X, sol.Warnings, err)
		}
	}
}

func TestSystemRootWithAZeroComponent(t *testing.T) {
	sys := solve.System{F: func(x vector) vector { return vector{math.Exp(x[0]) + x[1]*x[1] - 3, x[0] + x[1] - math.Sqrt2} }}
	sol, err := solve.NewtonSystem(sys, vector{-0.3, 2}, solve.Options{})
	if err != nil || !floats.EqualApprox(sol.X, vector{0, math.Sqrt2}, 1e-14) {
		t.Error(sol.X, err)
	}
}

func TestSystemFailures(t *testing.T) {
	run := func(f func(vector) vector, jacobian func(vector) [][]float64, start ...float64) error {
		return errorOf(solve.NewtonSystem(solve.System{F: f, Jacobian: jacobian}, start, solve.Options{}))
	}
	same := func(x vector) vector { return x }
	wantError(t, run(func(x vector) vector { return vector{x[0] + x[1], x[0] + x[1] - 1} }, nil, 3, 1), "no root nearby")
	wantError(t, run(func(x vector) vector { return vector{x[0]*x[0] + 1, x[1]} }, nil, 3, 1), "no root nearby")
	wantError(t, run(func(x vector) vector { return x[:1] }, nil, 1, 2), "F has 1 values for 2 variables")
	wantError(t, run(same, func(vector) [][]float64 { return [][]float64{{1, 0}, {1}} }, 1, 2), "row 1 of the Jacobian")
	wantError(t, run(same, func(vector) [][]float64 { return nil }, 1, 2), "0 rows")
	wantError(t, run(same, func(vector) [][]float64 { return [][]float64{{1e30}} }, 1), "Jacobian is wrong")
	wantError(t, run(same, nil, 1, math.NaN()), "NaN at index 1")
	wantError(t, run(same, nil), "no variables")
	wantError(t, run(nil, nil, 1), "nil")
}
