package volfilter

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/quantcell/quantcell/lib/kalman"
	"github.com/quantcell/quantcell/lib/option"
)

// A Result is the filter's work, day by day. Each slice is as long as the stock
// prices, and NaN on days 1 and 2.
type Result struct {
	Variance  []float64 // v, the daily variance after the day's quote
	StdErr    []float64 // √P, the standard error of Variance
	Vol       []float64 // √(DaysPerYear·v), the annual volatility
	Predicted []float64 // v⁻, the daily variance before the quote

	H          []float64 // the derivative of the price by the daily variance
	Gain       []float64 // K; 0 on a day without a quote
	Innovation []float64 // the quote less the price; v = v⁻ + K·Innovation

	PriceBefore []float64 // the option's price at Predicted
	PriceAfter  []float64 // its price at Variance

	GARCHVariance []float64 // the daily variance of GARCH alone, which sees no quote
	GARCHPrice    []float64 // the option's price at GARCHVariance

	LogLik   float64 // of the quotes
	Warnings []string

	config Config
	quotes []float64
}

// Run filters the daily variance v. stock holds daily prices, oldest first, and
// quotes the option's price on the same days, with NaN where there is none.
// With simple returns u, the option's price c and σ = √(252·v⁻), each day is
//
//	v⁻ = ω + α·u(k-1)² + β·v      P⁻ = β²·P + Q
//	H = dc/dv = vega·252/(2σ)     K = P⁻·H/(P⁻·H² + R)
//	v = v⁻ + K·(quote - c(v⁻))    P = (1 - K·H)·P⁻
//
// It starts on day 2 at v = ω/(1-α-β), P = Q/(1-β²), and first predicts day 3, so
// the first two quotes are not used. v is never let below v⁻/10000.
//
//	call := option.European{Kind: option.Call, Strike: 76, Expiry: 0.4}
//	cc := option.Compound{Kind: option.Call, Strike: 1, Expiry: 0.15, Underlying: call}
//	m := dataset.SimulatedMarket()
//	must(volfilter.Run(m.Stock, m.Quote, volfilter.Config{
//		Omega: 1.805e-5, Alpha: 0.175, Beta: 0.513, Option: cc, Rate: 0.05, ProcessVar: 1e-10, QuoteVar: 1e-4,
//	}))
func Run(stock, quotes []float64, config Config) (Result, error) {
	c, err := config.withDefaults()
	if err != nil {
		return Result{}, err
	}
	if c.QuoteVar == 0 {
		return Result{}, errors.New("volfilter: QuoteVar is 0, but must be positive: it is the square of a quote's typical error")
	}
	for _, err := range []error{checkStock(stock), checkQuotes(quotes, len(stock)), c.checkLife(len(stock))} {
		if err != nil {
			return Result{}, err
		}
	}
	t, err := newTracker(stock, quotes, c)
	if err != nil {
		return Result{}, err
	}
	for t.day = firstDay; t.day < len(stock); t.day++ {
		if err := t.step(); err != nil {
			return Result{}, err
		}
	}
	t.result.Warnings = append(c.warnings(stock), t.signs.warnings(c)...)
	return t.result, nil
}

// A tracker runs the Kalman filter through the days.
type tracker struct {
	Config
	stock  []float64
	filter *kalman.Filter
	result Result
	signs  signs

	day      int
	floor    float64       // of today's variance
	pricedAt float64       // the variance of greeks, which the price and its slope share
	greeks   option.Greeks // today's
	err      error         // from pricing
}

func newTracker(stock, quotes []float64, c Config) (*tracker, error) {
	t := &tracker{Config: c, stock: stock}
	r := &t.result
	for _, series := range []*[]float64{&r.Variance, &r.StdErr, &r.Vol, &r.Predicted, &r.H, &r.Gain, &r.Innovation, &r.PriceBefore, &r.PriceAfter, &r.GARCHPrice} {
		*series = blankDays(len(stock))
	}
	r.GARCHVariance, r.config, r.quotes = c.garch(stock), c, slices.Clone(quotes)

	var options kalman.Options
	if c.Iterated {
		options = kalman.Options{Method: kalman.Iterated, MaxIter: 200}
	}
	var err error
	t.filter, err = kalman.New(kalman.Model{
		X0: []float64{c.StartVariance}, P0: kalman.Diag(c.startCov()),
		Q: kalman.Diag(c.ProcessVar), R: kalman.Diag(c.QuoteVar),
		F: [][]float64{{c.Beta}}, B: [][]float64{{c.Omega, c.Alpha}},
		Measure:         func(z, x, _ []float64) { z[0], _ = t.value(x[0]) },
		MeasureJacobian: func(J [][]float64, x, _ []float64) { _, J[0][0] = t.value(x[0]) },
		Constrain:       func(x []float64) { x[0] = max(x[0], t.floor) },
	}, options)
	if err != nil {
		return nil, fmt.Errorf("volfilter: %w", err)
	}
	return t, nil
}

// value returns today's price at the daily variance v, and its derivative by v.
// It returns NaN, and sets t.err, if the option cannot be priced.
func (t *tracker) value(v float64) (price, slope float64) {
	if v != t.pricedAt {
		t.greeks, t.err = t.contract(t.day).Greeks(t.market(t.stock[t.day], v))
		t.pricedAt = v
	}
	if t.err != nil {
		return math.NaN(), math.NaN()
	}
	return t.greeks.Price, t.greeks.Vega * t.DaysPerYear / (2 * t.annualVol(v))
}

// step predicts and corrects today's variance.
func (t *tracker) step() error {
	k, r := t.day, &t.result
	if err := t.filter.Predict(1, squaredReturn(t.stock, k-1)); err != nil {
		return dayError(k, err)
	}
	predicted := t.filter.State()[0]
	t.floor, t.pricedAt = max(floorShare*predicted, math.SmallestNonzeroFloat64), math.NaN()
	before, slope := t.value(predicted)
	if t.err != nil {
		return dayError(k, t.err)
	}
	if k == firstDay {
		t.signs.ofPricing = t.greeks.Warnings
	}
	if err := t.filter.Update(r.quotes[k]); err != nil {
		return dayError(k, err)
	}
	step, err := t.filter.Last()
	if err != nil {
		return dayError(k, err)
	}
	v := step.State[0]
	r.Variance[k], r.StdErr[k], r.Vol[k], r.Predicted[k] = v, math.Sqrt(step.Cov[0][0]), t.annualVol(v), predicted
	r.H[k], r.Gain[k], r.Innovation[k], r.PriceBefore[k] = step.H[0][0], step.Gain[0][0], step.Innovation[0], before
	r.LogLik += step.LogLik
	if r.PriceAfter[k], err = t.price(t.stock, k, v); err != nil {
		return err
	}
	if r.GARCHPrice[k], err = t.price(t.stock, k, r.GARCHVariance[k]); err != nil {
		return err
	}
	if math.IsNaN(r.quotes[k]) {
		return nil
	}
	return t.inspect(step, slope)
}
