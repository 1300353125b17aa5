package shortrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/quantcell/quantcell/lib/internal/parallel"
	"github.com/quantcell/quantcell/lib/internal/vector"
)

// A Simulation says which paths to draw. A path depends on the Seed and on its
// own number alone, so the cores and the other paths make no difference to it.
type Simulation struct {
	Horizon float64 // in years; 0 means 1, with a warning
	Steps   int     // equal steps over the horizon; 0 means 252 a year, and at least 50
	Paths   int     // 0 means 10,000
	Seed    uint64
	// FirstPath is the number of the first path. It lets a job be split into
	// ranges that run apart; Merge joins their estimates.
	FirstPath int
}

var errOverflow = errors.New("shortrate: a simulated value is out of range; check the model's units, and for a Diffusion take more steps")

// settle checks the settings and fills in the defaults.
func (s *Simulation) settle() (warnings []string, err error) {
	err = cmp.Or(checkNonNegative("Horizon", s.Horizon), checkNonNegative("Steps", float64(s.Steps)),
		checkNonNegative("Paths", float64(s.Paths)), checkNonNegative("FirstPath", float64(s.FirstPath)))
	if err != nil {
		return nil, err
	}
	if s.Horizon == 0 {
		s.Horizon, warnings = 1, []string{"Horizon is not set, so it is one year"}
	}
	s.Paths = cmp.Or(s.Paths, 10_000)
	steps := cmp.Or(float64(s.Steps), max(50, math.Round(252*s.Horizon)))
	const most = min(1<<53, math.MaxInt/2)
	if steps > most || float64(s.FirstPath)+float64(s.Paths) > most {
		return nil, fmt.Errorf("shortrate: the simulation is too large: %g steps, and %d paths from number %d", steps, s.Paths, s.FirstPath)
	}
	s.Steps = int(steps)
	return warnings, nil
}

func (s Simulation) dt() float64 { return s.Horizon / float64(s.Steps) }

// A batch is up to vector.Lanes consecutive random streams of a seed.
type batch struct {
	seed        uint64
	first, size int
	side        int // 1 for the mirror images of the streams' paths, else 0
}

// A share is the batches that one worker takes at a time, with their workspace.
type share struct {
	draws      [64]vector.Row // first, so that no vector straddles two cache lines
	streams    vector.Streams
	sim        Simulation
	first, end int // streams
}

// inShares divides streams first to end-1 among the cores.
func (s Simulation) inShares(ctx context.Context, first, end int, run func(context.Context, *share) error) error {
	size := vector.Lanes * max(1, min(64, (end-first)/(64*vector.Lanes)))
	spare := sync.Pool{New: func() any { return &share{sim: s} }}
	return parallel.Run(ctx, "Simulating", (end-first+size-1)/size, func(ctx context.Context, i int) error {
		taken := spare.Get().(*share)
		defer spare.Put(taken)
		taken.first, taken.end = first+i*size, min(end, first+(i+1)*size)
		return run(ctx, taken)
	})
}

func (s *share) eachBatch(run func(batch) error) error {
	for first := s.first; first < s.end; first += vector.Lanes {
		if err := run(batch{seed: s.sim.Seed, first: first, size: min(vector.Lanes, s.end-first)}); err != nil {
			return err
		}
	}
	return nil
}

// eachChunk passes the batch's normal draws to use, a row for each step from step on.
func (s *share) eachChunk(ctx context.Context, b batch, use func(step int, draws []vector.Row) error) error {
	s.streams.Seed(b.seed, uint64(b.first))
	for step := 0; step < s.sim.Steps; step += len(s.draws) {
		n := min(len(s.draws), s.sim.Steps-step)
		s.streams.Normals(s.draws[:n+n%2])
		if err := cmp.Or(use(step, s.draws[:n]), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// eachStep passes the batch's normal draws to use, one step at a time.
func (s *share) eachStep(ctx context.Context, b batch, use func(step int, draws *vector.Row) error) error {
	return s.eachChunk(ctx, b, func(step int, draws []vector.Row) error {
		for i := range draws {
			if err := use(step+i, &draws[i]); err != nil {
				return err
			}
			if err := ctx.Err(); err != nil { // a user's functions may be slow
				return err
			}
		}
		return nil
	})
}

func filled(x float64) (row vector.Row) {
	for i := range row {
		row[i] = x
	}
	return row
}
