package garch_test

import (
	"context"
	"fmt"

	"github.com/quantcell/quantcell/lib/dataset"
	"github.com/quantcell/quantcell/lib/garch"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func ExampleFit() {
	fit := must(garch.Fit(dataset.DEM2GBP().Values, garch.Spec{}))
	for _, p := range fit.Params {
		fmt.Printf("%-8s %9.6f (%.6f)\n", p.Name, p.Value, p.StdErr)
	}
	fmt.Printf("log-likelihood %.4f\n", fit.LogLik)
	// Output:
	// Mu       -0.006190 (0.009189)
	// Omega     0.010761 (0.006493)
	// Alpha[0]  0.153134 (0.053532)
	// Beta[0]   0.805974 (0.072461)
	// log-likelihood -1106.6079
}

func ExampleFilter() {
	model := garch.Model{Kind: garch.EWMA, Lambda: 0.9}
	run := must(garch.Filter([]float64{2, -1, 0.5}, model, garch.FilterOptions{Initial: 1}))
	fmt.Printf("%.2f, then %.3f\n", run.Variance, must(run.Forecast(1)).Variance[0])
	// Output: [1.00 1.30 1.27], then 1.168
}

func ExampleCompare() {
	fx := dataset.DEM2GBP().Values
	c := must(garch.Compare(
		must(garch.Fit(fx, garch.Spec{})),
		must(garch.Fit(fx, garch.Spec{Kind: garch.EGARCH, Dist: garch.StudentT})),
	))
	fmt.Println(c.Fits[c.BestBIC].Spec)
	// Output: EGARCH(1,1), constant mean, Student t errors
}

func ExampleRolling() {
	opts := garch.RollingOptions{Window: 1000, Refit: 50}
	test := must(garch.Rolling(context.Background(), dataset.DEM2GBP().Values, garch.Spec{}, opts))
	fmt.Printf("%d fits; %.2f breaches expected in %d days\n", len(test.Models), test.Coverage.Expected, test.Coverage.N)
	// Output: 20 fits; 9.74 breaches expected in 974 days
}
