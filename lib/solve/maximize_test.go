package solve_test

import (
	"cmp"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/quantcell/quantcell/lib/solve"
)

// The Rendleman-Bartter estimates for the 253 daily log changes of the 2008
// Bank of England rates. They fix the likelihood's sufficient statistics.
const (
	bestAlpha, bestSigma = -1.5704571482, 0.4053855743
	changes, dt          = 253, 1.0 / 254
)

func rendlemanBartter() solve.Objective {
	const drift, variance, years = bestAlpha - bestSigma*bestSigma/2, bestSigma * bestSigma, changes * dt
	miss := func(x []float64) float64 { return drift - x[0] + x[1]*x[1]/2 }
	return solve.Objective{
		F: func(x []float64) float64 {
			s, e := x[1], miss(x)
			return -changes*math.Log(s) - (changes*variance+years*e*e)/(2*s*s)
		},
		Gradient: func(x []float64) []float64 {
			s, e := x[1], miss(x)
			return []float64{years * e / (s * s), -changes/s + (changes*variance+years*e*e)/(s*s*s) - years*e/s}
		},
		Hessian: func(x []float64) [][]float64 {
			s, e := x[1], miss(x)
			cross := years/s - 2*years*e/(s*s*s)
			return [][]float64{
				{-years / (s * s), cross},
				{cross, (changes+3*years*e)/(s*s) - 3*(changes*variance+years*e*e)/(s*s*s*s) - years},
			}
		},
	}
}

func TestMaximizeFromEveryStartOfTheStudy(t *testing.T) {
	exact := rendlemanBartter()
	for name, c := range map[string]struct {
		obj          solve.Objective
		tol, allowed float64
	}{
		"analytic":          {exact, 0, 1e-12},
		"study's tolerance": {exact, 1e-6, 1e-10},
		"numerical Hessian": {solve.Objective{F: exact.F, Gradient: exact.Gradient}, 0, 1e-12},
		"values alone":      {solve.Objective{F: exact.F}, 0, 1e-7},
	} {
		for a := 1; a <= 15; a++ {
			for s := 1; s <= 20; s++ {
				start := []float64{float64(a) / 10, float64(s) / 10}
				top, err := solve.Maximize(c.obj, start, solve.Options{Tol: c.tol})
				if err != nil || math.Abs(top.X[0]-bestAlpha) > c.allowed || math.Abs(top.X[1]-bestSigma) > c.allowed || top.Iterations > 40 {
					t.Fatalf("%s from %v: %v after %d iterations, %v", name, start, top.X, top.Iterations, err)
				}
			}
		}
	}
}

func TestHessianGivesTheStandardErrors(t *testing.T) {
	top, err := solve.Maximize(rendlemanBartter(), vector{0.1, 0.1}, solve.Options{})
	if err != nil {
		t.Fatal(err)
	}
	h := top.Hessian
	det := h[0][0]*h[1][1] - h[0][1]*h[1][0]
	if got := (vector{math.Sqrt(-h[1][1] / det), math.Sqrt(-h[0][0] / det)}); !floats.EqualApprox(got, vector{0.40625164, 0.01802159}, 1e-8) {
		t.Error(got)
	}
}

func TestMaximizeFromValuesAlone(t *testing.T) {
	square := func(x float64) float64 { return x * x }
	for name, c := range map[string]struct {
		f           func(vector) float64
		start, want vector
		tol         float64
	}{
		"Rosenbrock":        {func(x vector) float64 { return -100*square(x[1]-x[0]*x[0]) - square(1-x[0]) }, vector{-1.2, 1}, vector{1, 1}, 1e-7},
		"top at the origin": {func(x vector) float64 { return math.Cos(x[0]) + math.Cos(x[1]+x[0]/2) - 2 }, vector{1, 0.3}, vector{0, 0}, 1e-7},
		"mixed units":       {func(x vector) float64 { return math.Log(x[0]*x[1]) - x[0]*1e8 - x[1]/1e8 }, vector{1e-7, 1e6}, vector{1e-8, 1e8}, 1e-8},
		"tiny values":       {func(x vector) float64 { return 1e-30 * math.Exp(-square(x[0]-2)) }, vector{0}, vector{2}, 1e-8},
		"large offset":      {func(x vector) float64 { return 1e4 - math.Cosh(x[0]-2) }, vector{9}, vector{2}, 1e-6},
		"start near zero":   {func(x vector) float64 { return 5 - square(x[0]-2) }, vector{1e-12}, vector{2}, 1e-8},
		"start at a saddle": {func(x vector) float64 { return -square(x[0]*x[0]-1) - square(x[1]) }, vector{0, 0}, vector{1, 0}, 1e-8},
	} {
		top, err := solve.Maximize(solve.Objective{F: c.f}, c.start, solve.Options{})
		near := func(a, b float64) bool { return math.Abs(math.Abs(a)-b) <= c.tol*cmp.Or(b, 1) }
		if err != nil || !floats.EqualFunc(top.X, c.want, near) {
			t.Errorf("%s: %v after %d iterations, %v", name, top.X, top.Iterations, err)
		}
	}
}

// The study's miscoded score gave another answer from each start.
func TestMiscodedGradientIsNeverAMaximum(t *testing.T) {
	wrong := rendlemanBartter()
	right := wrong.Gradient
	wrong.Gradient = func(x vector) vector { return vector{right(x)[0] - 2, right(x)[1]} }
	for a := 0.1; a < 1.55; a += 0.2 {
		for s := 0.1; s < 2; s += 0.3 {
			wantError(t, errorOf(solve.Maximize(wrong, vector{a, s}, solve.Options{})), "gradient")
		}
	}
}

func TestMiscodedHessianIsNeverAMaximum(t *testing.T) {
	wrong := rendlemanBartter()
	wrong.Hessian = func(vector) [][]float64 { return [][]float64{{-1e17, 0}, {0, -1e17}} }
	wantError(t, errorOf(solve.Maximize(wrong, vector{1, 1}, solve.Options{})), "does not match F")
}

func TestNoMaximum(t *testing.T) {
	run := func(f func(vector) float64, start ...float64) error {
		return errorOf(solve.Maximize(solve.Objective{F: f}, start, solve.Options{MaxIter: 100}))
	}
	wantError(t, run(func(x vector) float64 { return x[0] }, 1), "no convergence")
	wantError(t, run(func(x vector) float64 { return math.Log(x[0]) }, 1), "no convergence")
	wantError(t, run(func(x vector) float64 { return x[0]*x[0] - x[1]*x[1] }, 0, 1), "x = ")
	wantError(t, run(func(x vector) float64 { return -1 / x[0] }, 1), "x = ")
	wantError(t, run(func(x vector) float64 { return 1 - math.Exp(-x[0]) }, 1), "x = ")
	wantError(t, run(func(x vector) float64 { return -math.Sqrt(x[0]) }, 1), "x = ")
	wantError(t, run(func(vector) float64 { return 1 }, 1), "flat")
	wantError(t, run(func(x vector) float64 { return math.Log(x[0]) }, -1), "NaN at the start")
}

func BenchmarkMaximize(b *testing.B) {
	obj := rendlemanBartter()
	for b.Loop() {
		if _, err := solve.Maximize(obj, vector{1, 1}, solve.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
