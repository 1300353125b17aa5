package shortrate_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/quantcell/quantcell/lib/dataset"
	"github.com/quantcell/quantcell/lib/shortrate"
	"github.com/quantcell/quantcell/lib/solve"
)

const boeDt = 1.0 / 254

func TestStudyEstimate(t *testing.T) {
	rates := dataset.BoESpot2008().Values
	for name, fit := range map[string]shortrate.RendlemanBartterFit{
		"closed form": must(shortrate.FitRendlemanBartter(rates, boeDt)),
		"Newton":      must(shortrate.NewtonRendlemanBartter(rates, boeDt, 1.5, 2, solve.Options{})),
	} {
		near(t, name+" α", fit.Model.Alpha, -1.5704571482, 5e-11)
		near(t, name+" σ", fit.Model.Sigma, 0.4053855743, 5e-11)
		near(t, name+" α's error", fit.StdErr.Alpha, 0.40625164, 5e-9)
		near(t, name+" σ's error", fit.StdErr.Sigma, 0.01802159, 5e-9)
		near(t, name+" log-likelihood", fit.LogLik, 231.3676243160, 5e-10)
		near(t, name+" by the density", must(shortrate.LogLik(fit.Model, rates, boeDt)), fit.LogLik, 1e-10)
		near(t, name+" R0", fit.Model.R0, 4.72, 0)
		quiet(t, fit.Warnings)
	}
	published := shortrate.RendlemanBartter{Alpha: 0.031374, Sigma: 0.250482}
	near(t, "published log-likelihood", must(shortrate.LogLik(published, rates, boeDt)), 126.6549598862, 5e-10)
}

func TestNewtonReachesTheClosedFormFromEveryStart(t *testing.T) {
	grid := must(shortrate.NewtonGrid(dataset.BoESpot2008().Values, boeDt, shortrate.Grid{}))
	if len(grid.Fits) != 300 || !slices.Equal(grid.Fits[299].History[0].X, []float64{1.5, 2}) {
		t.Fatalf("%d starts", len(grid.Fits))
	}
	for _, fit := range grid.Fits {
		near(t, "α", fit.Model.Alpha, -1.5704571482, 1e-9)
		near(t, "σ", fit.Model.Sigma, 0.4053855743, 1e-9)
		if fit.Iterations > 25 {
			t.Errorf("%d iterations from %v", fit.Iterations, fit.History[0].X)
		}
	}
	near(t, "largest gap", grid.LargestGap, 0, 1e-10)
}

func TestSpikesAreReported(t *testing.T) {
	for i := range 254 {
		rates := dataset.BoESpot2008().Values
		if rates[i] != 5 && i != 0 && i != 1 && i != 253 {
			continue
		}
		rates[i] = 4
		if i < 2 {
			rates[i] = 2.7
		}
		if got := must(shortrate.Spikes(rates)); !slices.Equal(got, []int{i}) {
			t.Errorf("a spike at %d: found %v", i, got)
		}
		warns(t, must(shortrate.FitRendlemanBartter(rates, boeDt)).Warnings, fmt.Sprintf("index %d is an isolated spike", i))
	}
	for _, c := range []struct {
		rates []float64
		want  []int
	}{
		{dataset.USTBill().Values, nil},
		{[]float64{5.01, 5.02, 5, 4, 4.01, 4.03, 4.02}, nil},
		{[]float64{5, 5, 5, 4, 5, 5, 5}, []int{3}},
		{[]float64{5, 5, 5, 5.01, 5, 5, 5}, nil},
		{onePath(t, lognormal, 20, 5000, 1), nil},
	} {
		if got := must(shortrate.Spikes(c.rates)); !slices.Equal(got, c.want) {
			t.Errorf("%v...: found %v", c.rates[:7], got)
		}
	}
}

func onePath(t *testing.T, m shortrate.Model, horizon float64, steps int, seed uint64) []float64 {
	return must(shortrate.Simulate(t.Context(), m, shortrate.Simulation{Horizon: horizon, Steps: steps, Paths: 1, Seed: seed})).Rates[0]
}

func TestFitsAgainstSciPy(t *testing.T) {
	rates := dataset.USTBill().Scale(0.01).Values
	v, c := must(shortrate.FitVasicek(rates, 0.25)), must(shortrate.FitCIR(rates, 0.25))
	fits := map[string]shortrate.VasicekFit{"Vasicek": v, "CIR": {Model: shortrate.Vasicek(c.Model), StdErr: shortrate.Vasicek(c.StdErr), LogLik: c.LogLik}}
	for _, want := range oracle(t, "fits") {
		f := fits[want.Name]
		stdErrs := []float64{f.StdErr.Speed, f.StdErr.Mean, f.StdErr.Sigma}
		for i, got := range []float64{f.Model.Speed, f.Model.Mean, f.Model.Sigma} {
			near(t, want.Name+" estimate", got, want.P[i], 1e-5*want.StdErr[i])
			near(t, want.Name+" standard error", stdErrs[i], want.StdErr[i], 1e-4*want.StdErr[i])
		}
		near(t, want.Name+" log-likelihood", f.LogLik, want.LogLik, 1e-9)
	}
}

func TestFitCIRFindsTheMaximumOnSimulatedData(t *testing.T) {
	for _, m := range []shortrate.CIR{cir, {R0: 5, Speed: 2, Mean: 3, Sigma: 0.1}, {R0: 0.02, Speed: 0.5, Mean: 0.03, Sigma: 0.25}, cirAtZero} {
		for _, dt := range []float64{1.0 / 252, 0.25} {
			for seed := range uint64(2) {
				rates := onePath(t, m, 200*dt, 200, seed)
				fit, err := shortrate.FitCIR(rates, dt)
				if err != nil {
					t.Errorf("%+v, dt %v, seed %d: %v", m, dt, seed, err)
					continue
				}
				// Twice the gain over the truth is χ² with 3 degrees of freedom.
				if gain := fit.LogLik - must(shortrate.LogLik(m, rates, dt)); !(gain >= 0 && gain < 12) {
					t.Errorf("%+v, dt %v, seed %d: gain %v at %+v", m, dt, seed, gain, fit.Model)
				}
			}
		}
	}
}

func TestFitsWarnOfDoubtfulResults(t *testing.T) {
	rates := dataset.BoESpot2008().Values
	warns(t, must(shortrate.FitVasicek(rates, boeDt)).Warnings, "no mean reversion")
	warns(t, must(shortrate.FitCIR(rates, boeDt)).Warnings, "on its bound")
	warns(t, must(shortrate.FitRendlemanBartter(rates[:9], boeDt)).Warnings, "too few")
	warns(t, must(shortrate.FitRendlemanBartter(rates, 254)).Warnings, "dt is 254")
	warns(t, must(shortrate.FitRendlemanBartter([]float64{5, 5, 5, 5, 5.25, 5.25}, 1)).Warnings, "4 of the 5 changes are zero")
}

func TestErrorTable(t *testing.T) {
	e := must(shortrate.Compare([]float64{4, 5, 2}, []float64{4, 5.05, 1.5}, 0.1))
	near(t, "largest", e.Largest, 0.5, 0)
	near(t, "relative", e.Relative[1], 0.01, 1e-15)
	near(t, "mean relative", e.MeanRelative, 0.26/3, 1e-15)
	near(t, "RMSE", e.RMSE, math.Sqrt(0.2525/3), 1e-15)
	if e.LargestAt != 2 || !slices.Equal(e.Within, []int{0, 1}) {
		t.Errorf("largest at %d, within %v", e.LargestAt, e.Within)
	}
	warns(t, must(shortrate.Compare([]float64{4.72}, []float64{0.0472}, 0.1)).Warnings, "percent")
}

func TestBacktest(t *testing.T) {
	for _, m := range everyExact[:3] {
		b := must(shortrate.Backtest(m, onePath(t, m, 10, 500, 3), 0.02))
		near(t, "coverage under the true model", b.StepCoverage, 0.9, 0.04)
		quiet(t, b.Warnings)
	}
	rates := dataset.BoESpot2008().Values
	early := must(shortrate.FitRendlemanBartter(rates[:170], boeDt))
	autumn := must(shortrate.Backtest(early.Model, rates[169:], boeDt))
	warns(t, autumn.Warnings, "does not fit")
	if autumn.Coverage > 0.3 || autumn.Fan.Mean[0] != rates[169] {
		t.Errorf("coverage %v from %v", autumn.Coverage, autumn.Fan.Mean[0])
	}
}
