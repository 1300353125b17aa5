package option_test

import (
	"math/rand/v2"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/quantcell/quantcell/lib/option"
)

// Errors over standard errors must be standard normal: neither biased nor mis-scaled.
func TestStandardErrorIsHonest(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	var scores []float64
	for seed := range uint64(400) {
		c, m := randomCase(random)
		for _, o := range []option.Option{c, c.Underlying} {
			e := must(option.MonteCarlo(t.Context(), o, m, option.Simulation{Paths: 4001, Seed: seed}))
			if e.Warnings == nil && e.StdErr > 1e-6 {
				scores = append(scores, (e.Value-e.ClosedForm)/e.StdErr)
			}
		}
	}
	mean, deviation := stat.MeanStdDev(scores, nil)
	near(t, "usable cases", float64(len(scores)), 800, 150)
	near(t, "mean score", mean, 0, 0.15)
	near(t, "deviation of the scores", deviation, 1, 0.1)
}

func TestSeedFixesTheResultOnAnyCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	run := func(cores int, seed uint64) float64 {
		runtime.GOMAXPROCS(cores)
		return must(option.MonteCarlo(t.Context(), studyCall, studyMarket, option.Simulation{Seed: seed})).Value
	}
	if one := run(1, 1); one != run(5, 1) || one == run(1, 2) {
		t.Error("the result must depend on the seed and not on the cores")
	}
}

func TestMonteCarloLimits(t *testing.T) {
	run := func(o option.Option, vol float64, paths int) (option.Estimate, error) {
		return option.MonteCarlo(t.Context(), o, option.Market{Spot: 83, Rate: 0.05, Vol: vol}, option.Simulation{Paths: paths})
	}
	certain := must(run(studyCompound, 0, 0))
	near(t, "no volatility", certain.Value, 7.5123727738675, 1e-12)
	matches(t, []any{certain.StdErr, certain.Paths, certain.Warnings}, `^\[0 100000 \[\]\]$`)
	matches(t, must(run(option.European{Strike: 400, Expiry: 1}, 0.2, 0)).Report().Warnings, "only 0 of 50000 pairs")
	matches(t, must(run(option.European{Strike: 0, Expiry: 10}, 3, 0)).Warnings, "too rare")
	matches(t, failure(run(option.American(studyCall), 0.3, 0)), "use Binomial")
	matches(t, failure(run(studyCall, 0.3, 1)), "Paths is 1")
}

func BenchmarkMonteCarlo(b *testing.B) {
	for b.Loop() {
		must(option.MonteCarlo(b.Context(), studyCall, studyMarket, option.Simulation{}))
	}
}
