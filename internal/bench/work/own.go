package work

import (
	"context"
	"math"

	"github.com/quantcell/quantcell/lib/kalman"
	"github.com/quantcell/quantcell/lib/romberg"
)

// Roots sums the square roots of the first in[0][0] integers.
func Roots(_ context.Context, in [][]float64) ([]float64, error) {
	n, s := int(in[0][0]), 0.0
	for i := 0; i < n; i++ {
		s += math.Sqrt(float64(i))
	}
	return []float64{s}, nil
}

// Likelihood is that of GARCH(1,1) on the returns in[0], at in[1] = μ, ω, α, β.
func Likelihood(_ context.Context, in [][]float64) ([]float64, error) {
	mu, omega, alpha, beta := in[1][0], in[1][1], in[1][2], in[1][3]
	v, sum := omega/(1-alpha-beta), 0.0
	for _, r := range in[0] {
		e := r - mu
		sum -= 0.5 * (math.Log(2*math.Pi*v) + e*e/v)
		v = omega + alpha*e*e + beta*v
	}
	return []float64{sum}, nil
}

func wave(x float64) float64 { return math.Exp(-x*x) * math.Sin(x) }

// Tableau integrates wave from 0 to in[0][0] by a tableau of in[0][1] rows.
func Tableau(_ context.Context, in [][]float64) ([]float64, error) {
	t, err := romberg.Table(wave, 0, in[0][0], int(in[0][1]))
	return []float64{t.Value}, err
}

// radar is a target with 4 states (x, its speed, y, its speed), seen by range and bearing.
func radar() kalman.Model {
	const dt = 0.1
	return kalman.Model{
		X0: []float64{1000, 1, 500, 2}, P0: kalman.Diag(100, 1, 100, 1),
		Q: kalman.Diag(0.01, 1e-4, 0.01, 1e-4), R: kalman.Diag(1, 1e-4),
		F: [][]float64{{1, dt, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, dt}, {0, 0, 0, 1}},
		Measure: func(z, x, u []float64) {
			z[0] = math.Sqrt(x[0]*x[0] + x[2]*x[2])
			z[1] = math.Atan2(x[2], x[0])
		},
		MeasureJacobian: func(J [][]float64, x, u []float64) {
			square := x[0]*x[0] + x[2]*x[2]
			r := math.Sqrt(square)
			J[0][0] = x[0] / r
			J[0][2] = x[2] / r
			J[1][0] = -x[2] / square
			J[1][2] = x[0] / square
		},
	}
}

// Track filters the measurements in one call of the library, and returns the last state.
func Track(ctx context.Context, in [][]float64) ([]float64, error) {
	run, err := kalman.Run(ctx, radar(), in, kalman.Options{})
	if err != nil {
		return nil, err
	}
	return run.State[len(in)-1], nil
}
