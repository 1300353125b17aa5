package romberg

import "math"

// An axis maps the variable of integration u to x. The zero axis is x = u; the
// others are x = origin + direction·sinh(u) for u ≥ 0, which is linear near the
// origin and logarithmic far from it.
type axis struct{ origin, direction float64 }

// locate returns x and |dx/du|.
func (a axis) locate(u float64) (x, stretch float64) {
	if a.direction == 0 {
		return u, 1
	}
	return a.origin + a.direction*math.Sinh(u), math.Cosh(u)
}

// reach is the rounding error of a position near u, in units of epsilon.
func (a axis) reach(u float64) float64 {
	if a.origin == 0 {
		return u
	}
	return u + math.Abs(a.origin)/math.Cosh(u)
}

// A sampler calls the integrand. It counts a NaN or an infinity as zero and
// notes the place, so that a failed integral still has a best estimate.
type sampler struct {
	f     func(float64) float64
	evals int
	bad   badSamples
}

// badSamples says where the integrand was not finite.
type badSamples struct {
	count           int
	value, first    float64 // the first such value, and its x
	lowest, highest float64
}

func (s *sampler) at(a axis, u float64) float64 {
	x, stretch := u, 1.0
	if a.direction != 0 {
		x, stretch = a.locate(u)
	}
	s.evals++
	y := s.f(x)
	if !finite(y) {
		s.bad.note(x, y)
		return 0
	}
	return y * stretch
}

func (b *badSamples) note(x, y float64) {
	if b.count == 0 {
		*b = badSamples{value: y, first: x, lowest: x, highest: x}
	}
	b.count++
	b.lowest, b.highest = min(b.lowest, x), max(b.highest, x)
}
