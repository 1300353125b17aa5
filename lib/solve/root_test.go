package solve_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/lib/solve"
)

type function = func(float64) float64

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.HasPrefix(err.Error(), "solve: ") || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func cube(x float64) float64 { return x * x * x }

func errorOf[T any](_ T, err error) error { return err }

func TestRootsFromManyStarts(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, c := range map[string]struct {
		f               function
		low, high, want float64
	}{
		"square root":              {func(x float64) float64 { return x*x - 2 }, 0, 100, math.Sqrt2},
		"plain Newton diverges":    {func(x float64) float64 { return math.Atan(x - 1) }, -50, 50, 1},
		"infinite slope":           {func(x float64) float64 { return math.Cbrt(x - 0.3) }, -5, 5, 0.3},
		"steps leave the domain":   {func(x float64) float64 { return math.Log(x) - 1 }, 0, 1000, math.E},
		"triple root":              {func(x float64) float64 { return cube(x - 2) }, -3, 9, 2},
		"tiny root":                {func(x float64) float64 { return x*x - 1e-30 }, 0, 1e-13, 1e-15},
		"huge root":                {func(x float64) float64 { return math.Sqrt(x) - 1e10 }, 0, 1e22, 1e20},
		"tiny values":              {func(x float64) float64 { return 1e-200 * (math.Exp(x) - 2) }, -3, 9, math.Ln2},
		"values with cancellation": {func(x float64) float64 { return (100 + math.Sinh(x-1)) - 100 }, -3, 9, 1},
	} {
		for range 200 {
			a, b := c.want+(c.low-c.want)*random.Float64(), c.want+(c.high-c.want)*random.Float64()
			check := func(root solve.Root, err error) {
				t.Helper()
				if err != nil || !(math.Abs(root.X/c.want-1) < 1e-9) || root.Residual != c.f(root.X) || len(root.History) != root.Iterations+1 {
					t.Fatalf("%s from %v or %v: %v after %d iterations, %v", name, a, b, root.X, root.Iterations, err)
				}
			}
			check(solve.Brent(c.f, a, b, solve.Options{}))
			check(solve.Brent(c.f, b, a, solve.Options{}))
			check(solve.Newton(c.f, nil, a, solve.Options{}))
			check(solve.Newton(c.f, nil, b, solve.Options{}))
		}
	}
}

func TestNewtonTakesTheTextbookSteps(t *testing.T) {
	root, err := solve.Newton(func(x float64) float64 { return x*x - 2 }, func(x float64) float64 { return 2 * x }, 1, solve.Options{})
	if err != nil || root.Iterations > 6 {
		t.Fatal(root, err)
	}
	for i, want := range []float64{1, 1.5, 17.0 / 12, 577.0 / 408} {
		if got := root.History[i].X[0]; math.Abs(got-want) > 1e-15 {
			t.Errorf("iterate %d is %v, want %v", i, got, want)
		}
	}
	if table := root.Report().Tables[0]; len(table.Rows) != root.Iterations+1 || table.Rows[1][1] != "Newton" {
		t.Errorf("report: %v", table)
	}
}

func TestBrentIsSuperlinear(t *testing.T) {
	root, err := solve.Brent(func(x float64) float64 { return x*x*x - 2*x - 5 }, 2, 3, solve.Options{})
	if err != nil || math.Abs(root.X-2.0945514815423266) > 1e-12 || root.Iterations > 7 {
		t.Error(root, err)
	}
}

func TestAwkwardRoots(t *testing.T) {
	square := func(x float64) float64 { return (x - 1) * (x - 1) }
	steep := func(x float64) float64 { return math.Tanh(1e9 * (x - 1)) }
	check := func(want, tol float64) func(solve.Root, error) {
		return func(root solve.Root, err error) {
			t.Helper()
			if err != nil || !(math.Abs(root.X-want) <= tol) {
				t.Errorf("got %v, %v; want %v", root.X, err, want)
			}
		}
	}
	check(1, 1e-9)(solve.Newton(square, nil, 3, solve.Options{}))
	check(0, 1e-20)(solve.Brent(cube, -1, 2, solve.Options{}))
	check(0, 1e-20)(solve.Newton(cube, func(x float64) float64 { return 3 * x * x }, 1, solve.Options{}))
	check(0, 1e-20)(solve.Newton(cube, nil, 1, solve.Options{}))
	check(1, 0)(solve.Brent(square, 1, 2, solve.Options{}))
	check(1, 0.02)(solve.Brent(steep, 0, 2.7, solve.Options{Tol: 0.01}))
	check(1, 1e-12)(solve.Brent(math.Log, 0, 1e9, solve.Options{}))
}

func TestRootFailures(t *testing.T) {
	var o solve.Options
	positive := func(x float64) float64 { return x*x + 1 }
	step := func(x float64) float64 { return math.Copysign(1, x-0.3) + x }
	hole := func(x float64) float64 { return x * math.Sqrt(x*x-1) }
	wantError(t, errorOf(solve.Brent(positive, -1, 2, o)), "f(-1) = 2 and f(2) = 5 do not differ in sign")
	wantError(t, errorOf(solve.Brent(math.Tan, 1, 2, o)), "at x = 1.57079632679")
	wantError(t, errorOf(solve.Brent(step, 0, 1, o)), "a pole or a step")
	wantError(t, errorOf(solve.Brent(hole, -2, 2, o)), "is NaN")
	wantError(t, errorOf(solve.Brent(math.Sin, 1, math.Inf(1), o)), "finite")
	wantError(t, errorOf(solve.Brent(nil, 0, 1, o)), "nil")
	wantError(t, errorOf(solve.Brent(math.Cos, 1, 2, solve.Options{MaxIter: 2})), "2 iterations")
	wantError(t, errorOf(solve.Brent(math.Cos, 1, 2, solve.Options{Tol: math.NaN()})), "Tol")
	wantError(t, errorOf(solve.Newton(math.Cos, nil, 1, solve.Options{MaxIter: -1})), "MaxIter")
	wantError(t, errorOf(solve.Newton(positive, nil, 0, o)), "the derivative is 0 at x = 0")
	wantError(t, errorOf(solve.Newton(positive, func(x float64) float64 { return 2 * x }, 3, o)), "no root nearby")
	wantError(t, errorOf(solve.Newton(step, nil, 1, o)), "a pole or a step")
	wantError(t, errorOf(solve.Newton(math.Exp, math.Exp, 0, o)), "no convergence")
	wantError(t, errorOf(solve.Newton(math.Log, nil, -1, o)), "f(-1) is NaN")
	wantError(t, errorOf(solve.Newton(math.Cos, func(float64) float64 { return -1e20 }, 1, o)), "derivative is wrong")
}

func TestUnderflowIsNotASilentRoot(t *testing.T) {
	root, err := solve.Newton(func(x float64) float64 { return x * math.Exp(-x*x) }, nil, 0.7072, solve.Options{})
	if err != nil || len(root.Report().Warnings) != 1 {
		t.Error(root, err)
	}
}
