package shortrate

import (
	"cmp"
	"context"
	"fmt"
	"hash/fnv"
	"math"
	"sync"

	"github.com/quantcell/quantcell/lib/internal/vector"
)

// SimulateBond estimates the price E[ exp(-∫ r dt) ] of 1 paid at sim.Horizon,
// as SimulatePrice does for a Bond.
//
//	must(shortrate.SimulateBond(ctx, model, shortrate.Simulation{Horizon: 1, Steps: 252, Paths: 100_000, Seed: 1}))
func SimulateBond(ctx context.Context, model Model, sim Simulation) (Estimate, error) {
	warnings, err := sim.settle()
	if err != nil {
		return Estimate{}, err
	}
	return simulatePrice(ctx, model, Bond{Maturity: sim.Horizon}, sim, warnings)
}

// SimulatePrice estimates a contract's price by Monte Carlo on all cores, in
// memory that does not grow with the paths. The horizon is the contract's expiry,
// so sim.Horizon may be left at 0. The bond's price at expiry comes from the
// closed form or the PDE.
//
// Paths come in antithetic pairs: number 2k is path k of Simulate, and 2k+1 has
// the opposite normal draws. The standard error is that of the pairs' means. The
// trapezoid rule gives ∫ r dt, and the result warns if its bias may rival that error.
//
//	must(shortrate.SimulatePrice(ctx, model, call, shortrate.Simulation{Paths: 100_000, Seed: 1}))
func SimulatePrice(ctx context.Context, model Model, contract Contract, sim Simulation) (Estimate, error) {
	return simulatePrice(ctx, model, contract, sim, nil)
}

func simulatePrice(ctx context.Context, model Model, contract Contract, sim Simulation, warnings []string) (Estimate, error) {
	t, err := termsOf(model, contract)
	switch {
	case err != nil:
		return Estimate{}, err
	case t.Expiry == 0:
		return Estimate{}, fmt.Errorf("shortrate: nothing to simulate, since the contract (%s) pays today; use Price", t.name)
	case sim.Horizon != 0 && sim.Horizon != t.Expiry:
		return Estimate{}, fmt.Errorf("shortrate: Horizon is %v, but the contract pays at %v; leave Horizon at 0", sim.Horizon, t.Expiry)
	}
	sim.Horizon = t.Expiry
	if _, err := sim.settle(); err != nil {
		return Estimate{}, err
	}
	bond, bondWarnings, err := bondFunction(ctx, model, t.Claim)
	if err != nil {
		return Estimate{}, err
	}
	mc := monteCarlo{model: model, claim: t.Claim, paysOne: t.isBond, bond: bond, sim: sim, r0: startRate(model)}
	if m, ok := model.(geometric); ok {
		growth := m.growth(sim.dt())
		mc.growth = &growth
	}
	e := Estimate{FirstPath: sim.FirstPath, Paths: sim.Paths, job: job{
		Contract: t.name, Model: describe(model), Steps: sim.Steps, Seed: fmt.Sprint(sim.Seed), Fingerprint: mc.fingerprint(),
		StepBias: stepBias(model, sim), Cautions: append(append(warnings, t.warnings(model)...), bondWarnings...),
	}}
	if e.tally, err = mc.run(ctx); err != nil {
		return Estimate{}, err
	}
	return e.concluded(), nil
}

// A geometric model multiplies its rate by a lognormal factor each step, for
// which there is a vector kernel.
type geometric interface {
	growth(dt float64) vector.Growth
}

type monteCarlo struct {
	model   Model
	growth  *vector.Growth // nil unless the model is geometric
	claim   Claim
	paysOne bool // the claim is a plain bond
	bond    func(r float64) float64
	sim     Simulation
	r0      float64
}

func (mc monteCarlo) run(ctx context.Context) (tally, error) {
	var total tally
	var mu sync.Mutex
	end := mc.sim.FirstPath + mc.sim.Paths
	err := mc.sim.inShares(ctx, mc.sim.FirstPath/2, (end+1)/2, func(ctx context.Context, s *share) error {
		var part tally
		var pairs vector.Pairs
		err := s.eachBatch(func(b batch) error {
			if err := mc.walk(ctx, s, b, &pairs); err != nil {
				return err
			}
			return mc.record(&part, b, &pairs)
		})
		mu.Lock()
		defer mu.Unlock()
		total.addPairs(part)
		total.Head, total.Tail = cmp.Or(total.Head, part.Head), cmp.Or(total.Tail, part.Tail)
		return err
	})
	return total, err
}

// walk leaves in p the last rate of each path, and the sum of its rates after the first.
func (mc monteCarlo) walk(ctx context.Context, s *share, b batch, p *vector.Pairs) error {
	*p = vector.Pairs{Value: [2]vector.Row{filled(mc.r0), filled(mc.r0)}}
	if mc.growth != nil {
		return s.eachChunk(ctx, b, func(_ int, draws []vector.Row) error {
			mc.growth.Apply(p, draws)
			return nil
		})
	}
	dt, mirror := mc.sim.dt(), b
	mirror.side = 1
	walkers := [2]walker{mc.model.walker(dt, b), mc.model.walker(dt, mirror)}
	return s.eachStep(ctx, b, func(step int, draws *vector.Row) error {
		for side, walk := range walkers {
			if err := walk(float64(step)*dt, draws, &p.Value[side]); err != nil {
				return err
			}
			for i := range draws {
				p.Sum[side][i] += p.Value[side][i]
				draws[i] = -draws[i]
			}
		}
		return nil
	})
}

// record adds the discounted payoffs of a walked batch to the tally.
func (mc monteCarlo) record(t *tally, b batch, p *vector.Pairs) error {
	values, dt := &p.Sum, mc.sim.dt()
	for side := range values {
		for i, last := range &p.Value[side] {
			values[side][i] = -dt * (p.Sum[side][i] + (mc.r0-last)/2)
		}
		vector.Exp(&values[side], &values[side])
		for i := range b.size {
			if !mc.paysOne {
				payoff, err := mc.claim.pay(mc.bond(p.Value[side][i]))
				if err != nil {
					return err
				}
				values[side][i] *= payoff
			}
			if !(math.Abs(values[side][i]) < maxPathValue) {
				return fmt.Errorf("%w (path %d)", errOverflow, 2*(b.first+i)+side)
			}
		}
	}
	totals := make([]float64, 0, vector.Lanes)
	for i := range b.size {
		switch path := 2 * (b.first + i); {
		case path < mc.sim.FirstPath:
			t.Head = new(values[1][i])
		case path+1 == mc.sim.FirstPath+mc.sim.Paths:
			t.Tail = new(values[0][i])
		default:
			totals = append(totals, values[0][i]+values[1][i])
		}
	}
	t.addTotals(totals...)
	return nil
}

// fingerprint tells jobs apart that are described alike. It knows a user's
// functions by a few of their values, rounded so that machines agree.
func (mc monteCarlo) fingerprint() string {
	hash := fnv.New64a()
	fmt.Fprint(hash, mc.model.parameters())
	for _, share := range []float64{0, 0.37, 1} {
		t, r := share*mc.sim.Horizon, mc.r0+share/100
		switch m := mc.model.(type) {
		case stepped:
			drift, vol, _ := m.diffusion().coefficients(t, r) // a failure matters only on a path
			fmt.Fprintf(hash, "%.9g %.9g %v ", drift, vol, m.diffusion().NonNegative)
		case discounter:
			rate, _ := mc.model.(distributed).moments(t)
			fmt.Fprintf(hash, "%.9g ", rate)
		}
	}
	for i := 1.0; i <= 20; i++ {
		fmt.Fprintf(hash, "%.9g ", mc.claim.Payoff(i/20))
	}
	return fmt.Sprintf("%016x", hash.Sum64())
}

// stepBias is a rough relative bias of a discount factor from taking steps: the
// error in ∫ r dt along the path without noise, and the variance between steps
// that the trapezoid rule leaves out.
func stepBias(model Model, sim Simulation) float64 {
	steps := min(sim.Steps, 256)
	change := math.Abs(quietIntegral(model, sim.Horizon, steps) - quietIntegral(model, sim.Horizon, 2*steps))
	ratio := float64(steps) / float64(sim.Steps)
	bias := change * 4 / 3 * ratio * ratio
	if _, ok := model.(stepped); ok {
		bias = change * 2 * ratio // of first order
	}
	noise := model.vol(0, startRate(model)) * sim.dt()
	if bias += noise * noise * sim.Horizon / 24; !finite(bias) {
		return 1
	}
	return bias
}

// quietIntegral applies the trapezoid rule to the expected rate, or to Euler's
// steps of a Diffusion's drift alone.
func quietIntegral(model Model, horizon float64, steps int) (integral float64) {
	dt, r := horizon/float64(steps), startRate(model)
	for step := range steps {
		integral += r * dt / 2
		switch m := model.(type) {
		case distributed:
			r, _ = m.moments(float64(step+1) * dt)
		case stepped:
			r += m.diffusion().Drift(float64(step)*dt, m.diffusion().admissible(r)) * dt
		}
		integral += r * dt / 2
	}
	return integral
}
