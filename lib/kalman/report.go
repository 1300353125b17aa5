package kalman

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/quantcell/quantcell/lib/internal/shape"
	"github.com/quantcell/quantcell/lib/report"
)

// maxFigures is the number of states that a report draws.
const maxFigures = 4

// Report shows the run's fit and last state, and draws the first four states
// with bands of two standard errors.
func (r Result) Report() report.Report {
	if r.steps() == 0 {
		return report.Report{}
	}
	last := r.record(r.steps() - 1)
	return report.Report{
		Warnings: r.Warnings,
		Tables:   []report.Table{r.summary("filter"), stateTable("Last state", last.state, last.posterior.matrix())},
		Figures:  r.figures("Filtered", r.Path),
	}
}

// Report shows the fit and the first state, and draws the first four states
// with bands of two standard errors.
func (s Smoothed) Report() report.Report {
	if len(s.State) == 0 || s.Filtered.steps() == 0 {
		return report.Report{}
	}
	if err := cmp.Or(s.checkShape(), shape.Vector("State", s.State, s.Filtered.steps())); err != nil {
		return shape.Refusal(err)
	}
	figures := s.Filtered.figures("Smoothed", s.Path)
	for i := range figures {
		filtered, _ := s.Filtered.Path(i) // there is a figure only for a state
		figures[i].Layers = append(figures[i].Layers, report.Layer{Mark: report.Dashed, Name: "Filtered", X: indexes(len(filtered.Value)), Y: filtered.Value})
	}
	return report.Report{
		Warnings: s.Warnings,
		Tables:   []report.Table{s.Filtered.summary("smoother"), stateTable("First smoothed state", s.State[0], s.Cov[0])},
		Figures:  figures,
	}
}

func (r Result) summary(kind string) report.Table {
	return report.Table{
		Title:   fmt.Sprintf("Kalman %s (%s)", kind, r.name),
		Columns: []string{"Steps", "Measurements", "Missing", "Log-likelihood", "Mean squared innovation"},
		Rows:    [][]any{{r.steps(), r.observed, r.steps()*r.m - r.observed, r.LogLik, cell(r.surprise / float64(r.observed))}},
		Notes:   []string{"The innovations are standardised: their mean square is near 1 if the model fits."},
	}
}

func (r Result) figures(name string, pathOf func(i int) (Path, error)) []report.Figure {
	var figures []report.Figure
	for i := range min(r.n, maxFigures) {
		path, _ := pathOf(i) // i is a state
		figure := path.figure(name)
		figure.Title, figure.YLabel = fmt.Sprintf("%s state x[%d]", name, i), fmt.Sprintf("x[%d]", i)
		if z := r.directMeasurements(i); z != nil {
			figure.Layers = slices.Insert(figure.Layers, 1, report.Layer{Mark: report.Points, Name: "Measured", X: indexes(len(z)), Y: z})
		}
		figures = append(figures, figure)
	}
	return figures
}

// directMeasurements returns the series that measures state i itself, or nil.
func (r Result) directMeasurements(i int) []float64 {
	unit := identity(r.n)[i*r.n:][:r.n]
	for j := range r.m {
		var z []float64
		for k := range r.steps() {
			record := r.record(k)
			if !slices.Equal(record.slope[j*r.n:][:r.n], unit) || record.expected[j] != record.predicted[i] {
				break
			}
			z = append(z, record.expected[j]+record.innovation[j])
		}
		if len(z) == r.steps() {
			return z
		}
	}
	return nil
}

// Report draws the path with a band of two standard errors.
func (p Path) Report() report.Report { return p.figure("Estimate").Report() }

func (p Path) figure(name string) report.Figure {
	count := min(len(p.Value), len(p.StdErr))
	x, lower, upper := indexes(count), slices.Clone(p.Value[:count]), slices.Clone(p.Value[:count])
	addScaled(lower, -2, p.StdErr[:count])
	addScaled(upper, 2, p.StdErr[:count])
	return report.Figure{XLabel: "Step", YLabel: "State", Layers: []report.Layer{
		{Mark: report.Band, Name: "± 2 std. errors", X: x, Y: lower, Upper: upper},
		{Mark: report.Line, Name: name, X: x, Y: p.Value[:count]},
	}}
}

// Report shows the update from the prediction through the innovations and the
// gain to the new state.
func (s Step) Report() report.Report {
	n, m := len(s.State), len(s.Innovation)
	err := cmp.Or(
		shape.Vector("Predicted", s.Predicted, n), shape.Matrix("PredictedCov", s.PredictedCov, n, n),
		shape.Vector("Expected", s.Expected, m), shape.Matrix("InnovationCov", s.InnovationCov, m, m),
		shape.Matrix("Gain", s.Gain, n, m), shape.Matrix("Cov", s.Cov, n, n))
	if err != nil {
		return shape.Refusal(err)
	}
	measurements := report.Table{
		Title:   "Measurements",
		Columns: []string{"", "Measured", "Expected", "Innovation", "Its std. dev."},
		Notes:   []string{fmt.Sprintf("Log-likelihood %.6g.", s.LogLik)},
	}
	states := report.Table{Title: "States", Columns: []string{"", "Predicted", "Std. error"}}
	for j, y := range s.Innovation {
		name := fmt.Sprintf("z[%d]", j)
		measurements.Rows = append(measurements.Rows, []any{name, cell(s.Expected[j] + y), s.Expected[j], cell(y), math.Sqrt(s.InnovationCov[j][j])})
		states.Columns = append(states.Columns, "Gain from "+name)
	}
	states.Columns = append(states.Columns, "Updated", "Std. error")
	for i, x := range s.State {
		row := []any{fmt.Sprintf("x[%d]", i), s.Predicted[i], math.Sqrt(s.PredictedCov[i][i])}
		for _, gain := range s.Gain[i] {
			row = append(row, gain)
		}
		states.Rows = append(states.Rows, append(row, x, math.Sqrt(s.Cov[i][i])))
	}
	var warnings []string
	if s.Iterations > 0 && !s.Converged {
		warnings = []string{fmt.Sprintf("The iterated update had not settled after %d passes.", s.Iterations)}
	}
	return report.Report{Warnings: warnings, Tables: []report.Table{measurements, states}}
}

// Report shows the current state.
func (f Filter) Report() report.Report {
	return stateTable("Kalman filter", f.x, f.p.matrix()).Report()
}

// Report shows the estimated variances.
func (f NoiseFit) Report() report.Report {
	table := report.Table{
		Title:   "Noise variances by maximum likelihood",
		Columns: []string{"Variance", "Estimate", "Std. error"},
		Notes:   []string{fmt.Sprintf("Log-likelihood %.4f after %d Newton-Raphson iterations.", f.LogLik, f.Iterations)},
	}
	for _, v := range f.Variances {
		table.Rows = append(table.Rows, []any{v.Name, v.Value, cell(v.StdErr)})
	}
	return report.Report{Warnings: f.Warnings, Tables: []report.Table{table}}
}

// Report shows each derivative both ways.
func (c JacobianCheck) Report() report.Report {
	table := report.Table{Title: "Jacobians against central differences", Columns: []string{"Jacobian", "Entry", "Given", "Numerical", "Verdict"}, Digits: 7}
	for _, e := range c.Entries {
		verdict := "differs"
		if e.OK {
			verdict = "agrees"
		}
		table.Rows = append(table.Rows, []any{e.Jacobian, fmt.Sprintf("J[%d][%d]", e.Row, e.Col), e.Given, e.Numerical, verdict})
	}
	return report.Report{Warnings: c.Warnings, Tables: []report.Table{table}}
}

func stateTable(title string, x []float64, cov [][]float64) report.Table {
	table := report.Table{Title: title, Columns: []string{"", "Estimate", "Std. error"}}
	for i, v := range x {
		table.Rows = append(table.Rows, []any{fmt.Sprintf("x[%d]", i), v, math.Sqrt(cov[i][i])})
	}
	return table
}

func indexes(count int) []float64 {
	x := make([]float64, count)
	for k := range x {
		x[k] = float64(k)
	}
	return x
}

// cell leaves NaN blank.
func cell(v float64) any {
	if math.IsNaN(v) {
		return nil
	}
	return v
}
