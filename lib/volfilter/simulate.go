package volfilter

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// A Simulation says what market to simulate.
type Simulation struct {
	Spot float64 // the first stock price; 0 means 100
	Days int     // the number of stock prices; 0 means 252
	Seed uint64

	// Stock, in place of Spot and Days, holds prices to keep, so that only the
	// variance and the quotes are simulated.
	Stock []float64
}

// A Market is a stock, quotes of an option on it, and the variance behind them.
// Quote and TrueVariance are NaN on days 1 and 2.
type Market struct {
	Stock        []float64
	Quote        []float64
	TrueVariance []float64 // daily
	Warnings     []string

	config Config
}

const maxDays = 1_000_000

// Simulate makes a market that follows the filter's model, so that a filter can
// be judged against a known variance. With independent standard normal ε, η and ξ:
//
//	v(k) = ω + α·u(k-1)² + β·v(k-1) + √Q·η
//	S(k) = S(k-1)·exp(√v(k)·ε - v(k)/2)
//	quote(k) = c(S(k), v(k)) + √R·ξ
//
// Day 2's variance is drawn from the filter's start. No shock takes a variance
// below 1/10000 of its prediction. A seed always gives the same market.
//
//	m := must(volfilter.Simulate(config, volfilter.Simulation{Spot: 83, Days: 150, Seed: 1}))
//	must(volfilter.Compare(m.Stock, m.Quote, m.TrueVariance, config))
func Simulate(config Config, sim Simulation) (Market, error) {
	c, err := config.withDefaults()
	if err != nil {
		return Market{}, err
	}
	stock, err := sim.startStock()
	if err != nil {
		return Market{}, err
	}
	if err := c.checkLife(len(stock)); err != nil {
		return Market{}, err
	}
	m := Market{Stock: stock, Quote: blankDays(len(stock)), TrueVariance: blankDays(len(stock)), config: c}
	random := rand.New(rand.NewPCG(sim.Seed, 0))
	floored := 0
	predicted, shockVar := c.StartVariance, c.startCov()
	for k := 1; k < len(stock); k++ {
		v := predicted + math.Sqrt(shockVar)*random.NormFloat64()
		if floor := floorShare * predicted; v < floor {
			v = floor
			floored++
		}
		if move := random.NormFloat64(); sim.Stock == nil {
			stock[k] = stock[k-1] * math.Exp(math.Sqrt(v)*move-v/2)
		}
		if !finite(stock[k]) || stock[k] == 0 {
			return Market{}, dayError(k, fmt.Errorf("the stock price reached %g at a daily variance of %g: check the units of Omega and ProcessVar", stock[k], v))
		}
		if k >= firstDay {
			price, err := c.price(stock, k, v)
			if err != nil {
				return Market{}, err
			}
			m.TrueVariance[k], m.Quote[k] = v, price+math.Sqrt(c.QuoteVar)*random.NormFloat64()
		}
		predicted, shockVar = c.predict(stock, k+1, v), c.ProcessVar
	}
	if floored > 0 {
		m.Warnings = []string{fmt.Sprintf("On %d of %d days a shock would have left the variance negative or about zero, and was cut short: ProcessVar is large for this variance.", floored, len(stock))}
	}
	return m, nil
}

// startStock returns the stock prices as far as they are given.
func (s Simulation) startStock() ([]float64, error) {
	if s.Stock != nil {
		if s.Spot != 0 || s.Days != 0 {
			return nil, errors.New("volfilter: give Stock, or Spot and Days, not both")
		}
		return slices.Clone(s.Stock), checkStock(s.Stock)
	}
	spot, days := cmp.Or(s.Spot, 100), cmp.Or(s.Days, 252)
	if !finite(spot) || spot < 0 {
		return nil, fmt.Errorf("volfilter: Spot is %g, but must be positive", spot)
	}
	if days <= firstDay || days > maxDays {
		return nil, fmt.Errorf("volfilter: Days is %d, but must be from 3 to %d", days, maxDays)
	}
	stock := make([]float64, days)
	stock[0] = spot
	return stock, nil
}
