//go:build ignore

// This script prices a bond on one range of paths, and prints the estimate as JSON:
//
//	quantcell run bond.go -sigma 0.25 -first 0 -paths 100000
package main

import "flag"

func main() {
	model := shortrate.RendlemanBartter{R0: 0.0472, Alpha: 0.03}
	sim := shortrate.Simulation{Horizon: 1, Steps: 252, Seed: 1}
	flag.Float64Var(&model.Sigma, "sigma", 0.25, "annual volatility of the rate's logarithm")
	flag.IntVar(&sim.FirstPath, "first", 0, "number of the first path")
	flag.IntVar(&sim.Paths, "paths", 100_000, "how many paths")
	flag.Parse()

	estimate := must(shortrate.SimulateBond(ctx, model, sim))
	fmt.Println(string(must(json.Marshal(estimate))))
}
