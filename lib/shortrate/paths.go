package shortrate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/quantcell/quantcell/internal/sysmem"
	"github.com/quantcell/quantcell/lib/internal/vector"
	"github.com/quantcell/quantcell/lib/report"
)

// Paths are simulated short rates.
type Paths struct {
	Times    []float64   // in years, from 0 to the horizon
	Rates    [][]float64 // Rates[i][k] is path FirstPath+i at Times[k]
	Warnings []string

	model string
}

// Simulate draws independent paths of the rate on all cores, in the units of the
// model's R0. RendlemanBartter, Vasicek and CIR are drawn from their exact
// transition laws, so the step adds no bias. The paths take 8 bytes a step, and
// a job that needs over half of the machine's memory is refused.
//
//	must(shortrate.Simulate(ctx, model, shortrate.Simulation{Horizon: 1, Steps: 252, Paths: 10_000, Seed: 1}))
func Simulate(ctx context.Context, model Model, sim Simulation) (Paths, error) {
	warnings, err := sim.settle()
	if err = cmp.Or(checkModel(model), err); err != nil {
		return Paths{}, err
	}
	what := fmt.Sprintf("%d paths of %d steps", sim.Paths, sim.Steps)
	if err := checkMemory(what, (float64(sim.Paths)+1)*(float64(sim.Steps)+4)); err != nil {
		return Paths{}, fmt.Errorf("%w; take fewer, or use SimulateBond or SimulatePrice, which keep no paths", err)
	}
	p := Paths{Rates: make([][]float64, sim.Paths), Warnings: warnings, model: describe(model)}
	r0, dt, length := startRate(model), sim.dt(), sim.Steps+1
	err = sim.inShares(ctx, sim.FirstPath, sim.FirstPath+sim.Paths, func(ctx context.Context, s *share) error {
		return s.eachBatch(func(b batch) error {
			paths, store := p.Rates[b.first-sim.FirstPath:][:b.size], make([]float64, b.size*length)
			for i := range paths {
				paths[i] = store[i*length : (i+1)*length : (i+1)*length]
				paths[i][0] = r0
			}
			walk, rates := model.walker(dt, b), filled(r0)
			return s.eachStep(ctx, b, func(step int, draws *vector.Row) error {
				if err := walk(float64(step)*dt, draws, &rates); err != nil {
					return err
				}
				for i, r := range rates[:b.size] {
					if !(math.Abs(r) <= math.MaxFloat64) {
						return fmt.Errorf("%w (path %d, step %d)", errOverflow, b.first+i, step+1)
					}
					store[i*length+step+1] = r
				}
				return nil
			})
		})
	})
	if err != nil {
		return Paths{}, err
	}
	p.Times = evenTimes(sim.Horizon, sim.Steps)
	return p, nil
}

// checkMemory refuses to hold more numbers than fit in half of the memory: a
// cell that is run again holds its old result while it makes the new one.
func checkMemory(what string, numbers float64) error {
	const gib = 1 << 30
	if need, total := 8*numbers, float64(sysmem.Total()); need > total/2 {
		return fmt.Errorf("shortrate: %s need %.1f GiB, which is too large for this machine's %.1f GiB of memory", what, need/gib, total/gib)
	}
	return nil
}

func evenTimes(horizon float64, steps int) []float64 {
	times := make([]float64, steps+1)
	for k := range times {
		times[k] = horizon * (float64(k) / float64(steps))
	}
	return times
}

// At returns every path's rate at Times[step], or nil if there is no such step.
func (p Paths) At(step int) []float64 {
	rates := make([]float64, len(p.Rates))
	for i, path := range p.Rates {
		if step < 0 || step >= len(path) {
			return nil
		}
		rates[i] = path[step]
	}
	return rates
}

// Fan returns the paths' mean and quantiles at every time. Bands gives the exact ones.
func (p Paths) Fan() Fan { return p.fan(len(p.Times)) }

// fan summarises the paths at up to count times.
func (p Paths) fan(count int) Fan {
	f := newFan(p.model)
	for _, step := range spread(len(p.Times), count) {
		rates := p.At(step)
		if len(rates) == 0 {
			continue
		}
		slices.Sort(rates)
		f.Times, f.Mean = append(f.Times, p.Times[step]), append(f.Mean, stat.Mean(rates, nil))
		for i, level := range f.Levels {
			f.Quantiles[i] = append(f.Quantiles[i], stat.Quantile(level, stat.Empirical, rates, nil))
		}
	}
	return f
}

// Report shows a table of quantiles, and a fan chart with the first few paths.
func (p Paths) Report() report.Report {
	const drawnPaths, fanPaths, fanTimes = 5, 20_000, 64
	table := p.fan(tableTimes).table(fmt.Sprintf("%d simulated paths of %d steps", len(p.Rates), max(0, len(p.Times)-1)))
	if len(p.Rates) > fanPaths {
		table.Notes = append(table.Notes, fmt.Sprintf("The chart's bands come from the first %d paths.", fanPaths))
		p.Rates = p.Rates[:fanPaths]
	}
	figure := p.fan(fanTimes).figure("Simulated short rate")
	for _, path := range p.Rates[:min(drawnPaths, len(p.Rates))] {
		figure.Layers = append(figure.Layers, report.Layer{Mark: report.Faint, X: p.Times, Y: path})
	}
	return report.Report{Warnings: p.Warnings, Tables: []report.Table{table}, Figures: []report.Figure{figure}}
}
