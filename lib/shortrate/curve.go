package shortrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/quantcell/quantcell/lib/internal/shape"
	"github.com/quantcell/quantcell/lib/report"
)

// A Curve is a model's bond prices by maturity. Its rates are decimals a year,
// continuously compounded.
type Curve struct {
	Maturities []float64 // in years
	Prices     []float64
	Yields     []float64 // -ln(price)/maturity
	Forwards   []float64 // the rate from the maturity before, or from today, to this one
	Warnings   []string

	model string
}

// YieldCurve prices a Bond at each of the increasing maturities, in years, as
// Price does. The yield at maturity 0 is the short rate.
//
//	must(shortrate.YieldCurve(ctx, model, []float64{0.25, 1, 2, 5, 10}))
func YieldCurve(ctx context.Context, model Model, maturities []float64) (Curve, error) {
	if err := checkModel(model); err != nil {
		return Curve{}, err
	}
	if len(maturities) == 0 {
		return Curve{}, errors.New("shortrate: a yield curve needs at least one maturity")
	}
	for i, t := range maturities {
		if !finite(t) || t < 0 || i > 0 && t <= maturities[i-1] {
			return Curve{}, fmt.Errorf("shortrate: the maturity at index %d is %v; maturities must be finite, increasing and not negative", i, t)
		}
	}
	c := Curve{Maturities: slices.Clone(maturities), Warnings: percentWarnings(model.parameters()...), model: describe(model)}
	lastTime, lastPrice := 0.0, 1.0
	for i, t := range maturities {
		if err := ctx.Err(); err != nil {
			return Curve{}, err
		}
		v, err := Price(report.WithProgress(ctx, nil), model, Bond{Maturity: t}, Options{})
		if err != nil {
			return Curve{}, err
		}
		yield, forward := -math.Log(v.Value)/t, math.Log(lastPrice/v.Value)/(t-lastTime)
		if t == 0 {
			yield, forward = startRate(model), startRate(model)
		} else if !(v.Error < 1e-6*v.Value*t) {
			c.Warnings = append(c.Warnings, fmt.Sprintf("the yield at %v years is inexact: the price is %.3g with an error of about %.1e", t, v.Value, v.Error))
		}
		c.Prices, c.Yields, c.Forwards = append(c.Prices, v.Value), append(c.Yields, yield), append(c.Forwards, forward)
		lastTime, lastPrice = t, v.Value
		report.Progress(ctx, "Pricing bonds", i+1, len(maturities))
	}
	return c, nil
}

// Report shows the curve as a table and a chart.
func (c Curve) Report() report.Report {
	n := len(c.Maturities)
	if err := cmp.Or(shape.Vector("Prices", c.Prices, n), shape.Vector("Yields", c.Yields, n), shape.Vector("Forwards", c.Forwards, n)); err != nil {
		return shape.Refusal(err)
	}
	table := report.Table{Title: "Yield curve", Columns: []string{"Maturity", "Price", "Yield", "Forward"}, Digits: 8, Notes: []string{c.model}}
	forwards, last := report.Layer{Mark: report.Dashed, Name: "Forward"}, 0.0
	for i, t := range c.Maturities {
		table.Rows = append(table.Rows, []any{t, c.Prices[i], c.Yields[i], c.Forwards[i]})
		forwards.X, forwards.Y, last = append(forwards.X, last, t), append(forwards.Y, c.Forwards[i], c.Forwards[i]), t
	}
	figure := rateFigure(table.Title, report.Layer{Name: "Yield", X: c.Maturities, Y: c.Yields}, forwards)
	return report.Report{Warnings: c.Warnings, Tables: []report.Table{table}, Figures: []report.Figure{figure}}
}
