package option

import (
	"errors"
	"fmt"
)

// An American is an option on the stock that can be exercised at any time up
// to its expiry. It has no closed form: Binomial prices it.
type American struct {
	Kind   Kind
	Strike float64
	Expiry float64 // years from today
}

// An Option is a European, an American or a Compound: what the numerical
// methods and the payoff diagram take.
type Option interface {
	fmt.Stringer
	terms() terms
}

// terms describe any Option by its exercise.
type terms struct {
	European             // the kind, strike and expiry
	early      bool      // it can be exercised before expiry
	underlying *European // what exercise delivers; nil for the stock
}

func (e European) terms() terms { return terms{European: e} }

func (a American) terms() terms { return terms{European: European(a), early: true} }

func (c Compound) terms() terms {
	return terms{European: European{c.Kind, c.Strike, c.Expiry}, underlying: &c.Underlying}
}

// String describes the option, as in "European call (strike 76, expiry 0.4)".
func (e European) String() string { return "European " + e.describe() }

// String describes the option, as in "American put (strike 50, expiry 1)".
func (a American) String() string { return "American " + European(a).describe() }

// String describes the option, as in
// "call (strike 1, expiry 0.15) on a call (strike 76, expiry 0.4)".
func (c Compound) String() string { return c.terms().describe() + " on a " + c.Underlying.describe() }

func (e European) describe() string {
	return fmt.Sprintf("%v (strike %.6g, expiry %.6g)", e.Kind, e.Strike, e.Expiry)
}

var errNoOption = errors.New("option: the option is nil")

// closedForm checks o and m, and prices o as if it had no early exercise.
func closedForm(o Option, m Market) (terms, float64, error) {
	if o == nil {
		return terms{}, 0, errNoOption
	}
	t := o.terms()
	price, err := t.contract().Price(m)
	return t, price, err
}

func (t terms) contract() Contract {
	if t.underlying == nil {
		return t.European
	}
	return Compound{t.Kind, t.Strike, t.Expiry, *t.underlying}
}

// atExpiry returns the payoff if the stock is worth spot at expiry.
func (t terms) atExpiry(m Market, spot float64) float64 {
	if t.underlying == nil {
		return t.Kind.payoff(spot, t.Strike)
	}
	inner := *t.underlying
	inner.Expiry -= t.Expiry
	m.Spot = spot
	return t.Kind.payoff(inner.value(m), t.Strike)
}
