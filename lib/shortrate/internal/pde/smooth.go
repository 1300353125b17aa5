package pde

import (
	"context"
	"math"
)

// Smoothed returns the payoff on a level's grid. Sampling a kink or a jump at
// the nodes would make the error depend on where it falls between them, which
// defeats extrapolation. So each inner node takes the payoff's average under a
// hat function, less the second difference that such averaging adds.
func Smoothed(ctx context.Context, d Domain, level int, payoff func(x float64) float64) (Function, error) {
	f := Constant(d, level, 0)
	last := len(f.Values) - 1
	q := quadrature{f: func(index float64) float64 { return payoff(f.X(index)) }}
	for i := range f.Values {
		if err := ctx.Err(); err != nil {
			return f, err
		}
		f.Values[i] = q.f(float64(i))
		q.size = max(q.size, math.Abs(f.Values[i]))
	}
	average := make([]float64, last+1)
	for i := range last {
		if err := ctx.Err(); err != nil {
			return f, err
		}
		q.origin, q.budget = float64(i), 200
		area, moment := q.integrate(0, 1, f.Values[i], q.f(q.origin+0.5), f.Values[i+1])
		average[i] += area - moment
		average[i+1] += moment
	}
	average[0], average[last] = f.Values[0], f.Values[last]
	for i := 1; i < last; i++ {
		f.Values[i] = average[i] - (average[i-1]-2*average[i]+average[i+1])/12
	}
	return f, nil
}

// A quadrature is adaptive Simpson's rule over one interval of the grid.
type quadrature struct {
	f      func(index float64) float64
	size   float64 // the largest |f| seen
	origin float64 // the interval's first node
	budget int     // bisections left; a jump takes about 90
}

// integrate returns ∫f(origin+u) du and ∫u·f(origin+u) du over [a, b], given f
// at the ends and the middle.
func (q *quadrature) integrate(a, b, fa, fm, fb float64) (area, moment float64) {
	m, h := (a+b)/2, (b-a)/4
	fl, fr := q.f(q.origin+a+h), q.f(q.origin+b-h)
	q.size = max(q.size, math.Abs(fl), math.Abs(fm), math.Abs(fr))
	if q.budget--; q.budget > 0 && h*math.Abs(fa-4*fl+6*fm-4*fr+fb) > 1e-12*q.size {
		leftArea, leftMoment := q.integrate(a, m, fa, fl, fm)
		area, moment = q.integrate(m, b, fm, fr, fb)
		return leftArea + area, leftMoment + moment
	}
	area = h / 3 * (fa + 4*fl + 2*fm + 4*fr + fb)
	return area, m*area + h*h/3*(2*(fb-fa)+4*(fr-fl))
}
