package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/quantcell/quantcell/internal/bench/work"
)

// A pace says how long to measure.
type pace struct {
	rounds     int           // samples of each entrant
	slowRounds int           // the same, if one call takes over a second
	sample     time.Duration // the least length of a sample
	rest       time.Duration // between samples, for a peer's spinning threads to go to sleep
	quick      bool
}

// An entrant is one way to do a job.
type entrant struct {
	name string
	run  func(calls int) (work.Sample, error)
}

// race warms the entrants up, samples them in turn, and returns each one's
// median sample. Every answer must agree with the first entrant's first.
func (p pace) race(agree agreement, entrants ...entrant) ([]work.Sample, error) {
	var reference *work.Sample
	take := func(e entrant, calls int) (work.Sample, error) {
		time.Sleep(p.rest)
		sample, err := e.run(calls)
		if err != nil {
			return sample, fmt.Errorf("%s: %w", e.name, err)
		}
		if reference == nil {
			reference = &sample
		}
		if err := agree.check(reference.Answer, sample.Answer); err != nil {
			return sample, fmt.Errorf("%s and %s disagree: %w", entrants[0].name, e.name, err)
		}
		return sample, nil
	}
	calls, rounds := make([]int, len(entrants)), make([]int, len(entrants))
	for i, e := range entrants {
		// The first call may compile, so it says nothing of the speed.
		sample, err := take(e, 1)
		for calls[i] = 1; err == nil; calls[i] *= 4 {
			if sample, err = take(e, calls[i]); float64(calls[i])*sample.Seconds >= p.sample.Seconds()/4 {
				break
			}
		}
		if err != nil {
			return nil, err
		}
		calls[i], rounds[i] = max(1, int(math.Ceil(p.sample.Seconds()/sample.Seconds))), p.rounds
		if sample.Seconds > 1 {
			rounds[i] = p.slowRounds
		}
	}
	samples := make([][]work.Sample, len(entrants))
	for round := range p.rounds {
		for i, e := range entrants {
			// A slow entrant's few samples are spread over the rounds.
			if round*rounds[i] < len(samples[i])*p.rounds-p.rounds/2 || len(samples[i]) == rounds[i] {
				continue
			}
			sample, err := take(e, calls[i])
			if err != nil {
				return nil, err
			}
			samples[i] = append(samples[i], sample)
		}
	}
	medians := make([]work.Sample, len(entrants))
	for i, each := range samples {
		medians[i] = medianBy(each, func(s work.Sample) float64 { return s.Seconds })
	}
	return medians, nil
}

// medianBy returns the middle one of an odd number of items.
func medianBy[T any](items []T, key func(T) float64) T {
	return slices.SortedFunc(slices.Values(items), func(a, b T) int { return cmp.Compare(key(a), key(b)) })[len(items)/2]
}

// median returns the median of so many measurements.
func median(count int, measure func() (float64, error)) (float64, error) {
	values := make([]float64, count)
	for i := range values {
		var err error
		if values[i], err = measure(); err != nil {
			return 0, err
		}
	}
	return medianBy(values, func(v float64) float64 { return v }), nil
}
