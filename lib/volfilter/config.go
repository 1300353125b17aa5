// Package volfilter estimates a stock's daily variance from its returns and the
// quotes of an option on it. GARCH(1,1) predicts each day's variance, and an
// extended Kalman filter corrects it with that day's quote.
//
// Variances are of one day's simple return, as a decimal: 1e-4 is 1% a day.
// Expiries are in years, and rates are annual decimals.
package volfilter

import (
	"errors"
	"fmt"
	"math"

	"github.com/quantcell/quantcell/lib/option"
)

// Config is the model of the variance and of the quotes.
type Config struct {
	// GARCH(1,1) of daily decimal returns u: v(k) = Omega + Alpha·u(k-1)² + Beta·v(k-1).
	Omega float64
	Alpha float64 // multiplies the squared return
	Beta  float64 // multiplies the variance

	Option   option.Contract // an option.European or option.Compound
	Rate     float64         // annual, decimal, continuously compounded
	Dividend float64         // the dividend yield, in the units of Rate

	ProcessVar float64 // Q, the variance of each day's shock to the variance
	QuoteVar   float64 // R, the variance of a quote's error, in squared currency

	// Shrinking makes the option age: its expiries count from the first day, and
	// each day takes 1/DaysPerYear off them. Otherwise every quote is of an
	// option with the same times left.
	Shrinking bool

	// Iterated linearises the price again at each corrected variance until it settles.
	Iterated bool

	// DaysPerYear turns a daily variance into an annual one; 0 means 252.
	DaysPerYear float64

	// StartVariance is the variance on day 2; 0 means Omega/(1 - Alpha - Beta).
	StartVariance float64
}

// firstDay is the index of day 3, the first with a return behind it.
const firstDay = 2

// withDefaults checks the configuration and fills it in.
func (c Config) withDefaults() (Config, error) {
	for _, field := range []struct {
		name  string
		value float64
	}{
		{"Omega", c.Omega}, {"Alpha", c.Alpha}, {"Beta", c.Beta},
		{"ProcessVar", c.ProcessVar}, {"QuoteVar", c.QuoteVar},
		{"DaysPerYear", c.DaysPerYear}, {"StartVariance", c.StartVariance},
	} {
		if !finite(field.value) || field.value < 0 {
			return c, fmt.Errorf("volfilter: %s is %g, but must be finite and not negative", field.name, field.value)
		}
	}
	switch {
	case c.Option == nil:
		return c, errors.New("volfilter: Option is not set: give the option.European or option.Compound that is quoted")
	case c.Beta >= 1:
		return c, fmt.Errorf("volfilter: Beta is %g, but must be below 1", c.Beta)
	case c.StartVariance == 0 && c.Alpha+c.Beta >= 1:
		return c, fmt.Errorf("volfilter: Alpha + Beta is %g, so there is no long-run variance to start from: set StartVariance", c.Alpha+c.Beta)
	case c.StartVariance == 0 && c.Omega == 0:
		return c, errors.New("volfilter: Omega is 0, so there is no long-run variance to start from: set Omega or StartVariance")
	case c.Omega == 0 && c.Beta == 0:
		return c, errors.New("volfilter: Omega and Beta are both 0, so an unchanged price would give a variance of zero")
	}
	if c.DaysPerYear == 0 {
		c.DaysPerYear = 252
	}
	if c.StartVariance == 0 {
		c.StartVariance = c.Omega / (1 - c.Alpha - c.Beta)
	}
	if _, err := c.Option.Price(c.market(1, c.StartVariance)); err != nil {
		return c, fmt.Errorf("volfilter: %w", err)
	}
	return c, nil
}

// predict returns the GARCH variance at index k from v, the variance of the day before.
func (c Config) predict(stock []float64, k int, v float64) float64 {
	return c.Omega + c.Alpha*squaredReturn(stock, k-1) + c.Beta*v
}

// garch returns the variances of GARCH alone.
func (c Config) garch(stock []float64) []float64 {
	variance, v := blankDays(len(stock)), c.StartVariance
	for k := firstDay; k < len(stock); k++ {
		v = c.predict(stock, k, v)
		variance[k] = v
	}
	return variance
}

// floorShare is the least share of its prediction that a variance keeps: a
// hundredth of the volatility.
const floorShare = 1e-4

// startCov returns the long-run variance of the shocks' sum, Q/(1-β²).
func (c Config) startCov() float64 { return c.ProcessVar / (1 - c.Beta*c.Beta) }

// market returns the market at a daily variance v.
func (c Config) market(spot, v float64) option.Market {
	return option.Market{Spot: spot, Rate: c.Rate, Dividend: c.Dividend, Vol: c.annualVol(v)}
}

func (c Config) annualVol(v float64) float64 { return math.Sqrt(c.DaysPerYear * v) }

// contract returns the option as it stands at index k.
func (c Config) contract(k int) option.Contract {
	if c.Shrinking {
		return c.Option.After(float64(k) / c.DaysPerYear)
	}
	return c.Option
}

// price returns the option's value at index k and a daily variance v.
func (c Config) price(stock []float64, k int, v float64) (float64, error) {
	if !finite(c.annualVol(v)) {
		return 0, dayError(k, errors.New("the variance overflowed"))
	}
	price, err := c.contract(k).Price(c.market(stock[k], v))
	return price, dayError(k, err)
}

// checkLife checks that a shrinking option lasts for so many days.
func (c Config) checkLife(days int) error {
	for k := firstDay; c.Shrinking && k < days; k++ {
		if _, err := c.contract(k).Bounds(c.market(1, 0)); err != nil {
			return fmt.Errorf("volfilter: the option has expired by index %d of %d days: with Shrinking, its expiry counts from the first day", k, days)
		}
	}
	return nil
}

func checkStock(stock []float64) error {
	if len(stock) <= firstDay {
		return fmt.Errorf("volfilter: got %d stock prices, but the filter needs at least 3", len(stock))
	}
	for k, s := range stock {
		if !finite(s) || s <= 0 {
			return fmt.Errorf("volfilter: the stock price at index %d is %g, but must be positive: pass prices, not returns", k, s)
		}
	}
	return nil
}

func checkQuotes(quotes []float64, days int) error {
	if len(quotes) != days {
		return fmt.Errorf("volfilter: got %d quotes for %d stock prices: give one a day, with NaN where there is none", len(quotes), days)
	}
	for k, q := range quotes {
		if math.IsInf(q, 0) {
			return fmt.Errorf("volfilter: the quote at index %d is %g; NaN marks a missing one", k, q)
		}
	}
	return nil
}

func squaredReturn(stock []float64, k int) float64 {
	u := stock[k]/stock[k-1] - 1
	return u * u
}

// blankDays returns a series of NaN.
func blankDays(days int) []float64 {
	values := make([]float64, days)
	for k := range values {
		values[k] = math.NaN()
	}
	return values
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

func dayError(k int, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("volfilter: index %d: %w", k, err)
}
