package shortrate

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/quantcell/quantcell/lib/report"
	"github.com/quantcell/quantcell/lib/shortrate/internal/pde"
)

// A framed model can state its PDE up to a horizon.
type framed interface {
	frame(ctx context.Context, horizon float64) (frame, error)
}

// A frame is a model's PDE in the state variable that suits it.
type frame struct {
	start        float64 // the state now
	coefficients pde.Coefficients
	// domain returns the states that matter up to time t. Where that is a guess,
	// narrower gives a second one, whose result shows the effect of the edges.
	domain, narrower func(t float64) pde.Domain
	state            func(t, r float64) float64 // nil if the state is the rate
	failure          *error                     // where a user's coefficients leave an error; may be nil
}

func (f frame) march(ctx context.Context, v pde.Function, start, end float64) error {
	if start == end {
		return nil
	}
	err := v.March(ctx, f.coefficients, start, end)
	if f.failure != nil {
		return cmp.Or(err, *f.failure)
	}
	return err
}

// bondAtExpiry returns the claim's bond as a function of the state, on one level's grid.
func (f frame) bondAtExpiry(ctx context.Context, c Claim, level int) (pde.Function, error) {
	bond := pde.Constant(f.domain(c.Maturity), level, 1)
	return bond, f.march(ctx, bond, c.Expiry, c.Maturity)
}

// solve returns the claim's value on one level's grid. The stage from expiry
// back to today has a grid of its own, since the rate spreads less by then.
func (f frame) solve(ctx context.Context, c Claim, level int) (float64, error) {
	bond, err := f.bondAtExpiry(ctx, c, level)
	if err != nil {
		return 0, err
	}
	var payoffErr error
	payoff := func(x float64) (value float64) {
		if payoffErr == nil {
			value, payoffErr = c.pay(bond.At(x))
		}
		return value
	}
	if c.Expiry == 0 {
		value := payoff(f.start)
		return value, payoffErr
	}
	claim, err := pde.Smoothed(ctx, f.domain(c.Expiry), level, payoff)
	if err = cmp.Or(err, payoffErr); err != nil {
		return 0, err
	}
	err = f.march(ctx, claim, 0, c.Expiry)
	return claim.At(f.start), err
}

func (f frame) refine(ctx context.Context, c Claim, tol float64) (value, errorBound float64, err error) {
	return pde.Refine(tol, func(level int) (float64, error) {
		report.Progress(ctx, "Solving the PDE", level, pde.MaxLevels)
		return f.solve(ctx, c, level)
	})
}

func priceByPDE(ctx context.Context, m framed, c Claim, tol float64) (value, errorBound float64, err error) {
	if c.Maturity == 0 {
		value, err = c.pay(1)
		return value, 0, err
	}
	f, err := m.frame(ctx, c.Maturity)
	if err != nil {
		return 0, 0, err
	}
	defer report.Progress(ctx, "Solving the PDE", pde.MaxLevels, pde.MaxLevels)
	value, errorBound, err = f.refine(ctx, c, tol)
	if err != nil || f.narrower == nil {
		return value, errorBound, err
	}
	f.domain = f.narrower
	second, _, err := f.refine(ctx, c, tol)
	return value, max(errorBound, math.Abs(second-value)), err
}

// bondFunction returns the price of the claim's bond at expiry as a function of
// the rate then, with any warning about its accuracy.
func bondFunction(ctx context.Context, model Model, c Claim) (func(r float64) float64, []string, error) {
	if c.Expiry == c.Maturity {
		return func(float64) float64 { return 1 }, nil, nil
	}
	switch m := model.(type) {
	case affine:
		logA, b := m.bondTerms(c.Maturity - c.Expiry)
		return func(r float64) float64 { return math.Exp(logA - b*r) }, nil, nil
	case discounter:
		bond, _, err := m.discount(ctx, c.Expiry, c.Maturity, defaultTol)
		return func(float64) float64 { return bond }, nil, err
	}
	f, err := model.(framed).frame(ctx, c.Maturity)
	if err != nil {
		return nil, nil, err
	}
	bond, errorBound, err := f.extrapolatedBond(ctx, c)
	var warnings []string
	if !(errorBound <= 1e-7) {
		warnings = []string{fmt.Sprintf("the bond's price at expiry comes from a PDE whose error is about %.1e", errorBound)}
	}
	return func(r float64) float64 {
		if f.state != nil {
			r = f.state(c.Expiry, r)
		}
		return bond.At(r)
	}, warnings, err
}

// extrapolatedBond is bondAtExpiry with Richardson extrapolation at every node.
func (f frame) extrapolatedBond(ctx context.Context, c Claim) (bond pde.Function, errorBound float64, err error) {
	var levels []pde.Function
	_, errorBound, err = pde.Refine(defaultTol, func(level int) (float64, error) {
		bond, err = f.bondAtExpiry(ctx, c, level)
		levels = append(levels, bond)
		return bond.At(f.start), err
	})
	best, values := make([]float64, len(bond.Values)), make([]float64, len(levels))
	for i := range best {
		for level, coarser := range levels {
			values[level] = coarser.At(bond.X(float64(i)))
		}
		best[i] = pde.Extrapolate(values)
	}
	bond.Values = best
	return bond, errorBound, err
}
