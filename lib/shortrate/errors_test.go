package shortrate_test

import (
	"math"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/lib/dataset"
	"github.com/quantcell/quantcell/lib/report"
	"github.com/quantcell/quantcell/lib/shortrate"
)

func TestBadInputIsNamed(t *testing.T) {
	ctx, auto, bond := t.Context(), shortrate.Options{}, shortrate.Bond{Maturity: 1}
	blankDay := dataset.BoESpot2008().Values
	blankDay[57] = 0
	undeclared := ownCIR
	undeclared.NonNegative, undeclared.R0 = false, -0.01
	noNumber := shortrate.Claim{Expiry: 1, Maturity: 2, Payoff: func(p float64) float64 { return math.Log(p - 0.95) }}
	part := func(first int, seed uint64, strike float64) shortrate.Estimate {
		claim := shortrate.Claim{Expiry: 1, Maturity: 2, Payoff: func(p float64) float64 { return min(p, strike) }}
		return must(shortrate.SimulatePrice(ctx, vasicek, claim, shortrate.Simulation{Paths: 10, FirstPath: first, Seed: seed}))
	}
	edited := part(0, 0, 0.9)
	edited.Value++

	for want, err := range map[string]error{
		"index 57 is 0":             errorOf(shortrate.FitRendlemanBartter(blankDay, boeDt)),
		"needs positive rates":      errorOf(shortrate.FitCIR(blankDay, boeDt)),
		"index 2 is NaN":            errorOf(shortrate.FitVasicek([]float64{1, 2, math.NaN(), 3}, 1)),
		"too few rates: 2":          errorOf(shortrate.FitRendlemanBartter([]float64{1, 2}, 1)),
		"write 1.0/254":             errorOf(shortrate.FitRendlemanBartter([]float64{1, 2, 3}, 0)),
		"are constant":              errorOf(shortrate.FitVasicek([]float64{0.1, 0.1, 0.1, 0.1, 0.1}, 1)),
		"follow the drift":          errorOf(shortrate.FitRendlemanBartter([]float64{1, 1.1, 1.21, 1.331}, 1)),
		"not positively related":    errorOf(shortrate.FitVasicek([]float64{1, 3, 1.1, 2.8, 1, 3.1}, 1)),
		"needs a positive Sigma":    errorOf(shortrate.LogLik(shortrate.Vasicek{}, []float64{1, 2}, 1)),
		"the model is nil":          errorOf(shortrate.BondPrice((*shortrate.CIR)(nil), 1)),
		"the contract is nil":       errorOf(shortrate.Price(ctx, cir, nil, auto)),
		"R0 is 0":                   errorOf(shortrate.BondPrice(shortrate.RendlemanBartter{}, 1)),
		"Speed is NaN":              errorOf(shortrate.BondPrice(shortrate.Vasicek{Speed: math.NaN()}, 1)),
		"differ in sign":            errorOf(shortrate.BondPrice(shortrate.CIR{Speed: 1, Mean: -0.01}, 1)),
		"maturity is -1":            errorOf(shortrate.BondPrice(cir, -1)),
		"looks like percent":        errorOf(shortrate.BondPrice(shortrate.RendlemanBartter{R0: 4.72}, 1)),
		"price is out of range":     errorOf(shortrate.BondPrice(shortrate.Vasicek{Sigma: 0.3}, 1000)),
		"needs both Drift and Vol":  errorOf(shortrate.BondPrice(shortrate.Diffusion{}, 1)),
		"set NonNegative":           errorOf(shortrate.BondPrice(undeclared, 1)),
		"integrating Rate":          errorOf(shortrate.BondPrice(shortrate.Deterministic{Rate: func(t float64) float64 { return math.Sqrt(0.01 - t) }}, 1)),
		"Strike is -1":              errorOf(shortrate.Price(ctx, cir, shortrate.BondOption{Strike: -1}, auto)),
		"after the bond's Maturity": errorOf(shortrate.Price(ctx, cir, shortrate.BondOption{Expiry: 2, Maturity: 1}, auto)),
		"the payoff is NaN":         errorOf(shortrate.Price(ctx, cir, noNumber, auto)),
		"NaN at a bond price":       errorOf(shortrate.SimulatePrice(ctx, cir, noNumber, shortrate.Simulation{})),
		"does not apply":            errorOf(shortrate.Price(ctx, lognormal, bond, shortrate.Options{Method: shortrate.ClosedForm})),
		"take more steps, each":     errorOf(shortrate.NewLattice(shortrate.RendlemanBartter{R0: 0.05, Alpha: -1.57, Sigma: 0.4}, 1, 4)),
		"index 1 is 1":              errorOf(shortrate.YieldCurve(ctx, cir, []float64{2, 1})),
		"Paths is -5":               errorOf(shortrate.Simulate(ctx, cir, shortrate.Simulation{Paths: -5})),
		"GiB of memory":             errorOf(shortrate.Simulate(ctx, cir, shortrate.Simulation{Steps: 1e6, Paths: 1e9})),
		"simulation is too large":   errorOf(shortrate.SimulateBond(ctx, cir, shortrate.Simulation{FirstPath: math.MaxInt, Paths: 5})),
		"value is out of range":     errorOf(shortrate.Simulate(ctx, shortrate.RendlemanBartter{R0: 1, Alpha: 1000}, shortrate.Simulation{})),
		"leave Horizon at 0":        errorOf(shortrate.SimulatePrice(ctx, cir, bond, shortrate.Simulation{Horizon: 2})),
		"no known distribution":     errorOf(shortrate.Bands(ownCIR, 1, 10)),
		"probability is 95":         errorOf(shortrate.Quantile(cir, 1, 95)),
		"Steps+1":                   errorOf(shortrate.Compare([]float64{1}, []float64{1, 2}, 0)),
		"above -1":                  errorOf(shortrate.FromShort([]float64{-1})),
		"path 5 is in two":          errorOf(shortrate.Merge(part(0, 0, 0.9), part(5, 0, 0.9))),
		"paths 10 to 11":            errorOf(shortrate.Merge(part(0, 0, 0.9), part(12, 0, 0.9))),
		"seed 1":                    errorOf(shortrate.Merge(part(0, 0, 0.9), part(10, 1, 0.9))),
		"another job":               errorOf(shortrate.Merge(part(0, 0, 0.9), part(10, 0, 0.91))),
		"not a whole result":        errorOf(shortrate.Merge(edited)),
	} {
		if err == nil || !strings.HasPrefix(err.Error(), "shortrate: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}

// A failed call returns a zero result, which a notebook may still be asked to show.
func TestZeroResultsCanBeShown(t *testing.T) {
	for _, result := range []report.Reporter{
		shortrate.Paths{}, shortrate.Fan{}, shortrate.Moments{}, shortrate.Estimate{}, shortrate.Valuation{}, shortrate.Curve{},
		shortrate.Lattice{}, shortrate.TermStructure{}, shortrate.ErrorTable{}, shortrate.BacktestResult{},
		shortrate.RendlemanBartterFit{}, shortrate.VasicekFit{}, shortrate.CIRFit{}, shortrate.GridFit{},
	} {
		for _, table := range result.Report().Tables {
			for _, row := range table.Rows {
				if len(row) != len(table.Columns) {
					t.Errorf("%T: a row of %d cells under %d columns", result, len(row), len(table.Columns))
				}
			}
		}
	}
}
