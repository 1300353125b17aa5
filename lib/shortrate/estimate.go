package shortrate

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/quantcell/quantcell/lib/report"
	"github.com/quantcell/quantcell/lib/shortrate/internal/exactsum"
)

// An Estimate is a Monte Carlo price from a range of paths. It keeps its sums
// without rounding, and so does its JSON, so that Merge can join ranges that
// other processes have run.
type Estimate struct {
	Value     float64 // the mean discounted payoff
	StdErr    float64 // of Value; NaN with fewer than two antithetic pairs
	FirstPath int
	Paths     int
	Warnings  []string

	job   job
	tally tally
}

// A job is what the ranges of one simulation have in common.
type job struct {
	Contract, Model string
	Steps           int
	Seed            string // text, since many JSON readers round a 64-bit integer
	Fingerprint     string
	StepBias        float64
	Cautions        []string `json:",omitempty"`
}

// A tally is the discounted payoffs of a range of paths.
type tally struct {
	Sum, Squares exactsum.Sum // of the totals of whole pairs
	// A range may begin with the second path of a pair, and end with the first.
	Head, Tail *float64 `json:",omitempty"`
}

// maxPathValue keeps a tally's sums far from overflow.
const maxPathValue = 1e100

func (t *tally) addTotals(totals ...float64) {
	t.Sum.Add(totals...)
	t.Squares.AddSquares(totals...)
}

func (t *tally) addPairs(other tally) {
	t.Sum.Add(other.Sum...)
	t.Squares.Add(other.Squares...)
}

// concluded works out the value, its error and the warnings from the tally.
func (e Estimate) concluded() Estimate {
	t := &e.tally
	t.Sum, t.Squares = t.Sum.Canonical(), t.Squares.Canonical()
	all, paired := slices.Clone(t.Sum), e.Paths
	for _, single := range []*float64{t.Head, t.Tail} {
		if single != nil {
			all, paired = append(all, *single), paired-1
		}
	}
	total := all.Rat()
	e.Value, _ = total.Quo(total, big.NewRat(int64(e.Paths), 1)).Float64()
	e.StdErr = math.NaN()
	if pairs := paired / 2; pairs >= 2 {
		sum := t.Sum.Rat()
		sum.Mul(sum, sum).Quo(sum, big.NewRat(int64(pairs), 1))
		deviations, _ := sum.Sub(t.Squares.Rat(), sum).Float64()
		e.StdErr = math.Sqrt(max(0, deviations)/float64(pairs-1)/float64(pairs)) / 2
	}
	e.Warnings = slices.Clone(e.job.Cautions)
	switch bias := e.job.StepBias * math.Abs(e.Value); {
	case paired < 30:
		e.Warnings = append(e.Warnings, fmt.Sprintf("%d paths are too few for a sound standard error", e.Paths))
	case e.Value == 0 && e.StdErr == 0:
		e.Warnings = append(e.Warnings, "no path paid anything, so the standard error says nothing; take more paths, or use Price")
	case bias > max(e.StdErr/2, 1e-12):
		e.Warnings = append(e.Warnings, fmt.Sprintf("%d steps leave a bias of roughly %.1e, which the standard error of %.1e does not cover; take more steps", e.job.Steps, bias, e.StdErr))
	}
	return e
}

// Merge joins estimates of one job over adjoining ranges of paths, given in any
// order. The result equals that of one run over the whole range: bit for bit on
// like machines, and to 1e-12 otherwise. Ranges that overlap, leave a gap or come
// from different jobs are an error.
//
//	a := must(shortrate.SimulateBond(ctx, model, shortrate.Simulation{Horizon: 1, Paths: 50_000}))
//	b := must(shortrate.SimulateBond(ctx, model, shortrate.Simulation{Horizon: 1, Paths: 50_000, FirstPath: 50_000}))
//	must(shortrate.Merge(a, b))
func Merge(parts ...Estimate) (Estimate, error) {
	if len(parts) == 0 {
		return Estimate{}, errors.New("shortrate: no estimates to merge")
	}
	for i, part := range parts {
		if !part.intact() {
			return Estimate{}, fmt.Errorf("shortrate: the estimate at index %d is not a whole result of a simulation", i)
		}
		if part.job.identity() != parts[0].job.identity() {
			return Estimate{}, fmt.Errorf("shortrate: the estimate at index %d is of another job (%s) than that at index 0 (%s)", i, part.job.identity(), parts[0].job.identity())
		}
	}
	parts = slices.SortedFunc(slices.Values(parts), func(a, b Estimate) int { return cmp.Compare(a.FirstPath, b.FirstPath) })
	merged := Estimate{FirstPath: parts[0].FirstPath, job: parts[0].job, tally: tally{Head: parts[0].tally.Head}}
	for _, part := range parts {
		switch next := merged.FirstPath + merged.Paths; {
		case part.FirstPath < next:
			return Estimate{}, fmt.Errorf("shortrate: the ranges overlap: path %d is in two estimates", part.FirstPath)
		case part.FirstPath > next:
			return Estimate{}, fmt.Errorf("shortrate: the ranges leave a gap: paths %d to %d are missing", next, part.FirstPath-1)
		}
		if merged.tally.Tail != nil {
			merged.tally.addTotals(*merged.tally.Tail + *part.tally.Head)
		}
		merged.tally.addPairs(part.tally)
		merged.tally.Tail = part.tally.Tail
		merged.Paths += part.Paths
	}
	return merged.concluded(), nil
}

func (j job) identity() string {
	return fmt.Sprintf("%s; %s; %d steps; seed %s; fingerprint %s", j.Contract, j.Model, j.Steps, j.Seed, j.Fingerprint)
}

// intact reports whether the estimate's range and its tally fit each other.
func (e Estimate) intact() bool {
	t := e.tally
	tooLarge := func(x float64) bool { return !(math.Abs(x) < 1e250) }
	return e.job.Fingerprint != "" && e.Paths > 0 && e.FirstPath >= 0 && t.Sum != nil && t.Squares != nil &&
		(t.Head != nil) == (e.FirstPath%2 == 1) && (t.Tail != nil) == ((e.FirstPath+e.Paths)%2 == 1) &&
		!slices.ContainsFunc(slices.Concat(t.Sum, t.Squares), tooLarge) && e.concluded().Value == e.Value
}

type estimateJSON struct {
	Value            float64
	StdErr           *float64 // null for NaN
	FirstPath, Paths int
	Warnings         []string
	Job              job
	Tally            tally
}

// MarshalJSON writes the estimate with all that Merge needs.
func (e Estimate) MarshalJSON() ([]byte, error) {
	wire := estimateJSON{e.Value, &e.StdErr, e.FirstPath, e.Paths, e.Warnings, e.job, e.tally}
	if math.IsNaN(e.StdErr) {
		wire.StdErr = nil
	}
	return json.Marshal(wire)
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (e *Estimate) UnmarshalJSON(data []byte) error {
	var wire estimateJSON
	if err := json.Unmarshal(data, &wire); err != nil {
		return fmt.Errorf("shortrate: reading an estimate: %w", err)
	}
	*e = Estimate{wire.Value, *cmp.Or(wire.StdErr, new(math.NaN())), wire.FirstPath, wire.Paths, wire.Warnings, wire.Job, wire.Tally}
	return nil
}

// Report shows the price with its standard error and 95% confidence interval.
func (e Estimate) Report() report.Report {
	table := report.Table{
		Title: e.job.Contract, Columns: []string{"Price", "Standard error", "95% from", "95% to", "Paths", "Steps"}, Digits: 8,
		Rows:  [][]any{{e.Value, fmt.Sprintf("%.2g", e.StdErr), e.Value - z95*e.StdErr, e.Value + z95*e.StdErr, e.Paths, e.job.Steps}},
		Notes: []string{e.job.Model, "Monte Carlo with antithetic paths, seed " + e.job.Seed},
	}
	return report.Report{Warnings: e.Warnings, Tables: []report.Table{table}}
}
