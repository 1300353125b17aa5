package option

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Position is a holding of one option. A share of the stock is a call with a
// strike of zero, whose expiry does not matter.
type Position struct {
	Option   Option
	Quantity float64 // positive if bought, negative if sold
	Premium  float64 // the price of one option
}

// Long returns the position of buying one option at a premium.
func Long(o Option, premium float64) Position { return Position{o, 1, premium} }

// Short returns the position of selling one option at a premium.
func Short(o Option, premium float64) Position { return Position{o, -1, premium} }

// A Diagram is the outcome of some positions at their expiry, against the price
// of what they are written on. It is linear between its Prices, and beyond the
// last of them.
type Diagram struct {
	Positions []Position
	Prices    []float64 // zero, each strike, and one price beyond them
	Payoff    []float64 // at each of Prices
	Profit    []float64 // Payoff less Cost
	Cost      float64   // premiums paid less premiums received, without interest
	BreakEven []float64 // the prices at which Profit reaches or leaves zero
	MaxProfit float64   // +Inf if unlimited
	MaxLoss   float64   // as a positive amount; +Inf if unlimited
}

// Payoff returns the payoff diagram of positions that expire together:
//
//	profit(S) = Σ quantity·(max(±(S - strike), 0) - premium)
//
// S is the stock's price at expiry or, for compound options, the price of the
// option that they are written on.
//
//	call := option.European{Kind: option.Call, Strike: 100, Expiry: 1}
//	put := option.European{Kind: option.Put, Strike: 100, Expiry: 1}
//	must(option.Payoff(option.Long(call, 8), option.Long(put, 6)))
func Payoff(positions ...Position) (Diagram, error) {
	if err := checkPositions(positions); err != nil {
		return Diagram{}, err
	}
	d := Diagram{Positions: slices.Clone(positions), Prices: []float64{0}}
	var slope, turnover, quantity float64 // slope is that of the profit above every strike
	for _, p := range positions {
		t := p.Option.terms()
		d.Prices = append(d.Prices, t.Strike)
		d.Cost += p.Quantity * p.Premium
		turnover += math.Abs(p.Quantity) * (t.Strike + p.Premium)
		quantity += math.Abs(p.Quantity)
		if t.Kind == Call {
			slope += p.Quantity
		}
	}
	slices.Sort(d.Prices)
	d.Prices = slices.Compact(d.Prices)
	slope = roundToZero(slope, quantity)

	// The last price lies beyond the last strike and the last break-even point.
	edge := d.Prices[len(d.Prices)-1]
	if slope != 0 {
		edge += max(0, (d.Cost-d.payoff(edge))/slope)
	}
	d.Prices = append(d.Prices, cmp.Or(1.5*edge, 1))
	for _, price := range d.Prices {
		d.Payoff = append(d.Payoff, roundToZero(d.payoff(price), turnover))
		d.Profit = append(d.Profit, roundToZero(d.payoff(price)-d.Cost, turnover))
	}
	if !finite(turnover + d.Profit[len(d.Profit)-1]) {
		return Diagram{}, errOverflow
	}
	d.BreakEven = zeros(d.Prices, d.Profit)
	d.MaxProfit, d.MaxLoss = slices.Max(d.Profit), max(0, -slices.Min(d.Profit))
	if slope > 0 {
		d.MaxProfit = math.Inf(1)
	} else if slope < 0 {
		d.MaxLoss = math.Inf(1)
	}
	return d, nil
}

func (p Position) payoff(price float64) float64 {
	t := p.Option.terms()
	return p.Quantity * t.Kind.payoff(price, t.Strike)
}

func (d Diagram) payoff(price float64) float64 {
	total := 0.0
	for _, p := range d.Positions {
		total += p.payoff(price)
	}
	return total
}

// roundToZero removes what rounding leaves of terms of the given size that cancel.
func roundToZero(x, size float64) float64 {
	if math.Abs(x) <= 1e-14*size {
		return 0
	}
	return x
}

// zeros returns where a broken line crosses, reaches or leaves zero.
func zeros(x, y []float64) []float64 {
	var found []float64
	for i := 1; i < len(x); i++ {
		switch {
		case y[i-1] == 0 && y[i] != 0:
			found = append(found, x[i-1])
		case y[i-1] != 0 && y[i] == 0:
			found = append(found, x[i])
		case y[i-1]*y[i] < 0:
			found = append(found, x[i-1]+(x[i]-x[i-1])*y[i-1]/(y[i-1]-y[i]))
		}
	}
	return slices.Compact(found)
}

// isStock reports whether the terms are those of a share.
func (t terms) isStock() bool { return t.underlying == nil && t.Kind == Call && t.Strike == 0 }

func checkPositions(positions []Position) error {
	if len(positions) == 0 {
		return errors.New("option: a payoff diagram needs at least one position")
	}
	expiry := math.NaN()
	for i, p := range positions {
		t, _, err := closedForm(p.Option, Market{Spot: 1})
		if err != nil {
			return fmt.Errorf("%w, in the position at index %d", err, i)
		}
		first := positions[0].Option.terms().underlying
		switch {
		case !finite(p.Quantity) || p.Quantity == 0:
			return fmt.Errorf("option: Quantity is %g at index %d; write 1 for a long position and -1 for a short one", p.Quantity, i)
		case !nonNegative(p.Premium):
			return fmt.Errorf("option: Premium is %g at index %d; it must be finite and not negative, also in a short position", p.Premium, i)
		case (first == nil) != (t.underlying == nil) || first != nil && *first != *t.underlying:
			return fmt.Errorf("option: the position at index %d is written on something other than that at index 0", i)
		case t.isStock():
		case math.IsNaN(expiry):
			expiry = t.Expiry
		case shorten(expiry, t.Expiry) != 0:
			return fmt.Errorf("option: the position at index %d expires at %g, but an earlier one at %g; a payoff diagram needs one expiry", i, t.Expiry, expiry)
		}
	}
	return nil
}
