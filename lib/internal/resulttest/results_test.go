package resulttest

import (
	"context"
	"math"
	"strings"

	"github.com/quantcell/quantcell/lib/dataset"
	"github.com/quantcell/quantcell/lib/garch"
	"github.com/quantcell/quantcell/lib/kalman"
	"github.com/quantcell/quantcell/lib/option"
	"github.com/quantcell/quantcell/lib/report"
	"github.com/quantcell/quantcell/lib/romberg"
	"github.com/quantcell/quantcell/lib/series"
	"github.com/quantcell/quantcell/lib/shortrate"
	"github.com/quantcell/quantcell/lib/solve"
	"github.com/quantcell/quantcell/lib/volfilter"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func garchResults(ctx context.Context) []report.Reporter {
	returns := dataset.DEM2GBP().Values[:300]
	fit := must(garch.Fit(returns, garch.Spec{}))
	gjr := must(garch.Fit(returns, garch.Spec{Kind: garch.GJR, Mean: garch.ConstantMean}))
	return []report.Reporter{
		fit, gjr, fit.Model, must(garch.Compare(fit, gjr)), must(fit.Forecast(5)),
		must(fit.Simulate(ctx, garch.Simulation{Steps: 5, Paths: 2})),
		must(fit.Simulate(ctx, garch.Simulation{Steps: 5, Paths: 30})),
		must(garch.Rolling(ctx, returns, garch.Spec{}, garch.RollingOptions{Window: 250, Refit: 25})),
	}
}

func filterResults(ctx context.Context) []report.Reporter {
	flow := kalman.Rows(dataset.Nile().Values)
	level := kalman.Model{X0: []float64{1000}, P0: kalman.Diag(1e6), Q: kalman.Diag(1469), R: kalman.Diag(15099)}
	trend := kalman.Model{
		X0: []float64{1000, 0}, P0: kalman.Diag(1e6, 1e2), Q: kalman.Diag(1469, 1), R: kalman.Diag(15099),
		F: [][]float64{{1, 1}, {0, 1}}, H: [][]float64{{1, 0}},
	}
	run := must(kalman.Run(ctx, trend, flow, kalman.Options{}))
	config := volfilter.Config{
		Omega: 1.805e-5, Alpha: 0.175, Beta: 0.513, Rate: 0.05, ProcessVar: 1e-10, QuoteVar: 1e-4,
		Option: option.European{Kind: option.Call, Strike: 100, Expiry: 1},
	}
	market := must(volfilter.Simulate(config, volfilter.Simulation{Spot: 100, Days: 12, Seed: 1}))
	return []report.Reporter{
		run, must(run.Step(3)), must(run.Path(0)), must(kalman.Smooth(ctx, trend, flow, kalman.Options{})),
		must(kalman.FitNoise(ctx, level, flow, kalman.FitOptions{})),
		market, must(volfilter.Run(market.Stock, market.Quote, config)),
		must(volfilter.Compare(market.Stock, market.Quote, market.TrueVariance, config)),
	}
}

func optionResults(ctx context.Context) []report.Reporter {
	put, market := option.American{Kind: option.Put, Strike: 100, Expiry: 1}, option.Market{Spot: 100, Rate: 0.05, Vol: 0.2}
	return []report.Reporter{
		must(option.Binomial(ctx, put, market, option.Tree{Steps: 5})),
		must(option.Binomial(ctx, put, market, option.Tree{Steps: 50})),
		must(option.MonteCarlo(ctx, option.European(put), market, option.Simulation{Paths: 1000})),
		must(option.Payoff(option.Long(option.European(put), 5))),
	}
}

func rateResults(ctx context.Context) []report.Reporter {
	model := shortrate.RendlemanBartter{R0: 0.05, Alpha: 0.03, Sigma: 0.25}
	sim := shortrate.Simulation{Horizon: 1, Steps: 50, Paths: 40, Seed: 1}
	paths := must(shortrate.Simulate(ctx, model, sim))
	rates := dataset.USTBill().Scale(0.01).Values[:100]
	return []report.Reporter{
		paths, paths.Fan(), must(shortrate.SimulateBond(ctx, model, sim)), must(shortrate.NewLattice(model, 1, 4)),
		must(shortrate.YieldCurve(ctx, model, []float64{1, 2, 3})),
		must(shortrate.FromSpot([]float64{0.03, 0.04, 0.045})),
		must(shortrate.Compare(rates[:5], rates[1:6], 0.1)), must(shortrate.Backtest(model, rates, 0.25)),
		must(shortrate.NewtonRendlemanBartter(rates, 0.25, 0.03, 0.25, solve.Options{})),
		must(shortrate.NewtonGrid(rates, 0.25, shortrate.Grid{Alphas: []float64{0, 0.1}, Sigmas: []float64{0.1, 0.3}})),
		must(shortrate.FitVasicek(rates, 0.25)), must(shortrate.FitCIR(rates, 0.25)),
	}
}

func otherResults(context.Context) []report.Reporter {
	circle := solve.System{F: func(x []float64) []float64 { return []float64{x[0]*x[0] + x[1]*x[1] - 2, x[0] - x[1]} }}
	return []report.Reporter{
		must(romberg.Table(math.Exp, 0, 1, 4)),
		must(solve.Brent(math.Cos, 1, 2, solve.Options{})),
		must(solve.NewtonSystem(circle, []float64{2, 1}, solve.Options{})),
		dataset.Nile(),
		must(series.Read(strings.NewReader("Date,Close,Name\n2020-01-02,1.5,a\n2020-01-03,1.6,b\n2020-01-06,1.7,c\n"), series.Options{})),
	}
}
