package volfilter_test

import (
	"fmt"

	"github.com/quantcell/quantcell/lib/dataset"
	"github.com/quantcell/quantcell/lib/option"
	"github.com/quantcell/quantcell/lib/volfilter"
)

func ExampleRun() {
	call := option.European{Kind: option.Call, Strike: 76, Expiry: 0.4}
	cc := option.Compound{Kind: option.Call, Strike: 1, Expiry: 0.15, Underlying: call}
	m := dataset.SimulatedMarket()
	run := must(volfilter.Run(m.Stock, m.Quote, volfilter.Config{
		Omega: 1.805e-5, Alpha: 0.175, Beta: 0.513, Option: cc, Rate: 0.05, ProcessVar: 1e-10, QuoteVar: 1e-4,
	}))
	fmt.Printf("day 3: GARCH %.3e, filter %.3e, true %.3e\n", run.GARCHVariance[2], run.Variance[2], m.TrueVariance[2])
	// Output: day 3: GARCH 4.873e-05, filter 5.355e-05, true 5.219e-05
}

func ExampleCompare() {
	m := dataset.SimulatedMarket()
	c := must(volfilter.Compare(m.Stock, m.Quote, m.TrueVariance, studyConfig()))
	fmt.Printf("variance RMSE: GARCH %.2e, EKF %.2e, iterated %.2e\n", c.GARCH.VarianceRMSE, c.Extended.VarianceRMSE, c.Iterated.VarianceRMSE)
	// Output: variance RMSE: GARCH 1.01e-05, EKF 1.86e-06, iterated 1.46e-06
}

func ExampleSimulate() {
	config := studyConfig()
	config.Option, config.Shrinking = option.European{Kind: option.Put, Strike: 100, Expiry: 1}, true
	m := must(volfilter.Simulate(config, volfilter.Simulation{Spot: 100, Days: 120, Seed: 1}))
	c := must(volfilter.Compare(m.Stock, m.Quote, m.TrueVariance, config))
	fmt.Println("the quotes help:", c.Iterated.VarianceRMSE < c.GARCH.VarianceRMSE/2)
	// Output: the quotes help: true
}
