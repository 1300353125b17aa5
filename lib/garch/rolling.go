package garch

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/quantcell/quantcell/lib/internal/parallel"
)

// RollingOptions say how Rolling moves through a series.
type RollingOptions struct {
	Window    int     // returns in each fit; 0 means half of them
	Refit     int     // periods from one fit to the next; 0 means 1
	Expanding bool    // each fit takes all earlier returns, starting with Window of them
	Level     float64 // the confidence of VaR and ES; 0 means 0.99
}

// A Backtest holds one-period forecasts, each made from earlier returns alone.
// Its slices have one value for each return, and NaN in the first window.
type Backtest struct {
	Spec    Spec
	Options RollingOptions // with its defaults filled in

	Returns, Mean, Variance []float64
	VaR, ES                 []float64 // losses, so positive

	Models   []Model // Models[i] was fitted to the returns before index Window + i·Refit
	Coverage Coverage
	Warnings []string
}

// Rolling fits spec to a moving window, on all cores, and forecasts the mean,
// variance, VaR and ES of each return after it. Between fits it keeps the
// parameters and updates the variance. It tests the VaR with CheckCoverage.
//
//	must(garch.Rolling(ctx, dataset.DEM2GBP().Values, garch.Spec{}, garch.RollingOptions{Window: 1000, Refit: 5}))
func Rolling(ctx context.Context, returns []float64, spec Spec, opts RollingOptions) (Backtest, error) {
	spec, err := spec.withDefaults()
	if err != nil {
		return Backtest{}, err
	}
	n := len(returns)
	opts.Window, opts.Refit = cmp.Or(opts.Window, n/2), min(cmp.Or(opts.Refit, 1), n)
	if opts.Level, err = confidence(opts.Level); err != nil {
		return Backtest{}, err
	}
	if opts.Window < spec.minReturns() || opts.Window >= n {
		return Backtest{}, fmt.Errorf("garch: Window must be at least %d and below the %d returns, got %d", spec.minReturns(), n, opts.Window)
	}
	if opts.Refit < 0 {
		return Backtest{}, fmt.Errorf("garch: Refit must not be negative, got %d", opts.Refit)
	}
	if err := checkFinite("the return", returns); err != nil {
		return Backtest{}, err
	}
	fits := (n - opts.Window + opts.Refit - 1) / opts.Refit
	b := Backtest{
		Spec: spec, Options: opts, Returns: slices.Clone(returns), Models: make([]Model, fits),
		Mean: nans(n), Variance: nans(n), VaR: nans(n), ES: nans(n),
	}
	notes := make([]fitNote, fits)
	err = parallel.Run(ctx, "Rolling fits", fits, func(ctx context.Context, i int) (err error) {
		notes[i], err = b.forecastBlock(ctx, i)
		return err
	})
	if err != nil {
		return Backtest{}, err
	}
	if b.Coverage, err = CheckCoverage(returns, b.VaR, opts.Level); err != nil {
		return Backtest{}, err
	}
	b.Warnings = slices.Concat(dataWarnings(returns), summarize(notes), b.Coverage.Warnings)
	return b, nil
}

// A fitNote is what a backtest keeps of one fit's doubts.
type fitNote struct {
	end       int // the index after its window
	converged bool
	warnings  []string
}

// forecastBlock makes fit i, and the forecasts up to the next fit.
func (b *Backtest) forecastBlock(ctx context.Context, i int) (fitNote, error) {
	from, end := i*b.Options.Refit, b.Options.Window+i*b.Options.Refit
	if b.Options.Expanding {
		from = 0
	}
	var h history
	r, err := fit(ctx, b.Returns[from:end], b.Spec)
	if err == nil {
		h, err = r.end()
	}
	if err != nil {
		if ctx.Err() != nil {
			return fitNote{}, ctx.Err()
		}
		return fitNote{}, fmt.Errorf("%w (in the window from index %d to %d)", err, from, end-1)
	}
	b.Models[i] = r.Model
	tail := newTail(r.law(), b.Options.Level)
	for t := end; t < min(end+b.Options.Refit, len(b.Returns)); t++ {
		mean, v := h.mean(), h.variance()
		if !usable(v) {
			return fitNote{}, fmt.Errorf("garch: the forecast variance at index %d is %v: the model fitted before index %d is not stable", t, v, end)
		}
		b.Mean[t], b.Variance[t] = mean, v
		b.VaR[t], b.ES[t] = tail.losses(mean, v)
		h.observe(b.Returns[t], b.Returns[t]-mean, v)
	}
	return fitNote{end, r.Converged, r.Warnings}, nil
}

// summarize counts the fits that failed to converge and those with other
// warnings, and quotes the first of each.
func summarize(notes []fitNote) []string {
	var warnings []string
	for _, group := range []struct {
		converged bool
		what      string
	}{{false, "did not converge"}, {true, "converged with warnings"}} {
		found := slices.DeleteFunc(slices.Clone(notes), func(n fitNote) bool { return n.converged != group.converged || len(n.warnings) == 0 })
		if len(found) > 0 {
			warnings = append(warnings, fmt.Sprintf("%d of the %d fits %s; the first, before index %d: %s",
				len(found), len(notes), group.what, found[0].end, strings.Join(found[0].warnings, "; ")))
		}
	}
	return warnings
}
