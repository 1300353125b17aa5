package work

import (
	"context"

	"github.com/quantcell/quantcell/lib/garch"
	"github.com/quantcell/quantcell/lib/kalman"
	"github.com/quantcell/quantcell/lib/option"
	"github.com/quantcell/quantcell/lib/romberg"
	"github.com/quantcell/quantcell/lib/shortrate"
)

// fitted returns the log-likelihood, then each estimate and its sandwich standard error.
func fitted(returns []float64, spec garch.Spec) ([]float64, error) {
	fit, err := garch.Fit(returns, spec)
	answer := []float64{fit.LogLik}
	for _, p := range fit.Params {
		answer = append(answer, p.Value, p.StdErr)
	}
	return answer, err
}

// GARCH fits GARCH(1,1) with normal errors to in[0].
func GARCH(_ context.Context, in [][]float64) ([]float64, error) {
	return fitted(in[0], garch.Spec{})
}

// GJR fits GJR(1,1) with t errors to in[0].
func GJR(_ context.Context, in [][]float64) ([]float64, error) {
	return fitted(in[0], garch.Spec{Kind: garch.GJR, Dist: garch.StudentT})
}

// EGARCH fits EGARCH(1,1) with t errors to in[0].
func EGARCH(_ context.Context, in [][]float64) ([]float64, error) {
	return fitted(in[0], garch.Spec{Kind: garch.EGARCH, Dist: garch.StudentT})
}

// Steps filters the measurements one at a time, and returns the last state.
func Steps(_ context.Context, in [][]float64) ([]float64, error) {
	filter, err := kalman.New(radar(), kalman.Options{})
	if err != nil {
		return nil, err
	}
	for _, z := range in {
		if err := filter.Predict(); err != nil {
			return nil, err
		}
		if err := filter.Update(z...); err != nil {
			return nil, err
		}
	}
	return filter.State(), nil
}

// Bond returns a one-year bond's price and standard error, for in[0] = r0, α, σ, paths, steps.
func Bond(ctx context.Context, in [][]float64) ([]float64, error) {
	p := in[0]
	model := shortrate.RendlemanBartter{R0: p[0], Alpha: p[1], Sigma: p[2]}
	price, err := shortrate.SimulateBond(ctx, model, shortrate.Simulation{Horizon: 1, Paths: int(p[3]), Steps: int(p[4]), Seed: 1})
	return []float64{price.Value, price.StdErr}, err
}

// Compound prices a call on a call at each spot of in[0], for in[1] = the outer
// strike and expiry, the inner strike and expiry, the rate and the volatility.
func Compound(_ context.Context, in [][]float64) ([]float64, error) {
	p := in[1]
	inner := option.European{Kind: option.Call, Strike: p[2], Expiry: p[3]}
	outer := option.Compound{Kind: option.Call, Strike: p[0], Expiry: p[1], Underlying: inner}
	market := option.Market{Rate: p[4], Vol: p[5]}
	prices := make([]float64, len(in[0]))
	for i, spot := range in[0] {
		market.Spot = spot
		price, err := outer.Price(market)
		if err != nil {
			return nil, err
		}
		prices[i] = price
	}
	return prices, nil
}

// Integrate integrates wave from 0 to in[0][0], to 1e-12, on at least in[0][1] steps.
func Integrate(_ context.Context, in [][]float64) ([]float64, error) {
	area, err := romberg.Integrate(wave, 0, in[0][0], romberg.Options{Tol: 1e-12, Steps: int(in[0][1])})
	return []float64{area.Value}, err
}
