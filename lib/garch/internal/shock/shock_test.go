package shock

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"
)

var laws = []Law{Normal{}, NewSkewT(5, 0), NewSkewT(6.5, -0.4), NewSkewT(30, 0.8), NewSkewT(500, 0.1)}

// expect integrates g(z) against the density from -∞ to x.
func expect(law Law, x float64, g func(float64) float64) float64 {
	const nodes = 1500
	return quad.Fixed(func(u float64) float64 {
		z := math.Sinh(u)
		return g(z) * math.Exp(law.LogDensity(z)) * math.Cosh(u)
	}, -9, math.Asinh(x), nodes, nil, 0)
}

func TestMomentsAndQuantiles(t *testing.T) {
	for i, law := range laws {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			for n, want := range [3]float64{1, 0, 1} {
				power := func(z float64) float64 { return math.Pow(z, float64(n)) }
				if got := expect(law, 1e4, power); !(math.Abs(got-want) < 1e-5) {
					t.Errorf("moment %d = %v, want %v", n, got, want)
				}
				for _, p := range []float64{1e-4, 0.05, 0.5, 0.9} {
					x := law.Quantile(p)
					if got, want := law.Below(x), expect(law, x, power); !(math.Abs(got[n]-want) < 1e-6 && math.Abs(got[0]/p-1) < 1e-10) {
						t.Errorf("Below(Quantile(%v)) = %v, want %v at index %d", p, got, want, n)
					}
				}
			}
		})
	}
}

func TestDrawsFollowTheLaw(t *testing.T) {
	const n = 100_000
	rng := rand.New(rand.NewPCG(1, 2))
	for i, law := range laws {
		for _, p := range []float64{0.001, 0.2, 0.6, 0.99} {
			x, below := law.Quantile(p), 0.0
			for range n {
				if law.Draw(rng) < x {
					below++
				}
			}
			if math.Abs(below-n*p) > 4*math.Sqrt(n*p*(1-p)) {
				t.Errorf("law %d: %v of %d draws lie below the %v quantile", i, below, n, p)
			}
		}
	}
}

func TestLogMGF(t *testing.T) {
	for i, law := range laws {
		low, high := law.Quantile(Cap), law.Quantile(1-Cap)
		if law == (Normal{}) {
			low, high = -30, 30
		}
		want := math.Log(expect(law, 1e4, func(z float64) float64 {
			z = min(max(z, low), high)
			return math.Exp(0.2*math.Abs(z) - 0.1*z)
		}))
		if got := law.LogMGF()(0.2, -0.1); !(math.Abs(got-want) < 2e-5) {
			t.Errorf("law %d: got %v, want %v", i, got, want)
		}
	}
}

func TestNoSkewIsStudentsT(t *testing.T) {
	for _, nu := range []float64{2.05, 4, 39.9, 41, 500} {
		want := distuv.StudentsT{Sigma: math.Sqrt((nu - 2) / nu), Nu: nu}.LogProb(1.3)
		if got := NewSkewT(nu, 0).LogDensity(1.3); !(math.Abs(got-want) < 1e-12) {
			t.Errorf("ν = %v: got %v, want %v", nu, got, want)
		}
	}
}
