package shortrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/quantcell/quantcell/lib/report"
)

// A Lattice is the recombining binomial tree of a RendlemanBartter rate. In
// each step of Dt years the rate is multiplied by Up, with probability Prob, or
// else by Down:
//
//	u = e^(σ·√dt)    d = 1/u    p = (e^(α·dt) - d)/(u - d)
type Lattice struct {
	R0, Up, Down, Prob, Dt float64
	Steps                  int
}

// NewLattice returns the model's lattice of equal steps over horizon years. To
// price on a lattice, call Price with the method Binomial.
//
//	must(shortrate.NewLattice(model, 1, 6))
func NewLattice(model RendlemanBartter, horizon float64, steps int) (Lattice, error) {
	if err := cmp.Or(checkModel(model), checkPositive("the horizon", horizon), checkPositive("the number of steps", float64(steps))); err != nil {
		return Lattice{}, err
	}
	return model.lattice(horizon/float64(steps), steps)
}

type latticed interface {
	lattice(dt float64, steps int) (Lattice, error)
}

func (m RendlemanBartter) lattice(dt float64, steps int) (Lattice, error) {
	if m.Sigma == 0 {
		return Lattice{}, errors.New("shortrate: a lattice needs a positive Sigma")
	}
	move := m.Sigma * math.Sqrt(dt)
	p := (math.Expm1(m.Alpha*dt) - math.Expm1(-move)) / (2 * math.Sinh(move))
	if !(p >= 0 && p <= 1) {
		return Lattice{}, fmt.Errorf("shortrate: the lattice's probability is %.4g with a step of %.4g years; take more steps, each under (σ/α)² = %.4g years",
			p, dt, squared(m.Sigma/m.Alpha))
	}
	return Lattice{R0: m.R0, Up: math.Exp(move), Down: math.Exp(-move), Prob: p, Dt: dt, Steps: steps}, nil
}

// Rate returns the rate after step steps of which ups went up, or NaN if the
// lattice has no such node.
func (l Lattice) Rate(step, ups int) float64 {
	if ups < 0 || ups > step || step > l.Steps {
		return math.NaN()
	}
	return l.R0 * math.Pow(l.Up, float64(2*ups-step))
}

// Report shows the lattice's parameters, and draws its first steps.
func (l Lattice) Report() report.Report {
	drawn := min(l.Steps, 8)
	edges, nodes := report.Layer{Mark: report.Faint}, report.Layer{Mark: report.Points}
	for step := range drawn + 1 {
		for ups := range step + 1 {
			t, r := float64(step)*l.Dt, l.Rate(step, ups)
			nodes.X, nodes.Y, nodes.Labels = append(nodes.X, t), append(nodes.Y, r), append(nodes.Labels, fmt.Sprintf("%.4g", r))
			if step < drawn {
				edges.X = append(edges.X, t+l.Dt, t, t+l.Dt, math.NaN())
				edges.Y = append(edges.Y, r*l.Up, r, r*l.Down, math.NaN())
			}
		}
	}
	title := "Rendleman-Bartter lattice"
	table := report.Table{Title: title, Columns: []string{"Steps", "dt", "u", "d", "p"}, Rows: [][]any{{l.Steps, l.Dt, l.Up, l.Down, l.Prob}}}
	if drawn < l.Steps {
		title += fmt.Sprintf(", first %d steps", drawn)
	}
	return report.Report{Tables: []report.Table{table}, Figures: []report.Figure{rateFigure(title, edges, nodes)}}
}

const maxLatticeSteps = 200_000

// priceOnLattice puts the expiry on a step. The error falls as 1/steps, and swings
// between odd and even counts, so two lattices of twice the steps estimate it.
func priceOnLattice(ctx context.Context, m latticed, c Claim, steps int) (value, errorBound float64, err error) {
	if c.Maturity == 0 {
		value, err = c.pay(1)
		return value, 0, err
	}
	span := cmp.Or(c.Expiry, c.Maturity)
	share := span / c.Maturity
	if steps == 0 {
		steps = int(max(1000, min(50/share, 10_000)))
	}
	n := max(1, math.Round(float64(steps)*share))
	if n/share > maxLatticeSteps {
		return 0, 0, fmt.Errorf("shortrate: the lattice would have %.0f steps, and the limit is %d; use the PDE", n/share, maxLatticeSteps)
	}
	var values [3]float64
	for i, count := range []float64{n, 2 * n, 2*n + 1} {
		if values[i], err = rollBack(ctx, m, c, span/count); err != nil {
			return 0, 0, err
		}
		report.Progress(ctx, "Pricing on the lattice", i+1, len(values))
	}
	return values[0], 2 * max(math.Abs(values[1]-values[0]), math.Abs(values[2]-values[0])), nil
}

// rollBack discounts each step at the rate of the node where it starts. The last
// step is cut short if the maturity falls within it.
func rollBack(ctx context.Context, m latticed, c Claim, dt float64) (float64, error) {
	steps, expiryStep := int(math.Ceil(c.Maturity/dt-1e-9)), int(math.Round(c.Expiry/dt))
	l, err := m.lattice(dt, steps)
	if err != nil {
		return 0, err
	}
	discounts := make([]float64, 2*steps+1) // by ups less downs, plus steps
	for i := range discounts {
		discounts[i] = math.Exp(-l.R0 * math.Pow(l.Up, float64(i-steps)) * dt)
	}
	values := make([]float64, steps+1)
	for step := steps; step >= 0; step-- {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		switch step {
		case steps:
			for ups := range values {
				values[ups] = 1
			}
		case steps - 1:
			for ups := range step + 1 {
				values[ups] = math.Exp(-l.Rate(step, ups)*(c.Maturity-float64(step)*dt)) * (values[ups] + l.Prob*(values[ups+1]-values[ups]))
			}
		default:
			for ups := range step + 1 {
				values[ups] = discounts[steps+2*ups-step] * (values[ups] + l.Prob*(values[ups+1]-values[ups]))
			}
		}
		for ups := 0; step == expiryStep && ups <= step; ups++ {
			if values[ups], err = c.pay(values[ups]); err != nil {
				return 0, err
			}
		}
	}
	return values[0], nil
}
