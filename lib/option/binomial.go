package option

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/quantcell/quantcell/lib/report"
)

// A Tree holds the settings of Binomial. The zero value works.
type Tree struct {
	Steps int // time steps to expiry; 0 means 1,000
}

// A Lattice is an option priced on a binomial tree.
type Lattice struct {
	Option Option
	Value  float64
	Delta  float64 // the shares that hedge the first step
	// ClosedForm is the exact price without early exercise, and Error is how
	// far this tree is from it on that same option: a guide to the error of Value.
	ClosedForm, Error float64
	// EarlyExercise is the part of Value that is due to early exercise.
	EarlyExercise float64

	Steps       int
	Up, Down    float64 // what one step multiplies the stock by
	Probability float64 // of a step up, under the pricing measure

	// Nodes[i][j] is the node after i steps, j of them up. It is kept for trees
	// of up to 100 steps.
	Nodes [][]Node
	// Boundary[i] is, for an American option, the stock price after i steps
	// that is nearest the strike among those where exercise is best; NaN if
	// there is none.
	Boundary []float64
	Warnings []string
}

// A Node is one state of a Lattice.
type Node struct {
	Spot     float64
	Value    float64 // of the option
	Exercise bool    // exercising here is worth more than holding on
}

const (
	maxTreeSteps = 1_000_000
	maxKeptSteps = 100
)

// Binomial prices an option on the Cox-Ross-Rubinstein tree, with dt = T/Steps
// in years:
//
//	u = e^(σ√dt),  d = 1/u,  p = (e^((r-q)·dt) - d) / (u - d)
//
// Each node is the discounted mean of the two after it or, for an American
// option, the value of exercising if that is more. The error falls as 1/Steps.
// Where the volatility is so low that p would leave (0, 1), u and d are both
// multiplied by e^((r-q)·dt). A Compound's tree ends at its outer expiry, in
// Black-Scholes values.
//
//	put := option.American{Kind: option.Put, Strike: 50, Expiry: 5.0 / 12}
//	must(option.Binomial(ctx, put, option.Market{Spot: 50, Rate: 0.1, Vol: 0.4}, option.Tree{Steps: 5}))
func Binomial(ctx context.Context, o Option, m Market, tree Tree) (Lattice, error) {
	t, exact, err := closedForm(o, m)
	if err != nil {
		return Lattice{}, err
	}
	if tree.Steps < 0 || tree.Steps > maxTreeSteps {
		return Lattice{}, fmt.Errorf("option: Steps is %d; it must be from 0 to %d", tree.Steps, maxTreeSteps)
	}
	l := Lattice{Option: o, ClosedForm: exact, Steps: cmp.Or(tree.Steps, 1000), Warnings: m.warnings()}
	if err := l.rollBack(ctx, t, m); err != nil {
		return Lattice{}, err
	}
	// With almost no spread the first step's two nodes coincide, so the hedge comes from a second tree.
	if l.Up-l.Down < 1e-9 {
		bumped, market := Lattice{Steps: l.Steps}, m
		market.Spot *= 1 + 1e-7
		if err := bumped.rollBack(ctx, t, market); err != nil {
			return Lattice{}, err
		}
		l.Delta = (bumped.Value - l.Value) / (market.Spot - m.Spot)
	}
	return l, nil
}

// setMoves sets Up, Down and Probability, and returns ln Up = drift + spread
// and ln Down = drift - spread.
func (l *Lattice) setMoves(m Market, dt float64) (drift, spread float64) {
	growth := (m.Rate - m.Dividend) * dt
	spread = m.Vol * math.Sqrt(dt)
	if math.Abs(growth) < spread {
		l.Probability = (math.Expm1(growth) - math.Expm1(-spread)) / (2 * math.Sinh(spread))
	} else {
		drift, l.Probability = growth, 1/(1+math.Exp(spread))
	}
	l.Up, l.Down = math.Exp(drift+spread), math.Exp(drift-spread)
	return drift, spread
}

// rollBack values the tree from its leaves to its root.
func (l *Lattice) rollBack(ctx context.Context, t terms, m Market) error {
	n := l.Steps
	dt := t.Expiry / float64(n)
	drift, spread := l.setMoves(m, dt)
	discount := math.Exp(-m.Rate * dt)
	up, down := discount*l.Probability, discount*(1-l.Probability)

	// The stock at node (i, j) is e^(i·drift)·ladder[n-i+2j]. Rungs that would
	// overflow are capped; Error shows if they mattered.
	ladder := make([]float64, 2*n+1)
	for k := range ladder {
		ladder[k] = m.Spot * math.Exp(max(-600, min(float64(k-n)*spread, 600)))
	}
	// values has early exercise if the option does; held never has.
	values, held := make([]float64, n+1), make([]float64, n+1)
	if n <= maxKeptSteps {
		l.Nodes = make([][]Node, n+1)
	}
	if t.early {
		l.Boundary = make([]float64, n+1)
	}
	for i := n; i >= 0; i-- {
		if err := ctx.Err(); err != nil {
			return err
		}
		if i%1024 == 0 && n > 4096 {
			report.Progress(ctx, "binomial tree", n-i, n)
		}
		trend, boundary := math.Exp(float64(i)*drift), math.NaN()
		for j := range i + 1 {
			node := Node{Spot: trend * ladder[n-i+2*j]}
			if i == n {
				node.Value = t.atExpiry(m, node.Spot)
				held[j], node.Exercise = node.Value, node.Value > 0
			} else {
				node.Value, held[j] = flush(down*values[j]+up*values[j+1]), flush(down*held[j]+up*held[j+1])
				// The margin keeps rounding from showing as exercise where the two are equal.
				if now := t.Kind.sign() * (node.Spot - t.Strike); t.early && now > node.Value {
					node.Value, node.Exercise = now, now-node.Value > 1e-13*(node.Spot+t.Strike)
				}
			}
			values[j] = node.Value
			if node.Exercise && (t.Kind == Put || math.IsNaN(boundary)) {
				boundary = node.Spot
			}
			if l.Nodes != nil {
				l.Nodes[i] = append(l.Nodes[i], node)
			}
		}
		if t.early {
			l.Boundary[i] = boundary
		}
		if i == 1 {
			l.Delta = (values[1] - values[0]) / (m.Spot * (l.Up - l.Down))
		}
	}
	l.Value, l.EarlyExercise, l.Error = values[0], values[0]-held[0], math.Abs(held[0]-l.ClosedForm)
	if l.Error > 0.05*l.ClosedForm && l.Error > 1e-4*m.Spot && n > maxKeptSteps {
		l.Warnings = append(l.Warnings, fmt.Sprintf("without early exercise this tree gives %.6g, but the closed form %.6g: it is too coarse for this option", held[0], l.ClosedForm))
	}
	_, err := checked(l.Value)
	return err
}

// flush rounds to zero before a value turns subnormal, which is slow on many processors.
func flush(x float64) float64 {
	if x < 1e-290 {
		return 0
	}
	return x
}
