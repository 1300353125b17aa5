package shortrate

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/quantcell/quantcell/lib/internal/shape"
	"github.com/quantcell/quantcell/lib/report"
	"github.com/quantcell/quantcell/lib/solve"
)

// A RendlemanBartterFit is a maximum-likelihood estimate.
type RendlemanBartterFit struct {
	Model    RendlemanBartter // R0 is the first rate
	StdErr   RendlemanBartter // of Alpha and Sigma
	LogLik   float64          // of the levels, given the first
	N        int              // the number of changes
	Warnings []string

	Iterations int             // of Newton-Raphson; 0 for the closed form
	History    []solve.Iterate // its points (α, σ) and their log-likelihoods
}

// FitRendlemanBartter estimates α and σ from positive rates observed dt years
// apart, oldest first. The estimate has a closed form, and is the same for rates
// in percent as in decimals. With x the changes of ln r:
//
//	σ² = var(x)/dt (divisor n)        α = mean(x)/dt + σ²/2
//
// It warns of isolated spikes.
//
//	must(shortrate.FitRendlemanBartter(dataset.BoESpot2008().Values, 1.0/254))
func FitRendlemanBartter(rates []float64, dt float64) (RendlemanBartterFit, error) {
	c, err := logChangesOf(rates, dt)
	if err != nil {
		return RendlemanBartterFit{}, err
	}
	return c.closedForm(), nil
}

// NewtonRendlemanBartter finds the same estimate as FitRendlemanBartter by
// safeguarded Newton-Raphson from a starting alpha and sigma, and keeps the
// iterations.
//
//	must(shortrate.NewtonRendlemanBartter(rates.Values, 1.0/254, 0.1, 0.1, solve.Options{Tol: 1e-6}))
func NewtonRendlemanBartter(rates []float64, dt, alpha, sigma float64, opts solve.Options) (RendlemanBartterFit, error) {
	c, err := logChangesOf(rates, dt)
	if err != nil {
		return RendlemanBartterFit{}, err
	}
	return c.newton(alpha, sigma, opts)
}

// Report shows the estimates with their standard errors, and any iterations.
func (f RendlemanBartterFit) Report() report.Report {
	r := fitReport(f.Model, f.StdErr, "dr = Alpha·r·dt + Sigma·r·dW", f.LogLik, f.N, f.Warnings)
	if len(f.History) > 0 {
		table := report.Table{Title: "Newton-Raphson", Columns: []string{"Iteration", "Step", "Alpha", "Sigma", "Log-likelihood"}, Digits: 10}
		for i, it := range f.History {
			if err := shape.Vector(fmt.Sprintf("History[%d].X", i), it.X, 2); err != nil {
				return shape.Refusal(err)
			}
			table.Rows = append(table.Rows, []any{i, it.Step, it.X[0], it.X[1], it.Value})
		}
		r.Tables = append(r.Tables, table)
	}
	return r
}

// logChanges holds all that the likelihood needs of the data.
type logChanges struct {
	r0, dt, n       float64
	drift, variance float64 // the changes' mean and variance, a year
	constant        float64 // the part of the log-likelihood without α or σ
	warnings        []string
}

func logChangesOf(rates []float64, dt float64) (logChanges, error) {
	if err := checkSample(rates, dt, 3, true); err != nil {
		return logChanges{}, err
	}
	c := logChanges{r0: rates[0], dt: dt, n: float64(len(rates) - 1), warnings: sampleWarnings(rates, dt)}
	changes := make([]float64, len(rates)-1)
	for i, r := range rates[1:] {
		changes[i] = math.Log(r / rates[i])
		c.constant -= math.Log(r)
	}
	c.constant -= c.n * math.Log(2*math.Pi*dt) / 2
	mean, variance := stat.PopMeanVariance(changes, nil)
	c.drift, c.variance = mean/dt, variance/dt
	if !finite(c.drift) || !finite(c.variance) {
		return c, fmt.Errorf("shortrate: the rates' changes are out of range for a dt of %v", dt)
	}
	if variance < 1e-28 {
		return c, errNoNoise
	}
	return c, nil
}

// misfit returns the drift's error e, and the mean squared residual a year.
func (c logChanges) misfit(alpha, sigma float64) (e, square float64) {
	e = c.drift - alpha + sigma*sigma/2
	return e, c.variance + c.dt*e*e
}

func (c logChanges) logLik(x []float64) float64 {
	_, square := c.misfit(x[0], x[1])
	return c.constant - c.n*(math.Log(x[1])+square/(2*x[1]*x[1]))
}

func (c logChanges) score(x []float64) []float64 {
	e, square := c.misfit(x[0], x[1])
	s := x[1]
	return []float64{c.n * c.dt * e / (s * s), c.n / s * (square/(s*s) - 1 - c.dt*e)}
}

func (c logChanges) hessian(x []float64) [][]float64 {
	e, square := c.misfit(x[0], x[1])
	s, years := x[1], c.n*c.dt
	cross := years / s * (1 - 2*e/(s*s))
	return [][]float64{{-years / (s * s), cross}, {cross, c.n/(s*s)*(1-3*square/(s*s)+3*c.dt*e) - years}}
}

func (c logChanges) fitAt(alpha, sigma float64) RendlemanBartterFit {
	sigmaErr := sigma / math.Sqrt(2*c.n)
	return RendlemanBartterFit{
		Model:  RendlemanBartter{R0: c.r0, Alpha: alpha, Sigma: sigma},
		StdErr: RendlemanBartter{Alpha: sigma * math.Sqrt(1/(c.n*c.dt)+sigmaErr*sigmaErr), Sigma: sigmaErr},
		LogLik: c.logLik([]float64{alpha, sigma}), N: int(c.n), Warnings: c.warnings,
	}
}

func (c logChanges) closedForm() RendlemanBartterFit {
	return c.fitAt(c.drift+c.variance/2, math.Sqrt(c.variance))
}

func (c logChanges) newton(alpha, sigma float64, opts solve.Options) (RendlemanBartterFit, error) {
	if err := checkPositive("the starting sigma", sigma); err != nil {
		return RendlemanBartterFit{}, err
	}
	top, err := solve.Maximize(solve.Objective{F: c.logLik, Gradient: c.score, Hessian: c.hessian}, []float64{alpha, sigma}, opts)
	if err != nil {
		return RendlemanBartterFit{Iterations: top.Iterations, History: top.History},
			fmt.Errorf("shortrate: Newton-Raphson from α = %v, σ = %v: %w", alpha, sigma, err)
	}
	fit := c.fitAt(top.X[0], top.X[1])
	fit.Iterations, fit.History = top.Iterations, top.History
	return fit, nil
}

// A Grid is starting values for Newton-Raphson. The zero value is the 300 starts
// in steps of 0.1 up to an α of 1.5 and a σ of 2, with a tolerance of 1e-6.
type Grid struct {
	Alphas, Sigmas []float64
	Tol            float64
	MaxIter        int // 0 means 500
}

// A GridFit is the result of Newton-Raphson from every start of a Grid.
type GridFit struct {
	Exact      RendlemanBartterFit   // the closed form
	Fits       []RendlemanBartterFit // one for each start, with σ changing fastest
	LargestGap float64               // between any fit's α or σ and the closed form's
	Warnings   []string
}

// NewtonGrid runs NewtonRendlemanBartter from every start of a grid. A right
// score and Hessian lead to one answer from all of them.
//
//	must(shortrate.NewtonGrid(dataset.BoESpot2008().Values, 1.0/254, shortrate.Grid{}))
func NewtonGrid(rates []float64, dt float64, grid Grid) (GridFit, error) {
	c, err := logChangesOf(rates, dt)
	if err != nil {
		return GridFit{}, err
	}
	g := GridFit{Exact: c.closedForm(), Warnings: c.warnings}
	for _, alpha := range orTenths(grid.Alphas, 15) {
		for _, sigma := range orTenths(grid.Sigmas, 20) {
			fit, err := c.newton(alpha, sigma, solve.Options{Tol: cmp.Or(grid.Tol, 1e-6), MaxIter: grid.MaxIter})
			if err != nil {
				return g, err
			}
			g.Fits = append(g.Fits, fit)
			g.LargestGap = max(g.LargestGap, math.Abs(fit.Model.Alpha-g.Exact.Model.Alpha), math.Abs(fit.Model.Sigma-g.Exact.Model.Sigma))
		}
	}
	return g, nil
}

func orTenths(values []float64, count int) []float64 {
	if len(values) > 0 {
		return values
	}
	tenths := make([]float64, count)
	for i := range tenths {
		tenths[i] = float64(i+1) / 10
	}
	return tenths
}

// Report shows where each start ended.
func (g GridFit) Report() report.Report {
	table := report.Table{
		Title:   fmt.Sprintf("Newton-Raphson from %d starts", len(g.Fits)),
		Columns: []string{"Start α", "Start σ", "Iterations", "Alpha", "Sigma", "Log-likelihood"}, Digits: 9,
		Notes: []string{fmt.Sprintf("All end within %.1e of the closed form, α = %.9g and σ = %.9g.", g.LargestGap, g.Exact.Model.Alpha, g.Exact.Model.Sigma)},
	}
	for _, f := range g.Fits {
		row := []any{nil, nil, f.Iterations, f.Model.Alpha, f.Model.Sigma, f.LogLik}
		if len(f.History) > 0 && len(f.History[0].X) == 2 {
			row[0], row[1] = f.History[0].X[0], f.History[0].X[1]
		}
		table.Rows = append(table.Rows, row)
	}
	return report.Report{Warnings: g.Warnings, Tables: []report.Table{table}}
}
