package shortrate

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/quantcell/quantcell/lib/internal/vector"
	"github.com/quantcell/quantcell/lib/romberg"
)

// Deterministic is a short rate known in advance. Feynman-Kac then needs no
// expectation: a bond is exp(-∫ Rate(t) dt), which Price finds by Romberg
// integration.
//
//	must(shortrate.BondPrice(shortrate.Deterministic{Rate: math.Sin}, 0.499)) // 0.88520285
type Deterministic struct {
	Rate func(t float64) float64 // a decimal a year, t years from now
}

func (m Deterministic) check() error {
	if m.Rate == nil {
		return errors.New("shortrate: a Deterministic model needs its Rate")
	}
	return nil
}

func (Deterministic) name() string             { return "Deterministic" }
func (Deterministic) vol(_, _ float64) float64 { return 0 }

func (m Deterministic) parameters() []parameter {
	return []parameter{{"Rate(0)", m.Rate(0), 1}} // a textbook's cos t or e^t starts at 1
}

func (m Deterministic) moments(t float64) (mean, variance float64) { return m.Rate(t), 0 }
func (m Deterministic) quantile(t, _ float64) (float64, error)     { return m.Rate(t), nil }

func (m Deterministic) walker(dt float64, _ batch) walker {
	return func(t float64, _, rates *vector.Row) error {
		if *rates = filled(m.Rate(t + dt)); !finite(rates[0]) {
			return fmt.Errorf("shortrate: Rate(%.6g) is %v", t+dt, rates[0])
		}
		return nil
	}
}

// A discounter knows its discount factors in advance.
type discounter interface {
	// discount returns exp(-∫ r) over [from, to] and the error of that integral.
	discount(ctx context.Context, from, to, tol float64) (factor, errorBound float64, err error)
}

func (m Deterministic) discount(ctx context.Context, from, to, tol float64) (factor, errorBound float64, err error) {
	rate := func(t float64) float64 {
		if ctx.Err() != nil {
			return math.NaN() // ends the integration
		}
		return m.Rate(t)
	}
	area, err := romberg.Integrate(rate, from, to, romberg.Options{Tol: tol})
	switch {
	case ctx.Err() != nil:
		return 0, 0, ctx.Err()
	case err != nil:
		return 0, 0, fmt.Errorf("shortrate: integrating Rate over [%v, %v]: %w", from, to, err)
	}
	return math.Exp(-area.Value), area.Error, nil
}

func priceByRomberg(ctx context.Context, m discounter, c Claim, tol float64) (value, errorBound float64, err error) {
	toExpiry, nearError, err := m.discount(ctx, 0, c.Expiry, tol)
	if err != nil {
		return 0, 0, err
	}
	bond, farError, err := m.discount(ctx, c.Expiry, c.Maturity, tol)
	if err != nil {
		return 0, 0, err
	}
	payoff, err := c.pay(bond)
	if err != nil {
		return 0, 0, err
	}
	nudged, err := c.pay(bond * (1 - farError))
	return toExpiry * payoff, toExpiry * (math.Abs(payoff)*nearError + math.Abs(nudged-payoff)), err
}
