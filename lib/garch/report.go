package garch

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/quantcell/quantcell/lib/report"
)

const unitsNote = "Per period, in the units of the returns."

// Report shows the parameters, what each multiplies, and the long-run behaviour.
func (m Model) Report() report.Report {
	m, err := m.checked()
	if err != nil {
		return report.Report{Warnings: []string{err.Error()}}
	}
	summary := report.Table{Title: "Long run", Columns: []string{"Measure", "Value"}, Rows: m.longRunRows(), Notes: []string{unitsNote}}
	return report.Report{Warnings: m.givenWarnings(), Tables: []report.Table{m.givenTable(), summary}}
}

func (m Model) givenTable() report.Table {
	t := report.Table{Title: m.spec().String(), Columns: []string{"Parameter", "Role", "Value"}, Notes: m.equations()}
	for _, c := range m.coefficients(m.Mu != 0) {
		t.Rows = append(t.Rows, []any{c.name, c.describe(), c.value})
	}
	return t
}

func (c coefficient) describe() string {
	if c.lag == 0 {
		return c.role
	}
	return fmt.Sprintf(c.role, c.lag)
}

func (m Model) equations() []string {
	recursion := map[Kind]string{
		GARCH:  "v(t) = Omega + Alpha·e² + Beta·v",
		ARCH:   "v(t) = Omega + Alpha·e²",
		GJR:    "v(t) = Omega + Alpha·e² + Gamma·e²·1(e < 0) + Beta·v",
		EGARCH: "ln v(t) = Omega + Alpha·(|z| - √(2/π)) + Gamma·z + Beta·ln v",
		EWMA:   "v(t) = (1 - Lambda)·e² + Lambda·v",
	}[m.Kind]
	return []string{recursion + ", from past values; e = return - mean = √v·z."}
}

func (m Model) longRunRows() [][]any {
	if m.Kind == EWMA {
		return [][]any{{"Persistence", 1.0}, {"Half-life of the weights (periods)", math.Ln2 / math.Abs(math.Log(m.Lambda))}, {"Long-run volatility", "none"}}
	}
	level := "Long-run volatility"
	if m.Kind == EGARCH {
		level += " (geometric mean)"
	}
	return [][]any{{"Persistence", m.Persistence()}, {"Half-life (periods)", m.HalfLife()}, {level, m.LongRunVol()}}
}

// Report shows the estimates, the quality of the fit, tests of the residuals,
// and the returns between bands of two conditional standard deviations.
func (r Result) Report() report.Report {
	if _, err := r.end(); err != nil {
		return report.Report{Warnings: []string{err.Error()}}
	}
	summary := report.Table{Title: "Summary", Columns: []string{"Measure", "Value"}, Digits: 7, Notes: []string{unitsNote}}
	summary.Rows = [][]any{{"Returns", r.N}, {"Log-likelihood", r.LogLik}}
	tables := []report.Table{r.givenTable()}
	if len(r.Params) > 0 {
		tables[0] = r.estimatesTable()
		summary.Rows = append(summary.Rows, []any{"AIC", r.AIC}, []any{"BIC", r.BIC})
		status := "Converged in %d iterations."
		if !r.Converged {
			status = "Stopped without converging after %d iterations."
		}
		summary.Notes = append(summary.Notes, fmt.Sprintf(status, r.Iterations))
	}
	summary.Rows = append(summary.Rows, r.longRunRows()...)
	tables = append(tables, summary)
	if tests := r.residualTests(); len(tests) > 0 {
		tables = append(tables, testTable("Tests of the standardised residuals", "A p-value below 0.05 points to a pattern that the model has missed.", tests...))
	}
	x, lower, upper := periods(0, len(r.Returns)), r.Vol(), r.Vol()
	for t, vol := range upper {
		mean := r.Returns[t] - r.Residuals[t]
		lower[t], upper[t] = mean-2*vol, mean+2*vol
	}
	figure := report.Figure{Title: "Returns and conditional volatility", XLabel: "Index", YLabel: "Return", Layers: []report.Layer{
		{Mark: report.Faint, Name: "return", X: x, Y: r.Returns},
		{Mark: report.Band, Name: "mean ± 2 volatilities", X: x, Y: lower, Upper: upper},
	}}
	return report.Report{Warnings: r.Warnings, Tables: tables, Figures: []report.Figure{figure}}
}

func (r Result) estimatesTable() report.Table {
	t := report.Table{
		Title:   r.Spec.String(),
		Columns: []string{"Parameter", "Role", "Estimate", "Std. error", "p-value", "Hessian s.e.", "Outer s.e."},
		Notes:   append(r.equations(), "Std. error and p-value are robust (sandwich)."),
		Digits:  5,
	}
	for _, c := range r.coefficients(r.Spec.Mean == ConstantMean) {
		row := []any{c.name, c.describe(), c.value, nil, nil, nil, nil}
		if p, ok := r.param(c.name); ok {
			copy(row[3:], []any{blankNaN(p.StdErr), blankNaN(p.PValue), blankNaN(p.HessianStdErr), blankNaN(p.OuterStdErr)})
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func (r Result) param(name string) (Param, bool) {
	i := slices.IndexFunc(r.Params, func(p Param) bool { return p.Name == name })
	if i < 0 {
		return Param{}, false
	}
	return r.Params[i], true
}

// residualTests returns the tests that the series is long enough for.
func (r Result) residualTests() []Test {
	var tests []Test
	for _, run := range []func(int) (Test, error){r.LjungBox, r.LjungBoxSquared, r.ARCHLM} {
		if test, err := run(min(max(10, 2*len(r.AR)), r.N/5)); err == nil {
			tests = append(tests, test)
		}
	}
	return tests
}

func testTable(title, note string, tests ...Test) report.Table {
	t := report.Table{Title: title, Columns: []string{"Test", "Statistic", "DF", "p-value"}, Digits: 4}
	if note != "" {
		t.Notes = []string{note}
	}
	for _, test := range tests {
		t.Rows = append(t.Rows, []any{test.Name, test.Value, test.DF, test.PValue})
	}
	return t
}

// Report shows the statistic and its p-value.
func (t Test) Report() report.Report { return testTable("", "", t).Report() }

// Report shows each fit's criteria, then the estimates side by side.
func (c Comparison) Report() report.Report {
	scores := report.Table{
		Title: "Comparison", Digits: 7,
		Columns: []string{"Fit", "Model", "Parameters", "Log-likelihood", "AIC", "BIC", "Persistence", "Lowest"},
		Notes:   []string{fmt.Sprintf("All are scored on the same %d returns. Lower AIC and BIC are better.", c.N)},
	}
	estimates := report.Table{Title: "Estimates (robust standard errors)", Columns: []string{"Parameter"}}
	rows, names := map[string][]any{}, []string(nil)
	for i, r := range c.Fits[:min(len(c.Fits), len(c.LogLik), len(c.AIC), len(c.BIC))] {
		lowest := map[[2]bool]any{{true, true}: "AIC, BIC", {true, false}: "AIC", {false, true}: "BIC"}[[2]bool{i == c.BestAIC, i == c.BestBIC}]
		scores.Rows = append(scores.Rows, []any{i, r.Spec.String(), len(r.Params), c.LogLik[i], c.AIC[i], c.BIC[i], r.Persistence(), lowest})
		estimates.Columns = append(estimates.Columns, fmt.Sprintf("%d: %v", i, r.Kind))
		for _, coef := range r.coefficients(r.Spec.Mean == ConstantMean) {
			if rows[coef.name] == nil {
				rows[coef.name] = append([]any{coef.name}, make([]any, len(c.Fits))...)
				names = append(names, coef.name)
			}
			cell := fmt.Sprintf("%.4g", coef.value)
			if p, ok := r.param(coef.name); ok && finite(p.StdErr) {
				cell += fmt.Sprintf(" (%.2g)", p.StdErr)
			}
			rows[coef.name][i+1] = cell
		}
	}
	for _, field := range []string{"Mu", "AR", "Omega", "Alpha", "Gamma", "Beta", "Lambda", "Nu", "Skew"} {
		for _, name := range names {
			if strings.HasPrefix(name, field) {
				estimates.Rows = append(estimates.Rows, rows[name])
			}
		}
	}
	return report.Report{Warnings: c.Warnings, Tables: []report.Table{scores, estimates}}
}

// Report shows the forecast at some horizons, and the path of the volatility.
func (f Forecast) Report() report.Report {
	n := min(len(f.Mean), len(f.Variance), len(f.SumVariance))
	t := report.Table{Title: "Forecast", Columns: []string{"Periods ahead", "Mean", "Variance", "Volatility", "Volatility of the sum"}, Notes: []string{unitsNote}}
	for h := 1; h <= n; h++ {
		if n <= 12 || h <= 5 || h == n || slices.Contains([]int{10, 20, 50, 100, 250, 500, 1000}, h) {
			t.Rows = append(t.Rows, []any{h, f.Mean[h-1], f.Variance[h-1], math.Sqrt(f.Variance[h-1]), math.Sqrt(f.SumVariance[h-1])})
		}
	}
	out := report.Report{Warnings: f.Warnings, Tables: []report.Table{t}}
	if n > 1 {
		layers := []report.Layer{{Mark: report.Line, Name: "forecast", X: periods(1, n), Y: roots(f.Variance[:n])}}
		if finite(f.LongRunVol) {
			layers = append(layers, report.Layer{Mark: report.Dashed, Name: "long run", X: []float64{1, float64(n)}, Y: []float64{f.LongRunVol, f.LongRunVol}})
		}
		out.Figures = []report.Figure{{Title: "Volatility forecast", XLabel: "Periods ahead", YLabel: "Volatility per period", Layers: layers}}
	}
	return out
}

// Report shows the two measures.
func (r Risk) Report() report.Report {
	t := report.Table{
		Title:   fmt.Sprintf("%d-period loss at %.6g%% confidence", r.Horizon, 100*r.Level),
		Columns: []string{"Measure", "Loss"},
		Rows:    [][]any{{"Value at risk", r.VaR}, {"Expected shortfall", r.ES}},
		Notes:   []string{"In the units of the returns; a loss is positive."},
	}
	if r.Horizon > 1 {
		t.Columns = append(t.Columns, "Simulation s.e.")
		t.Rows[0], t.Rows[1] = append(t.Rows[0], r.VaRStdErr), append(t.Rows[1], r.ESStdErr)
	}
	return report.Report{Warnings: r.Warnings, Tables: []report.Table{t}}
}

// Report shows the count of breaches and the three tests.
func (c Coverage) Report() report.Report {
	t := testTable(fmt.Sprintf("Coverage of the %.6g%% value at risk", 100*c.Level),
		fmt.Sprintf("%d breaches in %d periods, against %.1f expected. A p-value below 0.05 rejects the VaR.", c.Breaches, c.N, c.Expected),
		c.Unconditional, c.Independence, c.Conditional)
	return report.Report{Warnings: c.Warnings, Tables: []report.Table{t}}
}

// Report shows the coverage tests, and the returns against their value at risk.
func (b Backtest) Report() report.Report {
	out := b.Coverage.Report()
	out.Warnings = b.Warnings
	window := "a window of"
	if b.Options.Expanding {
		window = "a window that grows from"
	}
	out.Tables[0].Notes = append(out.Tables[0].Notes, fmt.Sprintf("%v: %d fits to %s %d returns.", b.Spec, len(b.Models), window, b.Options.Window))
	returns, limit, breaches := report.Layer{Mark: report.Faint, Name: "return"}, report.Layer{Name: "-VaR"}, report.Layer{Mark: report.Points, Name: "breach"}
	add := func(l *report.Layer, t int, y float64) { l.X, l.Y = append(l.X, float64(t)), append(l.Y, y) }
	for t, loss := range b.VaR[:min(len(b.VaR), len(b.Returns))] {
		if math.IsNaN(loss) {
			continue
		}
		add(&returns, t, b.Returns[t])
		if add(&limit, t, -loss); b.Returns[t] < -loss {
			add(&breaches, t, b.Returns[t])
		}
	}
	layers := slices.DeleteFunc([]report.Layer{returns, limit, breaches}, func(l report.Layer) bool { return len(l.X) == 0 })
	out.Figures = []report.Figure{{Title: "Out-of-sample value at risk", XLabel: "Index", YLabel: "Return", Layers: layers}}
	return out
}

// Report shows a few paths with the first one's volatility, or many as a fan
// of their running sums.
func (p Paths) Report() report.Report {
	if len(p.Returns) == 0 || len(p.Variance) == 0 {
		return report.Report{Warnings: p.Warnings}
	}
	const fanPaths, mostPaths = 20, 5000
	x := periods(1, len(p.Returns[0]))
	figure := report.Figure{XLabel: "Period"}
	if len(p.Returns) < fanPaths {
		upper := roots(p.Variance[0])
		floats.Scale(2, upper)
		figure.Title, figure.YLabel = fmt.Sprintf("Simulated returns, path 1 of %d", len(p.Returns)), "Return"
		figure.Layers = []report.Layer{
			{Mark: report.Faint, Name: "return", X: x, Y: p.Returns[0]},
			{Mark: report.Band, Name: "± 2 volatilities", X: x, Y: floats.ScaleTo(slices.Clone(upper), -1, upper), Upper: upper},
		}
		return report.Report{Warnings: p.Warnings, Figures: []report.Figure{figure}}
	}
	sums := make([]float64, min(len(p.Returns), mostPaths))
	var fan [5][]float64
	for t := range x {
		for i := range sums {
			sums[i] += at(p.Returns[i], t)
		}
		sorted := slices.Sorted(slices.Values(sums))
		for i, level := range []float64{0.05, 0.25, 0.5, 0.75, 0.95} {
			fan[i] = append(fan[i], stat.Quantile(level, stat.Empirical, sorted, nil))
		}
	}
	figure.Title, figure.YLabel = fmt.Sprintf("Quantiles of %d simulated paths", len(sums)), "Sum of returns"
	figure.Layers = []report.Layer{
		{Mark: report.Band, Name: "5% to 95%", X: x, Y: fan[0], Upper: fan[4]},
		{Mark: report.Band, Name: "25% to 75%", X: x, Y: fan[1], Upper: fan[3]},
		{Mark: report.Line, Name: "median", X: x, Y: fan[2]},
	}
	return report.Report{Warnings: p.Warnings, Figures: []report.Figure{figure}}
}

// periods returns n numbers that count up from first.
func periods(first, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = float64(first + i)
	}
	return x
}

func blankNaN(v float64) any {
	if math.IsNaN(v) {
		return nil
	}
	return v
}
