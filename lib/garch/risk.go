package garch

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/quantcell/quantcell/lib/garch/internal/shock"
)

// RiskOptions say which loss to measure.
type RiskOptions struct {
	Level   float64 // the confidence, above 0.5 and below 1; 0 means 0.99
	Horizon int     // periods; 0 means 1
	Paths   int     // simulated if Horizon > 1; 0 means 100,000
	Seed    uint64
}

// Risk measures the loss -(r(T+1) + … + r(T+Horizon)) in the units of the
// returns. A loss is positive.
type Risk struct {
	Level   float64
	Horizon int
	VaR     float64 // value at risk: the loss exceeded with probability 1 - Level
	ES      float64 // expected shortfall: the mean loss beyond VaR

	VaRStdErr, ESStdErr float64 // of the simulation; 0 for one period, which is exact
	Warnings            []string
}

// Risk returns the value at risk and the expected shortfall after the last
// return. For one period, with q the (1 - Level) quantile of z,
//
//	VaR = -(mean + √v·q)    ES = -(mean + √v·E[z | z < q])
//
// Longer horizons are simulated. They sum the returns, which is exact for log returns.
//
//	must(fit.Risk(ctx, garch.RiskOptions{Level: 0.99, Horizon: 10}))
func (r Result) Risk(ctx context.Context, opts RiskOptions) (Risk, error) {
	start, err := r.end()
	if err != nil {
		return Risk{}, err
	}
	risk := Risk{Horizon: cmp.Or(opts.Horizon, 1), Warnings: slices.Clone(r.Warnings)}
	if risk.Level, err = confidence(opts.Level); err != nil {
		return Risk{}, err
	}
	const maxPaths, minTail = 10_000_000, 20
	paths := cmp.Or(opts.Paths, 100_000)
	switch tail := (1 - risk.Level) * float64(paths); {
	case risk.Horizon < 0 || risk.Horizon > maxHorizon:
		return Risk{}, fmt.Errorf("garch: Horizon must be from 1 to %d periods, got %d", maxHorizon, risk.Horizon)
	case paths < 0 || paths > maxPaths:
		return Risk{}, fmt.Errorf("garch: Paths must be from 1 to %d, got %d", maxPaths, paths)
	case risk.Horizon == 1:
		risk.VaR, risk.ES = newTail(r.law(), risk.Level).losses(start.mean(), start.variance())
		return risk, nil
	case math.Round(tail) < minTail:
		return Risk{}, fmt.Errorf("garch: %d Paths leave only %.0f beyond a Level of %v; use at least %.0f", paths, tail, risk.Level, minTail/(1-risk.Level))
	}
	losses := make([]float64, paths)
	if err := walk(ctx, start, paths, 0, risk.Horizon, opts.Seed, func(path, _ int, r, _ float64) { losses[path] -= r }); err != nil {
		return Risk{}, err
	}
	risk.estimate(losses)
	if r.Kind == EGARCH && r.Dist != Normal {
		risk.Warnings = append(risk.Warnings,
			"EGARCH with t errors has an infinite expected shortfall beyond one period; ES describes these paths only")
	}
	return risk, nil
}

// estimate sets the measures and their standard errors from a sample of losses.
func (r *Risk) estimate(losses []float64) {
	slices.Sort(losses)
	n, p := float64(len(losses)), 1-r.Level
	quantile := func(level float64) float64 { return stat.Quantile(level, stat.LinInterp, losses, nil) }
	// The share of paths beyond the true VaR has this standard deviation.
	width := math.Sqrt(p * r.Level / n)
	r.VaR, r.VaRStdErr = quantile(r.Level), (quantile(r.Level+2*width)-quantile(r.Level-2*width))/4
	for i, loss := range losses {
		losses[i] = max(loss-r.VaR, 0) / p
	}
	excess, spread := stat.MeanStdDev(losses, nil)
	r.ES, r.ESStdErr = r.VaR+excess, spread/math.Sqrt(n)
}

// confidence checks a Level and fills its default.
func confidence(level float64) (float64, error) {
	if level = cmp.Or(level, 0.99); !(level > 0.5 && level < 1) {
		return 0, fmt.Errorf("garch: Level is a confidence above 0.5 and below 1, such as 0.99 for the worst 1%%; got %v", level)
	}
	return level, nil
}

// A tail is a lower quantile of z, and the mean of z below it.
type tail struct{ edge, mean float64 }

func newTail(law shock.Law, level float64) tail {
	edge := law.Quantile(1 - level)
	return tail{edge, law.Below(edge)[1] / (1 - level)}
}

func (t tail) losses(mean, variance float64) (valueAtRisk, shortfall float64) {
	vol := math.Sqrt(variance)
	return -(mean + vol*t.edge), -(mean + vol*t.mean)
}
