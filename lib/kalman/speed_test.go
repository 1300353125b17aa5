package kalman_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quantcell/quantcell/lib/kalman"
)

// radar is a target with 4 states (x, its speed, y, its speed) seen by range
// and bearing, and its measurements.
func radar(steps int) (kalman.Model, [][]float64) {
	const dt = 0.1
	model := kalman.Model{
		X0: []float64{1000, 1, 500, 2}, P0: kalman.Diag(100, 1, 100, 1),
		Q: kalman.Diag(0.01, 1e-4, 0.01, 1e-4), R: kalman.Diag(1, 1e-4),
		Transition: func(next, x, _ []float64) {
			next[0], next[1], next[2], next[3] = x[0]+dt*x[1], x[1], x[2]+dt*x[3], x[3]
		},
		TransitionJacobian: func(J [][]float64, _, _ []float64) {
			J[0][0], J[0][1], J[1][1], J[2][2], J[2][3], J[3][3] = 1, dt, 1, 1, dt, 1
		},
		Measure: func(z, x, _ []float64) {
			z[0], z[1] = math.Sqrt(x[0]*x[0]+x[2]*x[2]), math.Atan2(x[2], x[0])
		},
		MeasureJacobian: func(J [][]float64, x, _ []float64) {
			r2 := x[0]*x[0] + x[2]*x[2]
			r := math.Sqrt(r2)
			J[0][0], J[0][2], J[1][0], J[1][2] = x[0]/r, x[2]/r, -x[2]/r2, x[0]/r2
		},
	}
	random, z := rand.New(rand.NewPCG(1, 2)), make([][]float64, steps)
	for k := range z {
		x, y := 1000+dt*float64(k), 500+2*dt*float64(k)
		z[k] = []float64{math.Hypot(x, y) + random.NormFloat64(), math.Atan2(y, x) + 0.01*random.NormFloat64()}
	}
	return model, z
}

func TestStepsDoNotAllocate(t *testing.T) {
	model, z := radar(1)
	varying := withoutJacobians(model)
	varying.AdjustQ = func(Q [][]float64, _, u []float64) { Q[0][0] *= u[0] }
	varying.Constrain = func(x []float64) { x[0] = max(x[0], 0) }
	for _, method := range methods {
		for _, m := range []kalman.Model{model, varying} {
			f := must(kalman.New(m, kalman.Options{Method: method}))
			allocations := testing.AllocsPerRun(20, func() {
				if f.Predict(2) != nil || f.Update(z[0]...) != nil || f.Update(z[0][0], math.NaN()) != nil {
					t.Fatal("the step failed")
				}
			})
			if allocations != 0 {
				t.Errorf("%v: %v allocations a step", method, allocations)
			}
		}
	}
}

func TestRunAllocationsDoNotGrowWithTheSeries(t *testing.T) {
	count := func(steps int) float64 {
		model, z := radar(steps)
		// The count is the whole process's, and a collection adds to it, so take the least.
		least := math.Inf(1)
		for range 20 {
			least = min(least, testing.AllocsPerRun(1, func() { must(kalman.Run(t.Context(), model, z, kalman.Options{})) }))
		}
		return least
	}
	if short, long := count(100), count(1000); long > short {
		t.Errorf("%v allocations for 100 steps, but %v for 1000", short, long)
	}
}

func BenchmarkStep(b *testing.B) {
	model, z := radar(1000)
	bench := func(name string, m kalman.Model, method kalman.Method) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			var f *kalman.Filter
			for k := 0; b.Loop(); k = (k + 1) % len(z) {
				if k == 0 {
					f = must(kalman.New(m, kalman.Options{Method: method}))
				}
				if f.Predict() != nil || f.Update(z[k]...) != nil {
					b.Fatal("the step failed")
				}
			}
		})
	}
	for _, method := range methods {
		bench(method.String(), model, method)
	}
	bench("numerical", withoutJacobians(model), kalman.Extended)
}

func BenchmarkRun(b *testing.B) {
	model, z := radar(10_000)
	for b.Loop() {
		must(kalman.Run(b.Context(), model, z, kalman.Options{}))
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(z)), "ns/step")
}
