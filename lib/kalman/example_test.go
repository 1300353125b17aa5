package kalman_test

import (
	"context"
	"fmt"
	"log"

	"github.com/quantcell/quantcell/lib/dataset"
	"github.com/quantcell/quantcell/lib/kalman"
)

func ExampleRun() {
	level := kalman.Model{X0: []float64{1000}, P0: kalman.Diag(1e6), Q: kalman.Diag(1469.1), R: kalman.Diag(15099)}
	run := must(kalman.Run(context.Background(), level, kalman.Rows(dataset.Nile().Values), kalman.Options{}))
	fmt.Printf("level in 1970 %.2f, log-likelihood %.4f\n", run.State[99][0], run.LogLik)
	// Output: level in 1970 798.37, log-likelihood -640.3813
}

func ExampleSmooth() {
	level, flow := nile()
	smooth := must(kalman.Smooth(context.Background(), level, flow, kalman.Options{}))
	fmt.Printf("level in 1871 %.2f, variance %.2f\n", smooth.State[0][0], smooth.Cov[0][0][0])
	// Output: level in 1871 1111.22, variance 4015.99
}

func ExampleFitNoise() {
	guess := kalman.Model{X0: []float64{1000}, P0: kalman.Diag(1e6), Q: kalman.Diag(1), R: kalman.Diag(1)}
	fit := must(kalman.FitNoise(context.Background(), guess, kalman.Rows(dataset.Nile().Values), kalman.FitOptions{}))
	fmt.Printf("Q %.0f, R %.0f\n", fit.Model.Q[0][0], fit.Model.R[0][0])
	// Output: Q 1467, R 15101
}

func ExampleFilter() {
	f := must(kalman.New(kalman.Model{
		X0: []float64{1}, P0: kalman.Diag(1), Q: kalman.Diag(1), R: kalman.Diag(1),
		F:       [][]float64{{2}},
		Measure: func(z, x, u []float64) { z[0] = x[0] * x[0] },
	}, kalman.Options{}))
	if err := f.Predict(); err != nil {
		log.Fatal(err)
	}
	if err := f.Update(5); err != nil {
		log.Fatal(err)
	}
	step := must(f.Last())
	fmt.Printf("predicted %.0f, gain %.5f, updated %.5f\n", step.Predicted[0], step.Gain[0][0], step.State[0])
	// Output: predicted 2, gain 0.24691, updated 2.24691
}
