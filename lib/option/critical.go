package option

import (
	"math"

	"github.com/quantcell/quantcell/lib/normal"
)

// CriticalPrice returns the stock price X at which the underlying option is
// worth exactly the outer strike on the outer expiry. A call on a call and a
// put on a put are exercised above X, the other two kinds below it. X does not
// depend on m.Spot.
//
// X is 0 for an inner put that can never be worth the outer strike. With an
// outer strike of zero it is 0 for an inner call and +Inf for an inner put.
//
//	call := option.European{Kind: option.Call, Strike: 76, Expiry: 0.4}
//	cc := option.Compound{Kind: option.Call, Strike: 1, Expiry: 0.15, Underlying: call}
//	must(cc.CriticalPrice(option.Market{Rate: 0.05, Vol: 0.3}))
func (c Compound) CriticalPrice(m Market) (float64, error) {
	m.Spot = 1
	if err := c.check(m); err != nil {
		return 0, err
	}
	_, innerStrike, outerStrike := c.presentValues(m)
	level, shift := c.critical(m, outerStrike/innerStrike)
	if c.Strike == 0 {
		return level, nil
	}
	return checked(level * math.Exp(shift+(m.Dividend-m.Rate)*(c.Underlying.Expiry-c.Expiry)))
}

// critical returns the critical price as a forward price for the inner expiry,
// level·e^shift. target is the outer strike over the inner, both discounted.
func (c Compound) critical(m Market, target float64) (level, shift float64) {
	inner, life := c.Underlying, c.Underlying.Expiry-c.Expiry
	spread := m.Vol * math.Sqrt(life)
	switch {
	case inner.Kind == Put && (target >= 1 || inner.Strike == 0), inner.Kind == Call && c.Strike == 0:
		return 0, 0
	case c.Strike == 0:
		return math.Inf(1), 0
	case spread == 0 || inner.Strike == 0:
		return max(0, inner.Strike+inner.Kind.sign()*c.Strike*math.Exp(m.Rate*life)), 0
	}
	return inner.Strike, logMoneyness(inner.Kind, target, spread)
}

// logMoneyness returns the x = ln(forward/strike) at which an option is worth
// target discounted strikes, given spread = σ√T:
//
//	v(x) = η·(eˣ·N(η·d1) - N(η·d2)) = target
//
// ln v is concave and close to a parabola, so Halley's method on it takes about
// three steps; a bracket guards them. This is the inner loop of every compound
// price, which is why it does not use package solve and its history.
func logMoneyness(kind Kind, target, spread float64) float64 {
	const maxLog = 700 // eˣ overflows a little further on
	_, exponent := math.Frexp(target)
	sign, logTarget := kind.sign(), float64(exponent-1)*math.Ln2 // no more than ln(target)
	// The option is worth at least target at rich, by its intrinsic value,
	// and at most target at poor, by its upper bound.
	rich, poor := math.Log1p(sign*target), logTarget
	if kind == Put {
		poor = min(spread*(math.Sqrt(-2*logTarget)+spread/2), maxLog)
	}
	x, forward := rich, 1+sign*target
	for range 200 {
		d2 := x/spread - spread/2
		slope := sign * forward * normal.CDF(sign*(d2+spread))
		value := slope - sign*normal.CDF(sign*d2)
		if value >= target {
			rich = x
		} else {
			poor = x
		}
		miss, first := roughLogRatio(value, target), slope/value
		second := first + normal.PDF(d2)/(spread*value) - first*first
		step := -miss / first
		if bend := 1 + step*second/(2*first); bend > 0.5 {
			step /= bend
		}
		if math.Abs(step) <= 1e-5*min(spread, 1) {
			return x + step // the error of a Halley step is of the order of its cube
		}
		next := x + step
		if !((next-rich)*(next-poor) < 0) {
			next = (rich + poor) / 2
		}
		if math.Abs(next-x) <= 0x1p-53*max(math.Abs(x), 1) {
			break
		}
		x, forward = next, math.Exp(next)
	}
	if x > maxLog-1 {
		return math.Inf(1)
	}
	return x
}

// roughLogRatio is ln(a/b), by a short series where that will do to steer an
// iteration: its error is of the fifth order in a - b.
func roughLogRatio(a, b float64) float64 {
	if z := (a - b) / (a + b); math.Abs(z) < 0.25 {
		return 2 * z * (1 + z*z/3)
	}
	return math.Log(a / b)
}
