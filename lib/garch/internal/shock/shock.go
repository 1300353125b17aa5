// Package shock holds the distributions of a standardised shock z, which has
// mean 0 and variance 1: the normal, and Hansen's skewed t, which is Student's
// t when its skew is 0.
package shock

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"
)

// A Law is the distribution of z.
type Law interface {
	LogDensity(z float64) float64
	Quantile(p float64) float64
	// Below returns E[zⁿ·1(z < x)] for n = 0, 1 and 2.
	Below(x float64) [3]float64
	Draw(rng *rand.Rand) float64
	// LogMGF returns the function ln E[exp(a·|z| + g·z)]. A t has no such
	// moment, so its z is capped at the quantiles Cap and 1 - Cap.
	LogMGF() func(a, g float64) float64
}

// Cap is the probability in each tail that a t's LogMGF moves to the tail's edge.
const Cap = 1e-4

// NormalMeanAbs is E|z| of the normal: √(2/π).
const NormalMeanAbs = math.Sqrt2 / math.SqrtPi

// Normal is the standard normal law.
type Normal struct{}

// LogDensity implements Law.
func (Normal) LogDensity(z float64) float64 { return distuv.UnitNormal.LogProb(z) }

// Quantile implements Law.
func (Normal) Quantile(p float64) float64 { return distuv.UnitNormal.Quantile(p) }

// Below implements Law.
func (Normal) Below(x float64) [3]float64 {
	p, density := distuv.UnitNormal.CDF(x), distuv.UnitNormal.Prob(x)
	return [3]float64{p, -density, p - x*density}
}

// Draw implements Law.
func (Normal) Draw(rng *rand.Rand) float64 { return rng.NormFloat64() }

// LogMGF implements Law.
func (Normal) LogMGF() func(a, g float64) float64 {
	half := func(c float64) float64 { return math.Exp(c*c/2) * distuv.UnitNormal.CDF(c) }
	return func(a, g float64) float64 { return math.Log(half(a+g) + half(a-g)) }
}

// A SkewT is Hansen's skewed t. On each side of its mode it is a Student t
// variable u, stretched: z = mode + stretch[side]·u.
type SkewT struct {
	nu, mode float64
	stretch  [2]float64
	weight   [2]float64 // twice the probability of each side
	shape    Shape
}

// NewSkewT returns the law with nu > 2 degrees of freedom and -1 < skew < 1.
func NewSkewT(nu, skew float64) *SkewT {
	d := &SkewT{nu: nu, shape: NewShape(1/nu, skew), weight: [2]float64{1 - skew, 1 + skew}}
	d.mode = -d.shape.Offset[0].Value / d.shape.Slope[0].Value
	for side, slope := range d.shape.Slope {
		d.stretch[side] = 1 / (slope.Value * math.Sqrt(nu))
	}
	return d
}

func (d *SkewT) student() distuv.StudentsT { return distuv.StudentsT{Sigma: 1, Nu: d.nu} }

// LogDensity implements Law.
func (d *SkewT) LogDensity(z float64) float64 {
	side := 1
	if z < d.mode {
		side = 0
	}
	w := d.shape.Slope[side].Value * (z - d.mode)
	return d.shape.Constant.Value - d.shape.Power.Value*math.Log1p(w*w)
}

// Quantile implements Law.
func (d *SkewT) Quantile(p float64) float64 {
	if p < d.weight[0]/2 {
		return d.mode + d.stretch[0]*d.student().Quantile(p/d.weight[0])
	}
	return d.mode - d.stretch[1]*d.student().Quantile((1-p)/d.weight[1])
}

// Below implements Law.
func (d *SkewT) Below(x float64) [3]float64 {
	if x < d.mode {
		return d.tail(x, d.stretch[0], d.weight[0])
	}
	above := d.tail(x, -d.stretch[1], d.weight[1])
	return [3]float64{1 - above[0], -above[1], 1 - above[2]}
}

// tail returns the moments of z = mode + stretch·u over the lower tail of u
// that ends at z = x.
func (d *SkewT) tail(x, stretch, weight float64) [3]float64 {
	u, nu, m := (x-d.mode)/stretch, d.nu, d.mode
	p := d.student().CDF(u)
	first := -(nu + u*u) / (nu - 1) * d.student().Prob(u)
	second := (nu*p + (nu-1)*u*first) / (nu - 2)
	return [3]float64{
		weight * p,
		weight * (m*p + stretch*first),
		weight * (m*m*p + 2*m*stretch*first + stretch*stretch*second),
	}
}

// Draw implements Law, by Bailey's polar method.
func (d *SkewT) Draw(rng *rand.Rand) float64 {
	radius := math.Sqrt(d.nu * math.Expm1(2*rng.ExpFloat64()/d.nu))
	u := radius * math.Cos(math.Pi/2*rng.Float64())
	if 2*rng.Float64() < d.weight[0] {
		return d.mode - d.stretch[0]*u
	}
	return d.mode + d.stretch[1]*u
}

// LogMGF implements Law, by Gauss-Legendre quadrature between the kinks.
func (d *SkewT) LogMGF() func(a, g float64) float64 {
	const nodes = 48
	low, high := d.Quantile(Cap), d.Quantile(1-Cap)
	mode := min(max(d.mode, low), high)
	edges := []float64{low, min(mode, 0), max(mode, 0), high}
	z, weight := []float64{low, high}, []float64{Cap, Cap}
	for i, from := range edges[:3] {
		if from >= edges[i+1] {
			continue
		}
		x, w := make([]float64, nodes), make([]float64, nodes)
		quad.Legendre{}.FixedLocations(x, w, from, edges[i+1])
		for j := range x {
			w[j] *= math.Exp(d.LogDensity(x[j]))
		}
		z, weight = append(z, x...), append(weight, w...)
	}
	return func(a, g float64) float64 {
		sum := 0.0
		for i, x := range z {
			sum += weight[i] * math.Expm1(a*math.Abs(x)+g*x)
		}
		return math.Log1p(sum)
	}
}
