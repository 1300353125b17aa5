package work

import (
	"context"
	"runtime"
	"time"
)

// A Func does a job once and returns its answer.
type Func = func(ctx context.Context, in [][]float64) ([]float64, error)

// A Sample is the cost of one call, as the mean of several, and its answer.
type Sample struct {
	Seconds     float64
	Allocations float64
	Answer      []float64
}

// Repeat times so many calls of job.
func Repeat(ctx context.Context, job Func, in [][]float64, calls int) (Sample, error) {
	var before, after runtime.MemStats
	var answer []float64
	var err error
	runtime.ReadMemStats(&before)
	start := time.Now()
	for i := 0; i < calls && err == nil; i++ {
		answer, err = job(ctx, in)
	}
	seconds := time.Since(start).Seconds()
	runtime.ReadMemStats(&after)
	return Sample{seconds / float64(calls), float64(after.Mallocs-before.Mallocs) / float64(calls), answer}, err
}
