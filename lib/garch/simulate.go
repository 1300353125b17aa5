package garch

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/quantcell/quantcell/lib/internal/parallel"
)

// A Simulation says what to simulate. One seed gives the same paths on any
// number of cores.
type Simulation struct {
	Steps int // periods in each path; 0 means 1,000
	Paths int // 0 means 1
	Seed  uint64
	// Presample is the variance from which Simulate starts. With 0 it starts at
	// the long-run variance and drops 500 periods. Result.Simulate takes none.
	Presample float64
}

// Paths are simulated returns and their conditional variances, indexed by path
// and then by period.
type Paths struct {
	Returns, Variance [][]float64
	Warnings          []string
}

const (
	burnIn    = 500
	maxValues = 200_000_000
)

// Simulate draws paths of returns from a model, on all cores. A model with no
// long-run variance, such as EWMA, needs a Presample.
//
//	model := garch.Model{Omega: 0.01, Alpha: []float64{0.1}, Beta: []float64{0.85}}
//	must(garch.Simulate(ctx, model, garch.Simulation{Steps: 1000, Seed: 1}))
func Simulate(ctx context.Context, model Model, sim Simulation) (Paths, error) {
	model, err := model.checked()
	if err == nil {
		err = checkNonNegative(named{"Presample", sim.Presample})
	}
	if err != nil {
		return Paths{}, err
	}
	presample, burn := sim.Presample, 0
	if presample == 0 {
		vol := model.LongRunVol()
		if presample, burn = vol*vol, burnIn; !usable(presample) {
			return Paths{}, fmt.Errorf("garch: with a persistence of %.6g there is no long-run variance to start from; set Presample", model.Persistence())
		}
	}
	before := make([]float64, len(model.AR))
	if stationary(model.AR) {
		floats.AddConst(model.Mu/(1-floats.Sum(model.AR)), before)
	}
	return simulate(ctx, newHistory(&model, before, presample), sim, burn, model.givenWarnings())
}

// Simulate draws paths that go on from the last return, on all cores.
//
//	must(fit.Simulate(ctx, garch.Simulation{Steps: 20, Paths: 5000, Seed: 1}))
func (r Result) Simulate(ctx context.Context, sim Simulation) (Paths, error) {
	start, err := r.end()
	if err != nil {
		return Paths{}, err
	}
	if sim.Presample != 0 {
		return Paths{}, errors.New("garch: a Result's paths go on from its last return; leave Presample unset, or pass its Model to garch.Simulate")
	}
	return simulate(ctx, start, sim, 0, slices.Clone(r.Warnings))
}

func simulate(ctx context.Context, start history, sim Simulation, burn int, warnings []string) (Paths, error) {
	steps, paths := cmp.Or(sim.Steps, 1000), cmp.Or(sim.Paths, 1)
	if steps < 0 || paths < 0 || steps > maxValues/paths {
		return Paths{}, fmt.Errorf("garch: Steps and Paths must be positive, with a product of at most %d; got %d and %d", maxValues, steps, paths)
	}
	out := Paths{make([][]float64, paths), make([][]float64, paths), warnings}
	err := walk(ctx, start, paths, burn, steps, sim.Seed, func(path, t int, r, v float64) {
		if t == 0 {
			out.Returns[path], out.Variance[path] = make([]float64, steps), make([]float64, steps)
		}
		out.Returns[path][t], out.Variance[path][t] = r, v
	})
	if err != nil {
		return Paths{}, err
	}
	return out, nil
}

// walk simulates paths from start and visits every period after the first burn.
// Each batch of paths has a random stream of its own, and one worker.
func walk(ctx context.Context, start history, paths, burn, steps int, seed uint64, visit func(path, t int, r, v float64)) error {
	const batch, checkEvery = 64, 1024
	law := start.model.law()
	return parallel.Run(ctx, "Simulating", (paths+batch-1)/batch, func(ctx context.Context, job int) error {
		var key [32]byte
		binary.LittleEndian.PutUint64(key[:], seed)
		binary.LittleEndian.PutUint64(key[8:], uint64(job))
		rng := rand.New(rand.NewChaCha8(key))
		for path := job * batch; path < min((job+1)*batch, paths); path++ {
			h := start.clone()
			for t := -burn; t < steps; t++ {
				if t%checkEvery == 0 && ctx.Err() != nil {
					return ctx.Err()
				}
				v := h.variance()
				e := math.Sqrt(v) * law.Draw(rng)
				r := h.mean() + e
				if !usable(v) || !finite(r) {
					return fmt.Errorf("garch: the path at index %d reaches a variance of %v and a return of %v: the model is not stable", path, v, r)
				}
				if h.observe(r, e, v); t >= 0 {
					visit(path, t, r, v)
				}
			}
		}
		return nil
	})
}
