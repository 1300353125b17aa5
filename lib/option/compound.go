package option

import (
	"fmt"
	"math"

	"github.com/quantcell/quantcell/lib/normal"
)

// A Compound is a European option to buy or sell another European option.
type Compound struct {
	Kind       Kind
	Strike     float64  // the price at which Underlying is bought or sold
	Expiry     float64  // years from today
	Underlying European // its expiry also counts from today, and is no earlier
}

// Price returns Geske's value. With φ and η the signs of the outer and the
// inner option (1 for a call, -1 for a put), ω = φη and ρ = √(T1/T2), it is
//
//	ω·S·e^(-q·T2)·N2(ω·a1, η·b1; φρ) - ω·K2·e^(-r·T2)·N2(ω·a2, η·b2; φρ) - φ·K1·e^(-r·T1)·N(ω·a2)
//
// where a1, a2 are the Black-Scholes d1, d2 at the CriticalPrice and the outer
// expiry T1, and b1, b2 those at the inner strike K2 and expiry T2. Times are
// in years; r, q and σ are annual decimals.
//
//	call := option.European{Kind: option.Call, Strike: 76, Expiry: 0.4}
//	cc := option.Compound{Kind: option.Call, Strike: 1, Expiry: 0.15, Underlying: call}
//	must(cc.Price(option.Market{Spot: 83, Rate: 0.05, Vol: 0.3}))
func (c Compound) Price(m Market) (float64, error) {
	if err := c.check(m); err != nil {
		return 0, err
	}
	return checked(c.geske(m).price)
}

// Greeks returns the price and its analytic derivatives. In the terms of Price,
// with n the normal density and s = √(1-ρ²):
//
//	A = n(a1)·N(η·(b1 - ρ·a1)/s),  B = φ·n(b1)·N(ω·(a1 - ρ·b1)/s)
//	Delta = ω·e^(-q·T2)·N2(ω·a1, η·b1; φρ)
//	Gamma = e^(-q·T2)·(A/√T1 + B/√T2) / (S·σ)
//	Vega  = S·e^(-q·T2)·(A·√T1 + B·√T2)
//
// The Vega and Gamma of a put on an option can have either sign.
func (c Compound) Greeks(m Market) (Greeks, error) {
	if err := c.check(m); err != nil {
		return Greeks{}, err
	}
	g := c.geske(m)
	t1, t2 := c.Expiry, c.Underlying.Expiry
	outer, inner := c.Kind.sign(), c.Underlying.Kind.sign()
	residual := math.Sqrt(ratio(t2-t1, t2))
	// edge is the density on one exercise boundary, times the chance of exercise at the other.
	edge := func(at, other, sign float64) float64 {
		if math.IsInf(at, 0) {
			return 0
		}
		return g.stock * normal.PDF(at) * normal.CDF(sign*ratio(other-g.rho*at, residual))
	}
	a, b := edge(g.a1, g.b1, inner), outer*edge(g.b1, g.a1, outer*inner)
	root1, root2 := math.Sqrt(t1), math.Sqrt(t2)
	curvature := ratio(a, root1) + ratio(b, root2)
	if t1 == t2 {
		curvature = ratio(a+b, root1) // at expiry, opposite kinks must not give Inf - Inf
	}
	decay := 0.0
	if m.Vol > 0 {
		decay = curvature * m.Vol / 2
	}
	return Greeks{
		Price: g.price,
		Delta: g.stockLeg / m.Spot,
		Gamma: ratio(curvature/m.Spot/m.Spot, m.Vol),
		Vega:  a*root1 + b*root2,
		Rho:   t2*g.innerStrikeLeg + t1*g.outerStrikeLeg,
	}.complete(m, t2, decay)
}

// Bounds returns the no-arbitrage bounds. For a call on a call they are
// max(S·e^(-q·T2) - K2·e^(-r·T2) - K1·e^(-r·T1), 0) and S·e^(-q·T2). A call on
// a put is worth at most K2·e^(-r·T2) - K1·e^(-r·T1), and a put on either at
// most K1·e^(-r·T1).
func (c Compound) Bounds(m Market) (Bounds, error) {
	m.Vol = 0
	if err := c.check(m); err != nil {
		return Bounds{}, err
	}
	b := c.bounds(c.presentValues(m))
	_, err := checked(b.Lower + b.Upper)
	return b, err
}

// After returns the option with both expiries so many years nearer.
func (c Compound) After(years float64) Contract {
	c.Expiry = shorten(c.Expiry, years)
	c.Underlying.Expiry = shorten(c.Underlying.Expiry, years)
	return c
}

func (c Compound) check(m Market) error {
	inner := c.Underlying
	if err := checkTerms("", c.Kind, c.Strike, c.Expiry); err != nil {
		return err
	}
	if err := checkTerms("Underlying.", inner.Kind, inner.Strike, inner.Expiry); err != nil {
		return err
	}
	if c.Expiry > inner.Expiry {
		return fmt.Errorf("option: the expiries are out of order: Expiry %g is after Underlying.Expiry %g, and both count from today", c.Expiry, inner.Expiry)
	}
	return m.check()
}

func (c Compound) presentValues(m Market) (stock, innerStrike, outerStrike float64) {
	stock, innerStrike = c.Underlying.presentValues(m)
	return stock, innerStrike, c.Strike * math.Exp(-m.Rate*c.Expiry)
}

func (c Compound) bounds(stock, innerStrike, outerStrike float64) Bounds {
	inner := c.Underlying.bounds(stock, innerStrike)
	low, high := c.Kind.payoff(inner.Lower, outerStrike), c.Kind.payoff(inner.Upper, outerStrike)
	b := Bounds{min(low, high), max(low, high)}
	// Until the outer expiry the inner option can still move: a call without limit, either to zero.
	switch {
	case c.Expiry > 0 && c.Kind == Put:
		b.Upper = outerStrike
	case c.Expiry > 0 && c.Underlying.Kind == Call:
		b.Upper = stock
	}
	return b
}

// geskeTerms are the parts of Geske's formula that the Greeks share.
type geskeTerms struct {
	price                                    float64
	stockLeg, innerStrikeLeg, outerStrikeLeg float64 // the three terms, signed
	stock                                    float64 // S·e^(-q·T2)
	a1, b1, rho                              float64
}

func (c Compound) geske(m Market) geskeTerms {
	outer, inner := c.Kind.sign(), c.Underlying.Kind.sign()
	both := outer * inner
	stock, innerStrike, outerStrike := c.presentValues(m)
	moneyness := m.moneyness(c.Underlying.Strike, c.Underlying.Expiry)
	b1, b2 := m.scores(moneyness, c.Underlying.Expiry)
	level, shift := c.critical(m, outerStrike/innerStrike)
	if level != c.Underlying.Strike {
		moneyness = m.moneyness(level, c.Underlying.Expiry)
	}
	a1, a2 := m.scores(moneyness-shift, c.Expiry)
	g := geskeTerms{stock: stock, a1: a1, b1: b1, rho: 1}
	if c.Expiry < c.Underlying.Expiry {
		g.rho = math.Sqrt(c.Expiry / c.Underlying.Expiry)
	}
	g.stockLeg = both * stock * normal.BivariateCDF(both*a1, inner*b1, outer*g.rho)
	g.innerStrikeLeg = both * innerStrike * normal.BivariateCDF(both*a2, inner*b2, outer*g.rho)
	g.outerStrikeLeg = outer * outerStrike * normal.CDF(both*a2)
	g.price = c.bounds(stock, innerStrike, outerStrike).clamp(g.stockLeg - g.innerStrikeLeg - g.outerStrikeLeg)
	return g
}
