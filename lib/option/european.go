package option

import (
	"math"

	"github.com/quantcell/quantcell/lib/normal"
)

// A European is an option on the stock that can be exercised only at expiry.
type European struct {
	Kind   Kind
	Strike float64
	Expiry float64 // years from today
}

// Price returns the Black-Scholes-Merton value, with η = 1 for a call and -1
// for a put:
//
//	η·(S·e^(-qT)·N(η·d1) - K·e^(-rT)·N(η·d2))
//	d1 = (ln(S/K) + (r - q + σ²/2)·T) / (σ√T),  d2 = d1 - σ√T
//
// T is in years; r, q and σ are annual decimals.
//
//	call := option.European{Kind: option.Call, Strike: 76, Expiry: 0.4}
//	must(call.Price(option.Market{Spot: 83, Rate: 0.05, Vol: 0.3}))
func (e European) Price(m Market) (float64, error) {
	if err := e.check(m); err != nil {
		return 0, err
	}
	return checked(e.value(m))
}

// Greeks returns the price and its analytic derivatives. With n the normal
// density, Delta = η·e^(-qT)·N(η·d1), Gamma = e^(-qT)·n(d1)/(S·σ√T),
// Vega = S·e^(-qT)·n(d1)·√T and Rho = η·T·K·e^(-rT)·N(η·d2).
//
//	call := option.European{Kind: option.Call, Strike: 76, Expiry: 0.4}
//	must(call.Greeks(option.Market{Spot: 83, Rate: 0.05, Vol: 0.3}))
func (e European) Greeks(m Market) (Greeks, error) {
	if err := e.check(m); err != nil {
		return Greeks{}, err
	}
	sign, root := e.Kind.sign(), math.Sqrt(e.Expiry)
	stock, strike := e.presentValues(m)
	d1, d2 := m.scores(m.moneyness(e.Strike, e.Expiry), e.Expiry)
	stockLeg, strikeLeg := sign*stock*normal.CDF(sign*d1), sign*strike*normal.CDF(sign*d2)
	density := stock * normal.PDF(d1)
	return Greeks{
		Price: e.bounds(stock, strike).clamp(stockLeg - strikeLeg),
		Delta: stockLeg / m.Spot,
		Gamma: ratio(density/m.Spot/m.Spot, m.Vol*root),
		Vega:  density * root,
		Rho:   e.Expiry * strikeLeg,
	}.complete(m, e.Expiry, ratio(density*m.Vol/2, root))
}

// Bounds returns the no-arbitrage bounds. The lower is
// max(η·(S·e^(-qT) - K·e^(-rT)), 0); the upper is S·e^(-qT) for a call and
// K·e^(-rT) for a put. At expiry both are the payoff.
func (e European) Bounds(m Market) (Bounds, error) {
	m.Vol = 0
	if err := e.check(m); err != nil {
		return Bounds{}, err
	}
	b := e.bounds(e.presentValues(m))
	_, err := checked(b.Lower + b.Upper)
	return b, err
}

// After returns the option with its expiry so many years nearer.
func (e European) After(years float64) Contract {
	e.Expiry = shorten(e.Expiry, years)
	return e
}

func (e European) check(m Market) error {
	if err := checkTerms("", e.Kind, e.Strike, e.Expiry); err != nil {
		return err
	}
	return m.check()
}

// value is Price without the checks.
func (e European) value(m Market) float64 {
	sign := e.Kind.sign()
	stock, strike := e.presentValues(m)
	d1, d2 := m.scores(m.moneyness(e.Strike, e.Expiry), e.Expiry)
	return e.bounds(stock, strike).clamp(sign*stock*normal.CDF(sign*d1) - sign*strike*normal.CDF(sign*d2))
}

// presentValues returns today's value of the stock and of the strike, both
// delivered at expiry.
func (e European) presentValues(m Market) (stock, strike float64) {
	return m.Spot * math.Exp(-m.Dividend*e.Expiry), e.Strike * math.Exp(-m.Rate*e.Expiry)
}

func (e European) bounds(stock, strike float64) Bounds {
	lower := e.Kind.payoff(stock, strike)
	switch {
	case e.Expiry == 0:
		return Bounds{lower, lower}
	case e.Kind == Call:
		return Bounds{lower, stock}
	}
	return Bounds{lower, strike}
}

// moneyness returns ln(forward/level), for the stock's forward price so many years ahead.
func (m Market) moneyness(level, years float64) float64 {
	if level == 0 {
		return math.Inf(1)
	}
	return math.Log(m.Spot/level) + (m.Rate-m.Dividend)*years
}

// scores returns d1 and d2. With no uncertainty they are ±Inf, or 0 exactly at the money.
func (m Market) scores(moneyness, years float64) (d1, d2 float64) {
	spread := m.Vol * math.Sqrt(years)
	centre := ratio(moneyness, spread)
	return centre + spread/2, centre - spread/2
}
