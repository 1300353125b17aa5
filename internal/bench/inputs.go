package main

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/quantcell/quantcell/lib/dataset"
	"github.com/quantcell/quantcell/lib/garch"
)

// A source makes a job's input at 1 or 10 times its size.
type source func(scale int) [][]float64

const (
	radarSteps = 1000
	bondPaths  = 200_000
	bondSteps  = 252
	spots      = 100
)

func exchangeReturns(scale int) [][]float64 {
	return [][]float64{slices.Repeat(dataset.DEM2GBP().Values, scale)}
}

func simulatedReturns(model garch.Model) source {
	model.Mu, model.Dist, model.Nu = 0.03, garch.StudentT, 7
	return func(scale int) [][]float64 {
		paths, err := garch.Simulate(context.Background(), model, garch.Simulation{Steps: 5000 * scale, Paths: 1, Seed: 1})
		if err != nil {
			panic(err) // the models are constants
		}
		return paths.Returns
	}
}

// radarEchoes gives the noisy range and bearing of a target that moves in a straight line.
func radarEchoes(scale int) [][]float64 {
	noise := rand.New(rand.NewPCG(1, 2))
	var echoes [][]float64
	for k := 1; k <= radarSteps*scale; k++ {
		east, north := 1000+0.1*float64(k), 500+0.2*float64(k)
		echoes = append(echoes, []float64{math.Hypot(east, north) + noise.NormFloat64(), math.Atan2(north, east) + 0.01*noise.NormFloat64()})
	}
	return echoes
}

func bondTerms(scale int) [][]float64 {
	return [][]float64{{0.0472, 0.03, 0.25, float64(bondPaths * scale), bondSteps}}
}

// compoundTerms gives spots from 70 to 100. Both expiries are whole days of a 360-day year, as QuantLib needs.
func compoundTerms(scale int) [][]float64 {
	ladder := make([]float64, spots*scale)
	for i := range ladder {
		ladder[i] = 70 + 30*float64(i)/float64(len(ladder))
	}
	return [][]float64{ladder, {1, 0.15, 76, 0.4, 0.05, 0.3}}
}

// rangeTo gives an upper limit, and Integrate's default number of steps.
func rangeTo(upper float64) source {
	return func(scale int) [][]float64 { return [][]float64{{upper, float64(128 * scale)}} }
}
