package shortrate

import (
	"cmp"
	"context"
	"math"

	"github.com/quantcell/quantcell/lib/internal/vector"
	"github.com/quantcell/quantcell/lib/normal"
	"github.com/quantcell/quantcell/lib/shortrate/internal/pde"
)

// RendlemanBartter is the lognormal short rate
//
//	dr = α·r·dt + σ·r·dW        r(t) = r0·exp((α - σ²/2)·t + σ·W(t))
//
// which stays positive and does not revert to a mean.
//
//	model := shortrate.RendlemanBartter{R0: 0.0472, Alpha: 0.03, Sigma: 0.25}
type RendlemanBartter struct {
	R0    float64 // the rate now, a positive decimal a year
	Alpha float64 // α, the expected rate's growth a year
	Sigma float64 // σ, the annual volatility of ln r
}

func (m RendlemanBartter) check() error {
	return cmp.Or(checkPositive("R0", m.R0), checkNonNegative("Sigma", m.Sigma))
}

func (RendlemanBartter) name() string   { return "Rendleman-Bartter" }
func (RendlemanBartter) positive() bool { return true }

func (m RendlemanBartter) parameters() []parameter {
	return []parameter{{"R0", m.R0, percentRate}, {"Alpha", m.Alpha, 0}, {"Sigma", m.Sigma, 5}}
}

func (m RendlemanBartter) from(r0 float64) fittable { m.R0 = r0; return m }
func (m RendlemanBartter) vol(_, r float64) float64 { return m.Sigma * r }

// logDrift is the drift of ln r.
func (m RendlemanBartter) logDrift() float64 { return m.Alpha - m.Sigma*m.Sigma/2 }

// rateAt returns the rate at time t if the Wiener process is then w.
func (m RendlemanBartter) rateAt(t, w float64) float64 {
	return m.R0 * math.Exp(m.logDrift()*t+m.Sigma*w)
}

func (m RendlemanBartter) moments(t float64) (mean, variance float64) {
	mean = m.R0 * math.Exp(m.Alpha*t)
	return mean, mean * mean * math.Expm1(m.Sigma*m.Sigma*t)
}

func (m RendlemanBartter) quantile(t, p float64) (float64, error) {
	return m.rateAt(t, math.Sqrt(t)*normal.Quantile(p)), nil
}

func (m RendlemanBartter) cdf(t, r float64) float64 {
	return normal.CDF((math.Log(r/m.R0) - m.logDrift()*t) / (m.Sigma * math.Sqrt(t)))
}

func (m RendlemanBartter) logDensity(t, r float64) float64 {
	return normalLogDensity(math.Log(r/m.R0), m.logDrift()*t, m.Sigma*m.Sigma*t) - math.Log(r)
}

func (m RendlemanBartter) walker(dt float64, _ batch) walker {
	var shock vector.Row // σ·W
	scale := m.Sigma * math.Sqrt(dt)
	return func(t float64, draws, rates *vector.Row) error {
		trend := m.logDrift() * (t + dt)
		for i, z := range draws {
			shock[i] += scale * z
			rates[i] = trend + shock[i]
		}
		vector.Exp(rates, rates)
		for i := range rates {
			rates[i] *= m.R0
		}
		return nil
	}
}

func (m RendlemanBartter) growth(dt float64) vector.Growth {
	return vector.NewGrowth(m.logDrift()*dt, m.Sigma*math.Sqrt(dt))
}

// frame takes W as the state, which leaves the heat equation with discounting.
func (m RendlemanBartter) frame(context.Context, float64) (frame, error) {
	return frame{
		coefficients: func(t float64) func(float64) (drift, vol, rate float64) {
			// The cap avoids overflow where the bond is worthless in any case.
			return func(w float64) (drift, vol, rate float64) { return 0, 1, min(m.rateAt(t, w), 1e12) }
		},
		state: func(t, r float64) float64 {
			if m.Sigma == 0 {
				return 0
			}
			return (math.Log(r/m.R0) - m.logDrift()*t) / m.Sigma
		},
		domain: func(t float64) pde.Domain {
			sd := math.Sqrt(t)
			return pde.Domain{Low: -8 * sd, High: 8 * sd, Width: min(2*sd, 4/math.Abs(m.Sigma))}
		},
	}, nil
}
