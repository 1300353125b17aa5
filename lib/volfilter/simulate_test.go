package volfilter_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/quantcell/quantcell/lib/dataset"
	"github.com/quantcell/quantcell/lib/option"
	"github.com/quantcell/quantcell/lib/volfilter"
)

// Every shock, recovered from the market, is standard normal, and so is the filter's error.
func TestSimulationFollowsTheModel(t *testing.T) {
	c := studyConfig()
	call := option.European{Kind: option.Call, Strike: 100, Expiry: 0.5}
	c.Option, c.ProcessVar, c.Iterated = call, 1e-11, true
	shocks := map[string][]float64{}
	add := func(name string, gap, variance float64) { shocks[name] = append(shocks[name], gap/math.Sqrt(variance)) }
	for seed := range uint64(100) {
		m := must(volfilter.Simulate(c, volfilter.Simulation{Days: 43, Seed: seed}))
		run := must(volfilter.Run(m.Stock, m.Quote, c))
		for k := 3; k < len(m.Stock); k++ {
			v, u := m.TrueVariance[k], m.Stock[k-1]/m.Stock[k-2]-1
			price := must(call.Price(option.Market{Spot: m.Stock[k], Rate: c.Rate, Vol: math.Sqrt(252 * v)}))
			add("return", math.Log(m.Stock[k]/m.Stock[k-1])+v/2, v)
			add("variance", v-c.Omega-c.Alpha*u*u-c.Beta*m.TrueVariance[k-1], c.ProcessVar)
			add("quote", m.Quote[k]-price, c.QuoteVar)
			add("filter error", run.Variance[k]-v, run.StdErr[k]*run.StdErr[k])
		}
	}
	for name, values := range shocks {
		mean, stdDev := stat.MeanStdDev(values, nil)
		within(t, name+" mean", mean, 0, 4/math.Sqrt(4000))
		within(t, name+" standard deviation", stdDev, 1, 4/math.Sqrt(2*4000))
	}
}

func TestSimulationIsSeededAndKeepsAGivenStock(t *testing.T) {
	stock := dataset.CompoundStudy().Stock
	simulate := func(seed uint64) volfilter.Market {
		return must(volfilter.Simulate(studyConfig(), volfilter.Simulation{Stock: stock, Seed: seed}))
	}
	m := simulate(1)
	sameDays(t, "quotes", simulate(1).Quote, m.Quote, 0)
	if !slices.Equal(m.Stock, stock) || simulate(2).Quote[2] == m.Quote[2] {
		t.Error("the stock changed, or the seed did not matter")
	}
}

func TestShrinkingRunsToTheDayOfExpiry(t *testing.T) {
	c := studyConfig()
	call := option.European{Kind: option.Call, Strike: 95, Expiry: 30.0 / 252}
	c.Shrinking = true
	for _, c.Option = range []option.Contract{call, option.Compound{Kind: option.Put, Strike: 9, Expiry: call.Expiry, Underlying: option.European{Strike: 95, Expiry: 1}}} {
		m := must(volfilter.Simulate(c, volfilter.Simulation{Days: 31, Seed: 3}))
		run := must(volfilter.Run(m.Stock, m.Quote, c))
		within(t, "price at expiry", run.PriceAfter[30], m.Quote[30], 0.05)
	}
}

func TestSimulatedVarianceStaysPositive(t *testing.T) {
	c := studyConfig()
	c.ProcessVar = 1e-7
	m := must(volfilter.Simulate(c, volfilter.Simulation{}))
	warns(t, m, "ProcessVar is large")
	if least := slices.Min(m.TrueVariance[2:]); !(least > 0) || len(m.Stock) != 252 {
		t.Errorf("the least of %d variances is %g", len(m.Stock), least)
	}
}

func TestBadSimulationsAreNamed(t *testing.T) {
	for want, sim := range map[string]volfilter.Simulation{
		"Days is 2": {Days: 2}, "Spot is -1": {Spot: -1}, "not both": {Days: 3, Stock: []float64{1, 1, 1}}, "index 1 is 0": {Stock: []float64{1, 0, 1}},
	} {
		_, err := volfilter.Simulate(studyConfig(), sim)
		fails(t, err, want)
	}
}
