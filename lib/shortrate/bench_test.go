package shortrate_test

import (
	"testing"

	"github.com/quantcell/quantcell/lib/dataset"
	"github.com/quantcell/quantcell/lib/shortrate"
)

func perStep(b *testing.B, name string, sim shortrate.Simulation, run func(shortrate.Simulation)) {
	b.Run(name, func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			run(sim)
		}
		b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(sim.Paths*sim.Steps), "ns/step")
	})
}

func BenchmarkSimulateBond(b *testing.B) {
	for _, c := range []struct {
		name  string
		model shortrate.Model
		paths int
	}{
		{"RendlemanBartter", lognormal, 200_000}, {"RendlemanBartterTenfold", lognormal, 2_000_000},
		{"Vasicek", vasicek, 20_000}, {"CIR", cir, 20_000}, {"Diffusion", ownCIR, 20_000},
	} {
		perStep(b, c.name, shortrate.Simulation{Horizon: 1, Steps: 252, Paths: c.paths}, func(sim shortrate.Simulation) {
			must(shortrate.SimulateBond(b.Context(), c.model, sim))
		})
	}
}

func BenchmarkSimulate(b *testing.B) {
	perStep(b, "RendlemanBartter", shortrate.Simulation{Horizon: 1, Steps: 252, Paths: 20_000}, func(sim shortrate.Simulation) {
		must(shortrate.Simulate(b.Context(), lognormal, sim))
	})
}

func BenchmarkBondByPDE(b *testing.B) {
	for b.Loop() {
		must(shortrate.BondPrice(lognormal, 5))
	}
}

func BenchmarkFitCIR(b *testing.B) {
	rates := dataset.USTBill().Scale(0.01).Values
	for b.Loop() {
		must(shortrate.FitCIR(rates, 0.25))
	}
}
