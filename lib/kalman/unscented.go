package kalman

import (
	"fmt"
	"math"
)

// sigmaPoints holds the settings and the work space of the scaled unscented transform.
type sigmaPoints struct {
	reach2      float64 // γ² = α²·(n+κ), the points' squared distance in standard deviations
	shiftWeight float64
	point       []float64
	sides       [2][]float64 // the function at the two points of a pair
	rest        gram
}

func newSigmaPoints(rows, n int, o Options) *sigmaPoints {
	return &sigmaPoints{
		reach2:      o.Alpha * o.Alpha * (float64(n) + o.Kappa),
		shiftWeight: o.meanShiftWeight(n),
		point:       make([]float64, n),
		sides:       [2][]float64{make([]float64, rows), make([]float64, rows)},
		rest:        newGram(rows, n+1+rows),
	}
}

func (o Options) meanShiftWeight(n int) float64 {
	return o.Beta + o.Alpha*o.Alpha*o.Kappa/float64(n)
}

// unscented turns e.value, the function at x, into the unscented mean, and sets
// the slope and noise with which a linear step equals the unscented one.
//
// With y₀ at the centre and y±ⱼ at x ± γ·√Dⱼ·Lⱼ, let
//
//	aⱼ = (y₊ⱼ - y₋ⱼ)/(2γ·√Dⱼ)    bⱼ = (y₊ⱼ + y₋ⱼ)/2 - y₀    s = Σbⱼ/γ²
//
// The mean is y₀ + s and the slope is A·L⁻¹. The covariance that the slope misses,
// Σ(bⱼ-b̄)(bⱼ-b̄)ᵀ/γ² + (β + α²κ/n)·s·sᵀ, joins the noise. It is the textbook sum
// rearranged so that no weight is negative.
func (e *equation) unscented(x, u []float64, p factor) error {
	s, n, rows := e.sigma, p.n, len(e.value)
	s.rest.reset(rows, n+1+rows)
	clear(e.slope.flat)
	for j := range n {
		s.rest.weight[j] = 1 / s.reach2
		column := p.column(j)
		reach := math.Sqrt(s.reach2 * column[0])
		if reach == 0 {
			continue
		}
		for side, step := range [2]float64{reach, -reach} {
			copy(s.point, x)
			s.point[j] += step
			addScaled(s.point[j+1:], step, column[1:])
			if !e.evaluate(s.sides[side], s.point, u) {
				return fmt.Errorf("%w, a sigma point: a smaller Alpha keeps them nearer the mean", e.notFinite(s.sides[side], s.point))
			}
		}
		for i, centre := range e.value {
			up, down := s.sides[0][i], s.sides[1][i]
			e.slope.flat[i*n+j] = (up - down) / (2 * reach)
			s.rest.row(i)[j] = ((up - centre) + (down - centre)) / 2
		}
	}
	p.solveRight(e.slope.flat)
	for i := range e.value {
		row, sum := s.rest.row(i), 0.0
		for _, b := range row[:n] {
			sum += b
		}
		for j := range n {
			row[j] -= sum / float64(n)
		}
		row[n] = sum / s.reach2
		e.value[i] += row[n]
	}
	s.rest.weight[n] = s.shiftWeight
	s.rest.putFactor(0, n+1, e.given)
	s.rest.reduce(e.noise, rows)
	if !allFinite(e.value) {
		return errOverflow
	}
	return nil
}
