package vector

import "math"

// Pairs is two mirrored geometric random walks in each lane, with the sum of
// the values that each has reached. The assembly knows this layout.
type Pairs struct {
	Value [2]Row
	Sum   [2]Row
}

// A Growth is the step of such walks: a normal draw z multiplies the first by
// e^(drift+scale·z) and the second by e^(drift-scale·z).
type Growth struct {
	drift, scale float64
	// taylor holds that factor's coefficients in z, highest power first. Its even
	// and odd parts serve both walks. It is nil if the step is too large for it.
	taylor []float64
}

// maxTaylorScale keeps the cancellation between the even and the odd part under
// a digit for draws within three standard deviations.
const maxTaylorScale = 0.3

// NewGrowth prepares a step.
func NewGrowth(drift, scale float64) Growth {
	g := Growth{drift: drift, scale: scale}
	if !(math.Abs(scale) <= maxTaylorScale) {
		return g
	}
	coefficient, largestTerm := math.Exp(drift), 1.0
	for n := 1; n <= 4 || n%2 == 0 || largestTerm > 1e-15; n++ {
		g.taylor = append([]float64{coefficient}, g.taylor...)
		coefficient *= scale / float64(n)
		largestTerm *= math.Abs(scale) * MaxNormal / float64(n)
	}
	return g
}

// Apply takes one step for each row of draws.
func (g Growth) Apply(p *Pairs, draws []Row) {
	switch {
	case g.taylor == nil:
		g.applyByExp(p, draws)
	case wide && len(draws) > 0:
		growAVX512(p, &draws[0], len(draws), &g.taylor[0], len(g.taylor)/2)
	case accelerated && len(draws) > 0:
		growAVX2(p, &draws[0], len(draws), &g.taylor[0], len(g.taylor)/2)
	default:
		g.applyPortable(p, draws)
	}
}

func (g Growth) applyPortable(p *Pairs, draws []Row) {
	for step := range draws {
		for i, z := range &draws[step] {
			square, odd, even := z*z, g.taylor[0], g.taylor[1]
			for k := 3; k < len(g.taylor); k += 2 {
				odd, even = odd*square+g.taylor[k-1], even*square+g.taylor[k]
			}
			up, down := p.Value[0][i]*(even+z*odd), p.Value[1][i]*(even-z*odd)
			p.Value[0][i], p.Value[1][i] = up, down
			p.Sum[0][i] += up
			p.Sum[1][i] += down
		}
	}
}

func (g Growth) applyByExp(p *Pairs, draws []Row) {
	var factor Row
	for step := range draws {
		for walk, scale := range [2]float64{g.scale, -g.scale} {
			for i := range factor {
				factor[i] = g.drift + scale*draws[step][i]
			}
			Exp(&factor, &factor)
			for i := range factor {
				p.Value[walk][i] *= factor[i]
				p.Sum[walk][i] += p.Value[walk][i]
			}
		}
	}
}
