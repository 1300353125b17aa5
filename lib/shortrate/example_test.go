package shortrate_test

import (
	"context"
	"fmt"
	"math"

	"github.com/quantcell/quantcell/lib/dataset"
	"github.com/quantcell/quantcell/lib/option"
	"github.com/quantcell/quantcell/lib/shortrate"
)

func ExampleFitRendlemanBartter() {
	fit := must(shortrate.FitRendlemanBartter(dataset.BoESpot2008().Values, 1.0/254))
	fmt.Printf("α %.4f ± %.4f, σ %.4f ± %.4f\n", fit.Model.Alpha, fit.StdErr.Alpha, fit.Model.Sigma, fit.StdErr.Sigma)
	// Output: α -1.5705 ± 0.4063, σ 0.4054 ± 0.0180
}

func ExampleBondPrice() {
	fmt.Printf("%.8f\n", must(shortrate.BondPrice(shortrate.RendlemanBartter{R0: 0.05, Sigma: 0.2}, 5)))
	fmt.Printf("%.8f\n", must(shortrate.BondPrice(shortrate.Deterministic{Rate: math.Sin}, 0.499)))
	// Output:
	// 0.78047316
	// 0.88520285
}

func ExamplePrice() {
	model := shortrate.CIR{R0: 0.05, Speed: 0.3, Mean: 0.04, Sigma: 0.1}
	call := shortrate.BondOption{Kind: option.Call, Strike: 0.84, Expiry: 1, Maturity: 5}
	for _, method := range []shortrate.Method{shortrate.ClosedForm, shortrate.PDE} {
		v := must(shortrate.Price(context.Background(), model, call, shortrate.Options{Method: method}))
		fmt.Printf("%.8f by %v\n", v.Value, v.Method)
	}
	// Output:
	// 0.01402654 by closed form
	// 0.01402654 by PDE
}

func ExampleMerge() {
	model := shortrate.RendlemanBartter{R0: 0.0472, Alpha: 0.03, Sigma: 0.25}
	run := func(first, paths int) shortrate.Estimate {
		return must(shortrate.SimulateBond(context.Background(), model, shortrate.Simulation{Horizon: 1, FirstPath: first, Paths: paths, Seed: 1}))
	}
	merged := must(shortrate.Merge(run(0, 3333), run(3333, 6667)))
	fmt.Printf("%.4f from %d paths; same as one run: %v\n", merged.Value, merged.Paths, merged.Value == run(0, 10_000).Value)
	// Output: 0.9532 from 10000 paths; same as one run: true
}
