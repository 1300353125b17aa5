package option

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/quantcell/quantcell/lib/internal/parallel"
	"github.com/quantcell/quantcell/lib/internal/vector"
)

// A Simulation holds the settings of MonteCarlo. The zero value works.
type Simulation struct {
	Paths int    // rounded up to an even number; 0 means 100,000
	Seed  uint64 // one seed gives one result, whatever the number of cores
}

// An Estimate is an option priced by simulation.
type Estimate struct {
	Option     Option
	Value      float64
	StdErr     float64
	Paths      int
	ClosedForm float64 // the exact price, for comparison
	Warnings   []string

	running []tally // the estimate as the paths accumulate
}

const (
	// The pairs of paths are cut into at most maxBatches batches, each with its
	// own random stream, so that memory does not grow with the paths.
	maxBatches    = 256
	minBatchPairs = 256

	// fewPayoffs is the number of paying pairs below which a standard error means little.
	fewPayoffs = 30
)

// MonteCarlo prices a European or a Compound as the mean discounted payoff over
// antithetic pairs of exact draws of the stock at expiry T, in years:
//
//	S(T) = S·exp((r - q - σ²/2)·T ± σ√T·Z)
//
// StdErr is the standard deviation of a pair's mean over √pairs. A Compound's
// payoff holds the Black-Scholes value of its underlying option.
//
//	call := option.European{Kind: option.Call, Strike: 76, Expiry: 0.4}
//	must(option.MonteCarlo(ctx, call, option.Market{Spot: 83, Rate: 0.05, Vol: 0.3}, option.Simulation{Seed: 1}))
func MonteCarlo(ctx context.Context, o Option, m Market, sim Simulation) (Estimate, error) {
	t, exact, err := closedForm(o, m)
	switch {
	case err != nil:
		return Estimate{}, err
	case t.early:
		return Estimate{}, errors.New("option: MonteCarlo cannot price early exercise; use Binomial for an American option")
	case sim.Paths != 0 && sim.Paths < 4:
		return Estimate{}, fmt.Errorf("option: Paths is %d; a standard error needs at least 4", sim.Paths)
	}
	pairs := (cmp.Or(sim.Paths, 100_000)-1)/2 + 1
	batches := make([]tally, max(1, min(pairs/minBatchPairs, maxBatches)))
	err = parallel.Run(ctx, "option paths", len(batches), func(ctx context.Context, i int) (err error) {
		size := pairs / len(batches)
		if i < pairs%len(batches) {
			size++
		}
		batches[i], err = t.simulate(ctx, m, size, rand.New(rand.NewPCG(vector.Key(sim.Seed, uint64(i)))))
		return err
	})
	if err != nil {
		return Estimate{}, err
	}
	for i := 1; i < len(batches); i++ {
		batches[i].merge(batches[i-1])
	}
	all := batches[len(batches)-1]
	if !finite(all.mean + all.stdErr()) {
		return Estimate{}, errOverflow
	}
	e := Estimate{Option: o, Value: all.mean, StdErr: all.stdErr(), Paths: 2 * pairs, ClosedForm: exact, Warnings: m.warnings(), running: batches}
	miss := math.Abs(e.Value - exact)
	switch {
	case all.paying < fewPayoffs && m.Vol*t.Expiry > 0 && exact > 0:
		e.Warnings = append(e.Warnings, fmt.Sprintf("only %d of %d pairs of paths pay anything, so the value and its standard error are unreliable", all.paying, pairs))
	case miss > 5*e.StdErr+1e-12*(m.Spot+t.Strike):
		e.Warnings = append(e.Warnings, fmt.Sprintf("the estimate is over 5 standard errors from the closed form %.6g: the value lies in outcomes too rare for so few paths", exact))
	}
	return e, nil
}

func (t terms) simulate(ctx context.Context, m Market, pairs int, random *rand.Rand) (tally, error) {
	spread := m.Vol * math.Sqrt(t.Expiry)
	median := m.Spot * math.Exp((m.Rate-m.Dividend)*t.Expiry-spread*spread/2)
	discount := math.Exp(-m.Rate * t.Expiry)
	var sum tally
	for i := range pairs {
		if i%4096 == 0 && ctx.Err() != nil {
			return sum, ctx.Err()
		}
		shock := math.Exp(spread * random.NormFloat64())
		sum.add(discount * (t.atExpiry(m, median*shock) + t.atExpiry(m, median/shock)) / 2)
	}
	return sum, nil
}

// A tally is a running mean and sum of squared deviations (Welford, Chan).
type tally struct {
	count, paying int
	mean, squares float64
}

func (t *tally) add(x float64) {
	t.count++
	if x > 0 {
		t.paying++
	}
	deviation := x - t.mean
	t.mean += deviation / float64(t.count)
	t.squares += deviation * (x - t.mean)
}

func (t *tally) merge(other tally) {
	share, gap := float64(other.count)/float64(t.count+other.count), other.mean-t.mean
	t.squares += other.squares + gap*gap*share*float64(t.count)
	t.mean += gap * share
	t.count += other.count
	t.paying += other.paying
}

func (t tally) stdErr() float64 {
	n := float64(t.count)
	return math.Sqrt(t.squares / (n - 1) / n)
}
