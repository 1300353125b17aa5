// Package option prices European, American and compound options on a stock
// that follows geometric Brownian motion.
//
// Times are in years. Rates, dividend yields and volatilities are annual
// decimals (0.05, not 5), and rates and yields compound continuously. Zero
// volatility, zero time, a zero strike and equal expiries give the limits of
// the formulas.
package option

import (
	"errors"
	"fmt"
	"math"
)

// A Kind says whether an option is the right to buy or to sell.
type Kind int

// The kinds of option.
const (
	Call Kind = iota // the right to buy at the strike
	Put              // the right to sell at the strike
)

// String returns "call" or "put".
func (k Kind) String() string {
	switch k {
	case Call:
		return "call"
	case Put:
		return "put"
	}
	return fmt.Sprintf("Kind(%d)", int(k))
}

// sign is +1 for a call and -1 for a put.
func (k Kind) sign() float64 { return float64(1 - 2*k) }

// payoff is the value of exercising when the underlying is worth value.
func (k Kind) payoff(value, strike float64) float64 { return max(k.sign()*(value-strike), 0) }

// A Market is the state of the stock and of interest rates.
type Market struct {
	Spot     float64 // the stock's price today
	Rate     float64 // the risk-free rate: annual, decimal, continuously compounded
	Dividend float64 // the dividend yield, in the units of Rate
	Vol      float64 // annual volatility as a decimal: √252 times a daily one
}

// A Contract is an option with a closed-form price: a European or a Compound.
type Contract interface {
	// Price returns the value today.
	Price(m Market) (float64, error)
	// Greeks returns the price with its analytic derivatives.
	Greeks(m Market) (Greeks, error)
	// Bounds returns the prices between which there is no arbitrage. They do
	// not depend on m.Vol.
	Bounds(m Market) (Bounds, error)
	// After returns the contract as it stands so many years from now, with
	// every expiry that much nearer. Pricing it past its expiry is an error.
	After(years float64) Contract
}

// Greeks are a price and its derivatives, each per unit of its variable: Vega
// is per 1.00 of volatility, not per point, and Theta per year, not per day.
//
// With no volatility or no time left, Gamma is infinite exactly at the money,
// and with no time left so is Theta.
type Greeks struct {
	Price       float64
	Delta       float64 // ∂Price/∂Spot
	Gamma       float64 // ∂²Price/∂Spot²
	Vega        float64 // ∂Price/∂Vol
	Theta       float64 // ∂Price/∂t, as time passes and every expiry nears
	Rho         float64 // ∂Price/∂Rate
	DividendRho float64 // ∂Price/∂Dividend
	Warnings    []string
}

// Bounds are the least and the greatest price that allow no arbitrage,
// whatever the model.
type Bounds struct {
	Lower, Upper float64
}

func (b Bounds) clamp(price float64) float64 { return max(b.Lower, min(price, b.Upper)) }

var errOverflow = errors.New("option: the result overflows; times are in years, and rates and volatilities are decimals")

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func nonNegative(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }

func (m Market) check() error {
	switch {
	case !nonNegative(m.Spot) || m.Spot == 0:
		return fmt.Errorf("option: Spot is %g; it must be positive and finite", m.Spot)
	case !finite(m.Rate):
		return fmt.Errorf("option: Rate is %g; it must be finite", m.Rate)
	case !finite(m.Dividend):
		return fmt.Errorf("option: Dividend is %g; it must be finite", m.Dividend)
	case !nonNegative(m.Vol):
		return fmt.Errorf("option: Vol is %g; it must be finite and not negative", m.Vol)
	}
	return nil
}

// warnings names the inputs that look as if they were in the wrong units.
func (m Market) warnings() []string {
	var warnings []string
	percent := func(name string, value, limit float64) {
		if math.Abs(value) >= limit {
			warnings = append(warnings, fmt.Sprintf("%s is %g, which means %g%% a year; for %[2]g%% write %[4]g", name, value, 100*value, value/100))
		}
	}
	percent("Rate", m.Rate, 1)
	percent("Dividend", m.Dividend, 1)
	percent("Vol", m.Vol, 5)
	if m.Vol > 0 && m.Vol < 0.02 {
		warnings = append(warnings, fmt.Sprintf("Vol is %.4g a year; if that is a daily volatility, multiply it by √252 to get %.4g", m.Vol, m.Vol*math.Sqrt(252)))
	}
	return warnings
}

// checkTerms checks one option's terms; prefix leads each field's name.
func checkTerms(prefix string, kind Kind, strike, expiry float64) error {
	switch {
	case kind != Call && kind != Put:
		return fmt.Errorf("option: %sKind is %d; it must be option.Call or option.Put", prefix, int(kind))
	case !nonNegative(strike):
		return fmt.Errorf("option: %sStrike is %g; it must be finite and not negative", prefix, strike)
	case !nonNegative(expiry):
		return fmt.Errorf("option: %sExpiry is %g years; it must be finite and not negative", prefix, expiry)
	}
	return nil
}

// shorten returns expiry - years, and zero where the two differ only by
// rounding, as 0.3 and 3·0.1 do.
func shorten(expiry, years float64) float64 {
	if math.Abs(expiry-years) <= 1e-12*expiry {
		return 0
	}
	return expiry - years
}

// checked turns an overflow into an error.
func checked(x float64) (float64, error) {
	if !finite(x) {
		return 0, errOverflow
	}
	return x, nil
}

// complete fills in what follows from the other Greeks. By the Black-Scholes
// equation Theta = r·Price - (r-q)·S·Delta - decay, with decay = σ²S²·Gamma/2.
func (g Greeks) complete(m Market, lastExpiry, decay float64) (Greeks, error) {
	g.Theta = m.Rate*g.Price - (m.Rate-m.Dividend)*m.Spot*g.Delta - decay
	g.DividendRho = -lastExpiry * m.Spot * g.Delta
	if !finite(g.Price+g.Delta+g.Vega+g.Rho) || math.IsNaN(g.Gamma) || math.IsNaN(g.Theta) {
		return Greeks{}, errOverflow
	}
	g.Warnings = m.warnings()
	return g, nil
}

// ratio is a/b, with 0/0 = 0: the limit wherever a vanishes faster than b.
func ratio(a, b float64) float64 {
	if a == 0 {
		return 0
	}
	return a / b
}
