package shortrate

import (
	"context"
	"math"

	"github.com/quantcell/quantcell/lib/internal/vector"
	"github.com/quantcell/quantcell/lib/normal"
	"github.com/quantcell/quantcell/lib/shortrate/internal/pde"
)

// Vasicek is the normal short rate
//
//	dr = κ·(θ - r)·dt + σ·dW
//
// which reverts to θ and can be negative. At κ = 0 it is a random walk, and
// with κ < 0, as a fit to trending data may give, it moves away from θ.
//
//	model := shortrate.Vasicek{R0: 0.05, Speed: 0.3, Mean: 0.03, Sigma: 0.01}
type Vasicek struct {
	R0    float64 // the rate now, a decimal a year
	Speed float64 // κ, a year; a gap halves in ln 2/κ years
	Mean  float64 // θ, the long-run rate
	Sigma float64 // σ, the annual volatility of r itself: 0.01 is one percentage point
}

func (m Vasicek) check() error { return checkNonNegative("Sigma", m.Sigma) }
func (Vasicek) name() string   { return "Vasicek" }
func (Vasicek) positive() bool { return false }

func (m Vasicek) parameters() []parameter {
	return []parameter{{"R0", m.R0, percentRate}, {"Speed", m.Speed, 0}, {"Mean", m.Mean, percentRate}, {"Sigma", m.Sigma, percentRate}}
}

func (m Vasicek) from(r0 float64) fittable { m.R0 = r0; return m }
func (m Vasicek) vol(_, _ float64) float64 { return m.Sigma }

func (m Vasicek) moments(t float64) (mean, variance float64) {
	return revertingMean(m.R0, m.Speed, m.Mean, t), m.Sigma * m.Sigma * decayed(2*m.Speed, t)
}

func (m Vasicek) quantile(t, p float64) (float64, error) {
	mean, variance := m.moments(t)
	return mean + math.Sqrt(variance)*normal.Quantile(p), nil
}

func (m Vasicek) cdf(t, r float64) float64 {
	mean, variance := m.moments(t)
	return normal.CDF((r - mean) / math.Sqrt(variance))
}

func (m Vasicek) logDensity(t, r float64) float64 {
	mean, variance := m.moments(t)
	return normalLogDensity(r, mean, variance)
}

func (m Vasicek) walker(dt float64, _ batch) walker {
	_, variance := m.moments(dt)
	pull, sd := -math.Expm1(-m.Speed*dt), math.Sqrt(variance)
	return func(_ float64, draws, rates *vector.Row) error {
		for i, z := range draws {
			rates[i] += pull*(m.Mean-rates[i]) + sd*z
		}
		return nil
	}
}

// bondTerms uses that ∫r is normal: ln A is half of its variance less θ·(tau - B).
func (m Vasicek) bondTerms(tau float64) (logA, b float64) {
	b = decayed(m.Speed, tau)
	x := m.Speed * tau
	// variance/σ² is (tau - 2·B + ∫e^(-2κs) ds)/κ², which cancels as κ·tau nears 0.
	variance := (tau - 2*b + decayed(2*m.Speed, tau)) / (m.Speed * m.Speed)
	if math.Abs(x) < 0.5 { // its series: tau³·Σ (2^(n-1) - 2)·(-x)^(n-3)/n! from n = 3
		variance = 0
		term, power := tau*tau*tau/6, 4.0
		for n := 4.0; n < 24; n++ {
			variance += (power - 2) * term
			term, power = -term*x/n, 2*power
		}
	}
	return m.Sigma*m.Sigma*variance/2 - m.Mean*(tau-b), b
}

// exerciseOdds follows Jamshidian: the bond at expiry is lognormal.
func (m Vasicek) exerciseOdds(o BondOption) (bond, strike float64) {
	_, variance := m.moments(o.Expiry)
	sd := decayed(m.Speed, o.Maturity-o.Expiry) * math.Sqrt(variance)
	d := math.Log(affineBond(m, o.Maturity)/(o.Strike*affineBond(m, o.Expiry)))/sd + sd/2
	return normal.CDF(d), normal.CDF(d - sd)
}

// frame takes (r - E[r])/σ as the state, which starts at zero and stays around it.
func (m Vasicek) frame(context.Context, float64) (frame, error) {
	return frame{
		coefficients: func(t float64) func(float64) (drift, vol, rate float64) {
			mean, _ := m.moments(t)
			return func(x float64) (drift, vol, rate float64) { return -m.Speed * x, 1, mean + m.Sigma*x }
		},
		domain: func(t float64) pde.Domain {
			// Discounting moves the weight toward low rates, by less than σ·B².
			sd, b := math.Sqrt(decayed(2*m.Speed, t)), decayed(m.Speed, t)
			return pde.Domain{Low: -8*sd - m.Sigma*b*b, High: 8 * sd, Width: 3 * sd}
		},
	}, nil
}
