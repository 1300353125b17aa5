package shortrate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/quantcell/quantcell/lib/internal/vector"
	"github.com/quantcell/quantcell/lib/shortrate/internal/chisq"
	"github.com/quantcell/quantcell/lib/shortrate/internal/pde"
)

// CIR is the Cox-Ingersoll-Ross short rate
//
//	dr = κ·(θ - r)·dt + σ·√r·dW
//
// which reverts to θ and is never negative. It reaches zero only if Feller's
// condition 2·κ·θ ≥ σ² fails, which is allowed. κ·θ must not be negative.
//
//	model := shortrate.CIR{R0: 0.05, Speed: 0.3, Mean: 0.04, Sigma: 0.1}
type CIR struct {
	R0    float64 // the rate now, a decimal a year
	Speed float64 // κ, a year; a gap halves in ln 2/κ years
	Mean  float64 // θ, the long-run rate
	Sigma float64 // σ; the annual volatility of r is σ·√r
}

func (m CIR) check() error {
	if m.Speed*m.Mean < 0 {
		return fmt.Errorf("shortrate: Speed %v and Mean %v differ in sign, which would drive a CIR rate below zero", m.Speed, m.Mean)
	}
	return cmp.Or(checkNonNegative("R0", m.R0), checkNonNegative("Sigma", m.Sigma))
}

func (CIR) name() string   { return "Cox-Ingersoll-Ross" }
func (CIR) positive() bool { return true }

func (m CIR) parameters() []parameter {
	parameters := Vasicek(m).parameters()
	parameters[3].percent = 2
	return parameters
}

func (m CIR) from(r0 float64) fittable { m.R0 = r0; return m }
func (m CIR) vol(_, r float64) float64 { return m.Sigma * math.Sqrt(r) }

// law returns the distribution of r(t)/scale. It needs scale > 0.
func (m CIR) law(t float64) (d chisq.Noncentral, scale float64) {
	scale = m.Sigma * m.Sigma * decayed(m.Speed, t) / 4
	return chisq.Noncentral{DF: 4 * m.Speed * m.Mean / (m.Sigma * m.Sigma), Lambda: m.R0 * math.Exp(-m.Speed*t) / scale}, scale
}

func (m CIR) moments(t float64) (mean, variance float64) {
	b := decayed(m.Speed, t)
	return revertingMean(m.R0, m.Speed, m.Mean, t), m.Sigma * m.Sigma * b * (m.R0*math.Exp(-m.Speed*t) + m.Speed*m.Mean*b/2)
}

func (m CIR) quantile(t, p float64) (float64, error) {
	if mean, variance := m.moments(t); variance == 0 || !finite(variance) {
		return mean + variance, nil
	}
	d, scale := m.law(t)
	x, err := d.Quantile(p)
	if err != nil {
		return 0, fmt.Errorf("shortrate: the %v quantile at t = %v: %w", p, t, err)
	}
	return scale * x, nil
}

func (m CIR) cdf(t, r float64) float64 {
	d, scale := m.law(t)
	return d.CDF(r / scale)
}

func (m CIR) logDensity(t, r float64) float64 {
	d, scale := m.law(t)
	d.Lambda = max(d.Lambda, 1e-100) // it underflows when the start is forgotten
	return d.LogPDF(r/scale) - math.Log(scale)
}

// walker draws the noncentral chi-square as (Z + √λ)² + χ²(DF-1) if DF ≥ 1, and
// otherwise as χ²(DF + 2·N) with N Poisson of mean λ/2.
func (m CIR) walker(dt float64, b batch) walker {
	law, scale := m.from(1).(CIR).law(dt) // λ is proportional to the rate
	if scale == 0 {
		return Vasicek(m).walker(dt, b)
	}
	var sources [vector.Lanes]rand.PCG
	for i := range b.size {
		high, low := vector.Key(^b.seed, uint64(b.first+i))
		sources[i].Seed(high, low+uint64(b.side))
	}
	return func(_ float64, draws, rates *vector.Row) error {
		for i := range b.size {
			df, lambda, x := law.DF, law.Lambda*rates[i], 0.0
			switch {
			case df >= 1:
				x, df = draws[i]+math.Sqrt(lambda), df-1
			case !finite(lambda):
				return errOverflow
			case lambda > 0:
				df += 2 * distuv.Poisson{Lambda: lambda / 2, Src: &sources[i]}.Rand()
			}
			x *= x
			if df > 0 {
				x += distuv.Gamma{Alpha: df / 2, Beta: 0.5, Src: &sources[i]}.Rand()
			}
			rates[i] = scale * x
		}
		return nil
	}
}

// bondTerms is the textbook formula, rearranged so that it holds as σ or κ nears zero.
func (m CIR) bondTerms(tau float64) (logA, b float64) {
	if m.Sigma == 0 {
		return Vasicek(m).bondTerms(tau)
	}
	h := math.Hypot(m.Speed, math.Sqrt2*m.Sigma)
	if m.Speed < 0 {
		h = -h // the formula is even in h, and h + κ must not cancel
	}
	e := decayed(h, tau)
	w := m.Sigma * m.Sigma / (h + m.Speed) * e
	logRatio := 1.0
	if w != 0 {
		logRatio = -math.Log1p(-w) / w
	}
	return -2 * m.Speed * m.Mean / (h + m.Speed) * (tau - e*logRatio), e / (1 - w)
}

// exerciseOdds follows Cox, Ingersoll and Ross: a call is exercised below a critical rate.
func (m CIR) exerciseOdds(o BondOption) (bond, strike float64) {
	logA, b := m.bondTerms(o.Maturity - o.Expiry)
	critical := (logA - math.Log(o.Strike)) / b
	h, sigma2 := math.Hypot(m.Speed, math.Sqrt2*m.Sigma), m.Sigma*m.Sigma
	grown := 2 / (sigma2 * decayed(h, o.Expiry))
	phi, psi := grown*math.Exp(-h*o.Expiry), (m.Speed+h)/sigma2
	odds := func(weight float64) float64 {
		d := chisq.Noncentral{DF: 4 * m.Speed * m.Mean / sigma2, Lambda: 2 * phi * grown * m.R0 / weight}
		return d.CDF(2 * critical * weight)
	}
	return odds(phi + psi + b), odds(phi + psi)
}

// frame takes the rate as the state. √r is nearly normal, which bounds its range.
func (m CIR) frame(context.Context, float64) (frame, error) {
	coefficients := func(r float64) (drift, vol, rate float64) { return m.Speed * (m.Mean - r), m.vol(0, r), r }
	return frame{
		start:        m.R0,
		coefficients: func(float64) func(float64) (drift, vol, rate float64) { return coefficients },
		domain: func(horizon float64) pde.Domain {
			low, high := m.R0, m.R0
			for t := horizon; t > horizon/1000; t *= 0.8 {
				mean, _ := m.moments(t)
				_, scale := m.law(t)
				root, reach := math.Sqrt(mean), 7*math.Sqrt(scale)
				low, high = min(low, squared(max(0, root-reach))), max(high, squared(root+reach))
			}
			margin := (high-low)/10 + 1e-6
			return pde.Domain{Low: max(0, low-margin), High: high + margin, Centre: m.R0, Width: margin / 2}
		},
	}, nil
}
