package option

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/quantcell/quantcell/lib/internal/shape"
	"github.com/quantcell/quantcell/lib/report"
)

// Report shows the price and each Greek with its meaning.
func (g Greeks) Report() report.Report {
	return report.Report{Warnings: g.Warnings, Tables: []report.Table{{
		Title:   "Price and Greeks",
		Columns: []string{"Quantity", "Value", "Meaning"},
		Rows: [][]any{
			{"Price", g.Price, nil},
			{"Delta", g.Delta, "change in price per unit of spot"},
			{"Gamma", g.Gamma, "change in delta per unit of spot"},
			{"Vega", g.Vega, "per 1.00 of annual volatility"},
			{"Theta", g.Theta, "per year that passes"},
			{"Rho", g.Rho, "per 1.00 of the rate"},
			{"DividendRho", g.DividendRho, "per 1.00 of the dividend yield"},
		},
		Digits: 10,
	}}}
}

// Report shows the two bounds.
func (b Bounds) Report() report.Report {
	return report.Table{Title: "No-arbitrage bounds", Columns: []string{"Lower", "Upper"}, Rows: [][]any{{b.Lower, b.Upper}}, Digits: 10}.Report()
}

// Report shows the estimate beside the closed form, and how it converged.
func (e Estimate) Report() report.Report {
	r := report.Report{Warnings: e.Warnings, Tables: []report.Table{{
		Title:   fmt.Sprintf("Monte Carlo: %v", e.Option),
		Columns: []string{"Value", "Standard error", "Closed form", "Paths"},
		Rows:    [][]any{{e.Value, e.StdErr, e.ClosedForm, e.Paths}},
	}}}
	if len(e.running) < 2 {
		return r
	}
	var paths, mean, low, high []float64
	for _, t := range e.running {
		paths, mean = append(paths, 2*float64(t.count)), append(mean, t.mean)
		low, high = append(low, t.mean-1.96*t.stdErr()), append(high, t.mean+1.96*t.stdErr())
	}
	r.Figures = []report.Figure{{Title: "Convergence", XLabel: "Paths", YLabel: "Price", Layers: []report.Layer{
		{Mark: report.Band, Name: "95% interval", X: paths, Y: low, Upper: high},
		{Mark: report.Line, Name: "estimate", X: paths, Y: mean},
		level(report.Dashed, "closed form", e.ClosedForm, paths),
	}}}
	return r
}

// level is a horizontal line across the range of x.
func level(mark report.Mark, name string, y float64, x []float64) report.Layer {
	return report.Layer{Mark: mark, Name: name, X: []float64{x[0], x[len(x)-1]}, Y: []float64{y, y}}
}

// Trees up to these sizes are drawn, and have their nodes labelled.
const (
	maxDrawnSteps    = 30
	maxLabelledSteps = 8
)

// Report shows the price, and draws a small tree itself or else the early
// exercise boundary.
func (l Lattice) Report() report.Report {
	if l.Option == nil {
		return report.Report{}
	}
	if err := l.checkShape(); err != nil {
		return shape.Refusal(err)
	}
	t := l.Option.terms()
	table := report.Table{
		Title:   fmt.Sprintf("Binomial tree: %v", l.Option),
		Columns: []string{"Value", "Delta", "Closed form", "Tree error"},
		Rows:    [][]any{{l.Value, l.Delta, l.ClosedForm, l.Error}},
		Notes:   []string{fmt.Sprintf("%d steps, with u = %.6g, d = %.6g and p = %.6g.", l.Steps, l.Up, l.Down, l.Probability)},
	}
	if t.early {
		table.Columns = []string{"Value", "Delta", "European", "Tree error", "Early exercise"}
		table.Rows[0] = append(table.Rows[0], l.EarlyExercise)
		table.Notes = append(table.Notes, "The tree error is that of the European option on the same tree.")
	}
	r := report.Report{Warnings: l.Warnings, Tables: []report.Table{table}}
	dt := t.Expiry / float64(l.Steps)
	switch {
	case len(l.Nodes) > 0 && l.Steps <= maxDrawnSteps:
		r.Figures = []report.Figure{l.treeFigure(dt)}
	case l.EarlyExercise > 0 && slices.ContainsFunc(l.Boundary[:l.Steps], finite):
		r.Figures = []report.Figure{l.boundaryFigure(dt, t.Strike)}
	}
	return r
}

func (l Lattice) checkShape() error {
	for i, nodes := range l.Nodes {
		if err := shape.Vector(fmt.Sprintf("Nodes[%d]", i), nodes, i+1); err != nil {
			return err
		}
	}
	if l.EarlyExercise > 0 {
		return shape.Vector("Boundary", l.Boundary, l.Steps+1)
	}
	return nil
}

func (l Lattice) treeFigure(dt float64) report.Figure {
	edges := report.Layer{Mark: report.Faint}
	hold, exercise := report.Layer{Mark: report.Points, Name: "hold"}, report.Layer{Mark: report.Points, Name: "exercise"}
	title := "The tree"
	for i, nodes := range l.Nodes {
		time := float64(i) * dt
		for j, node := range nodes {
			if i+1 < len(l.Nodes) {
				edges.X = append(edges.X, time+dt, time, time+dt, math.NaN())
				edges.Y = append(edges.Y, l.Nodes[i+1][j].Spot, node.Spot, l.Nodes[i+1][j+1].Spot, math.NaN())
			}
			points := &hold
			if node.Exercise {
				points = &exercise
			}
			points.X, points.Y = append(points.X, time), append(points.Y, node.Spot)
			if l.Steps <= maxLabelledSteps {
				title = "The tree, with the option's value at each node"
				points.Labels = append(points.Labels, fmt.Sprintf("%.4g", node.Value))
			}
		}
	}
	layers := slices.DeleteFunc([]report.Layer{edges, hold, exercise}, func(layer report.Layer) bool { return layer.X == nil })
	return report.Figure{Title: title, XLabel: "Years", YLabel: "Stock price", LogY: l.Steps > maxLabelledSteps, Layers: layers}
}

// boundaryFigure draws every other step, since the nodes of odd and even steps interleave.
func (l Lattice) boundaryFigure(dt, strike float64) report.Figure {
	boundary := report.Layer{Mark: report.Line, Name: "exercise boundary"}
	for i := (l.Steps - 1) % 2; i < l.Steps; i += 2 {
		boundary.X, boundary.Y = append(boundary.X, float64(i)*dt), append(boundary.Y, l.Boundary[i])
	}
	return report.Figure{Title: "Where early exercise begins", XLabel: "Years", YLabel: "Stock price", Layers: []report.Layer{
		boundary, level(report.Dashed, "strike", strike, boundary.X),
	}}
}

// Report lists the positions and draws their payoff and profit.
func (d Diagram) Report() report.Report {
	if len(d.Positions) == 0 || len(d.Prices) == 0 {
		return report.Report{}
	}
	if err := cmp.Or(shape.Vector("Payoff", d.Payoff, len(d.Prices)), shape.Vector("Profit", d.Profit, len(d.Prices))); err != nil {
		return shape.Refusal(err)
	}
	table := report.Table{Title: "Positions", Columns: []string{"Side", "Quantity", "Option", "Premium"}}
	figure := report.Figure{Title: "Outcome at expiry", XLabel: "Stock price at expiry", YLabel: "Amount", Layers: []report.Layer{
		level(report.Faint, "", 0, d.Prices),
		{Mark: report.Line, Name: "profit", X: d.Prices, Y: d.Profit},
		{Mark: report.Dashed, Name: "payoff", X: d.Prices, Y: d.Payoff},
	}}
	for _, p := range d.Positions {
		side, name := "long", p.Option.String()
		if p.Quantity < 0 {
			side = "short"
		}
		if t := p.Option.terms(); t.isStock() {
			name = "stock"
		} else if t.underlying != nil {
			figure.XLabel = "Price of the underlying option at the outer expiry"
		}
		table.Rows = append(table.Rows, []any{side, math.Abs(p.Quantity), name, p.Premium})
	}
	breakEven := report.Layer{Mark: report.Points, Name: "break-even", X: d.BreakEven, Y: make([]float64, len(d.BreakEven))}
	for _, price := range d.BreakEven {
		breakEven.Labels = append(breakEven.Labels, fmt.Sprintf("%.6g", price))
	}
	if len(d.BreakEven) > 0 {
		figure.Layers = append(figure.Layers, breakEven)
	}
	outcome := report.Table{
		Title:   "Outcome at expiry",
		Columns: []string{"Cost", "Greatest profit", "Greatest loss", "Break-even"},
		Rows:    [][]any{{d.Cost, amount(d.MaxProfit), amount(d.MaxLoss), cmp.Or(strings.Join(breakEven.Labels, ", "), "none")}},
	}
	return report.Report{Tables: []report.Table{table, outcome}, Figures: []report.Figure{figure}}
}

func amount(x float64) any {
	if math.IsInf(x, 1) {
		return "unlimited"
	}
	return x
}
