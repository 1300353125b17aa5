package option

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/quantcell/quantcell/lib/solve"
)

// The volatilities scanned for a solution, besides zero.
const (
	lowestVol  = 1.0 / 1024
	highestVol = 1024
)

// ImpliedVol returns the annual volatility, as a decimal, at which c is worth
// price. It is an error if no volatility gives that price, or if the price is
// so near a no-arbitrage bound that it does not fix four digits of one.
//
// m.Vol is ignored, except for a put on an option, whose price can fall and
// rise again with volatility. If several volatilities fit, the one nearest
// m.Vol is returned; if m.Vol is 0, the error lists them.
//
//	call := option.European{Kind: option.Call, Strike: 76, Expiry: 0.4}
//	must(option.ImpliedVol(call, option.Market{Spot: 83, Rate: 0.05}, 11))
func ImpliedVol(c Contract, m Market, price float64) (float64, error) {
	if c == nil {
		return 0, errNoOption
	}
	bounds, err := c.Bounds(m)
	if err != nil {
		return 0, err
	}
	// Rounding in the stock's term is the main error of a price.
	slack := 0x1p-50 * m.Spot
	if !(price >= bounds.Lower-slack && price <= bounds.Upper+slack) {
		return 0, fmt.Errorf("option: no volatility gives the price %g: it is outside the no-arbitrage bounds %.10g to %.10g", price, bounds.Lower, bounds.Upper)
	}
	curve := volCurve{contract: c, market: m, target: price, slack: slack}
	vols := curve.solutions()
	switch {
	case curve.err != nil:
		return 0, curve.err
	case len(vols) == 0:
		return 0, fmt.Errorf("option: no volatility gives the price %g: volatilities from 0 to %d give %.10g to %.10g", price, highestVol, curve.lowest, curve.highest)
	case len(vols) > 1 && !(m.Vol > 0) && curve.determines(vols[0]):
		return 0, fmt.Errorf("option: the volatilities %.10g all give the price %g; set Market.Vol near the one you want", vols, price)
	}
	vol := vols[0]
	if m.Vol > 0 {
		vol = slices.MinFunc(vols, func(a, b float64) int { return cmp.Compare(math.Abs(a-m.Vol), math.Abs(b-m.Vol)) })
	}
	if !curve.determines(vol) {
		return 0, fmt.Errorf("option: the price %g does not determine a volatility: near %.4g the price is flat to rounding error (its no-arbitrage bounds are %.10g and %.10g)", price, vol, bounds.Lower, bounds.Upper)
	}
	return vol, nil
}

// A volCurve is a contract's price as a function of volatility.
type volCurve struct {
	contract        Contract
	market          Market
	target, slack   float64
	lowest, highest float64 // the prices seen
	err             error   // the first failure
}

func (v *volCurve) at(vol float64) Greeks {
	v.market.Vol = vol
	g, err := v.contract.Greeks(v.market)
	v.err = cmp.Or(v.err, err)
	v.lowest, v.highest = min(v.lowest, g.Price), max(v.highest, g.Price)
	return g
}

func (v *volCurve) miss(vol float64) float64 { return v.at(vol).Price - v.target }

func (v *volCurve) vega(vol float64) float64 { return v.at(vol).Vega }

func (v *volCurve) root(f func(float64) float64, low, high float64) float64 {
	root, err := solve.Brent(f, low, high, solve.Options{Tol: 1e-15})
	// A jump can only be the price's rounding error, which determines judges.
	if len(root.History) == 0 {
		v.err = cmp.Or(v.err, err)
	}
	return root.X
}

// solutions returns the volatilities that give the target price, in order.
func (v *volCurve) solutions() []float64 {
	v.lowest, v.highest = math.Inf(1), math.Inf(-1)
	monotone, factor := risesWithVol(v.contract), 1.125
	if monotone {
		factor = 4
	}
	low, before := 0.0, v.at(0)
	var vols []float64
	if math.Abs(before.Price-v.target) <= v.noise(before) {
		before.Price, vols = v.target, append(vols, 0)
	}
	advance := func(high float64, after Greeks) {
		if before.Price != v.target && (after.Price == v.target || (before.Price < v.target) != (after.Price < v.target)) {
			vols = append(vols, v.root(v.miss, low, high))
		}
		low, before = high, after
	}
	for high := lowestVol; low < highestVol && v.err == nil && (!monotone || vols == nil); high *= factor {
		after := v.at(high)
		// Two solutions can hide on either side of a turning point.
		if before.Vega*after.Vega < 0 {
			turn := v.root(v.vega, low, high)
			advance(turn, v.at(turn))
		}
		advance(high, after)
	}
	return vols
}

func risesWithVol(c Contract) bool {
	o, ok := c.(Option)
	return ok && (o.terms().underlying == nil || o.terms().Kind == Call)
}

// noise is the rounding error of a price. A European's is relative to its
// terms, so that far out of the money a tiny price still fixes the volatility.
func (v *volCurve) noise(g Greeks) float64 {
	if _, ok := v.contract.(European); ok {
		return v.slack*math.Abs(g.Delta) + 0x1p-50*g.Price
	}
	return v.slack + 0x1p-50*g.Price
}

// determines reports whether moving vol in its fourth digit moves the price by
// more than its rounding error.
func (v *volCurve) determines(vol float64) bool {
	g, step := v.at(vol), 1e-4*max(vol, 1e-3)
	return math.Abs(v.at(vol+step).Price-g.Price) > v.noise(g)
}
