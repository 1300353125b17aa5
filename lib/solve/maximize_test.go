package solve_test

import (
	"math"
	"testing"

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
