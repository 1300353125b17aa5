package shortrate

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"

	"github.com/quantcell/quantcell/lib/option"
)

// A Contract is what Price and SimulatePrice value: a Bond, a BondOption or a Claim.
type Contract interface {
	terms() (terms, error)
}

// terms is any contract as a claim, with what a closed form needs to know.
type terms struct {
	Claim
	name   string
	isBond bool
	option *BondOption
}

func termsOf(m Model, c Contract) (terms, error) {
	if err := checkModel(m); err != nil {
		return terms{}, err
	}
	if isNil(c) {
		return terms{}, errors.New("shortrate: the contract is nil")
	}
	return c.terms()
}

func isNil(x any) bool {
	v := reflect.ValueOf(x)
	return x == nil || v.Kind() == reflect.Pointer && v.IsNil()
}

// A Bond pays 1 at Maturity, in years, and no coupon.
type Bond struct {
	Maturity float64
}

func (b Bond) terms() (terms, error) {
	claim := Claim{Expiry: b.Maturity, Maturity: b.Maturity, Payoff: func(float64) float64 { return 1 }}
	return terms{Claim: claim, name: fmt.Sprintf("Bond, maturity %v", b.Maturity), isBond: true}, checkNonNegative("the maturity", b.Maturity)
}

// A BondOption is a European call or put on a Bond.
//
//	call := shortrate.BondOption{Kind: option.Call, Strike: 0.85, Expiry: 1, Maturity: 5}
type BondOption struct {
	Kind     option.Kind
	Strike   float64 // for a face value of 1
	Expiry   float64 // of the option, in years from now
	Maturity float64 // of the bond, in years from now
}

func (o BondOption) payoff(bond float64) float64 {
	if o.Kind == option.Put {
		return max(o.Strike-bond, 0)
	}
	return max(bond-o.Strike, 0)
}

func (o BondOption) terms() (terms, error) {
	if o.Kind != option.Call && o.Kind != option.Put {
		return terms{}, fmt.Errorf("shortrate: Kind %d is neither option.Call nor option.Put", int(o.Kind))
	}
	t, err := Claim{Expiry: o.Expiry, Maturity: o.Maturity, Payoff: o.payoff}.terms()
	t.name = fmt.Sprintf("Bond %v, strike %v, expiry %v, maturity %v", o.Kind, o.Strike, o.Expiry, o.Maturity)
	t.option = &o
	return t, cmp.Or(err, checkNonNegative("Strike", o.Strike))
}

// warnings lists what looks like a slip of units in a pricing's inputs.
func (t terms) warnings(m Model) []string {
	warnings := percentWarnings(m.parameters()...)
	if t.option != nil {
		warnings = append(warnings, percentWarnings(parameter{"Strike", t.option.Strike, 10})...)
	}
	return warnings
}

// A Claim pays Payoff(p) at Expiry, where p is the price then of the Bond that
// matures at Maturity. It is worth E[ exp(-∫ r dt) · Payoff(p) ], with the
// integral taken to Expiry. A simulation calls Payoff from several goroutines at once.
//
//	capped := shortrate.Claim{Expiry: 1, Maturity: 5, Payoff: func(p float64) float64 { return min(p, 0.85) }}
type Claim struct {
	Expiry   float64 // in years from now
	Maturity float64 // in years from now, and not before Expiry
	Payoff   func(p float64) float64
}

func (c Claim) terms() (terms, error) {
	err := cmp.Or(checkNonNegative("Expiry", c.Expiry), checkNonNegative("Maturity", c.Maturity))
	switch {
	case err != nil:
	case c.Expiry > c.Maturity:
		err = fmt.Errorf("shortrate: Expiry %v is after the bond's Maturity %v; both count years from now", c.Expiry, c.Maturity)
	case c.Payoff == nil:
		err = errors.New("shortrate: a Claim needs its Payoff")
	}
	return terms{Claim: c, name: fmt.Sprintf("Claim, expiry %v, maturity %v", c.Expiry, c.Maturity)}, err
}

func (c Claim) pay(bond float64) (float64, error) {
	payoff := c.Payoff(max(bond, 1e-300)) // far in the tail a price rounds to 0, which a payoff may divide by
	if !finite(payoff) {
		return 0, fmt.Errorf("shortrate: the payoff is %v at a bond price of %.6g", payoff, bond)
	}
	return payoff, nil
}
