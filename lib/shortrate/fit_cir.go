package shortrate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/quantcell/quantcell/lib/report"
	"github.com/quantcell/quantcell/lib/solve"
)

// A CIRFit is a maximum-likelihood estimate.
type CIRFit struct {
	Model    CIR     // R0 is the first rate
	StdErr   CIR     // of Speed, Mean and Sigma; NaN for a Mean on its bound
	LogLik   float64 // of the levels, given the first
	N        int     // the number of changes
	Warnings []string
}

// FitCIR estimates κ, θ and σ from positive rates observed dt years apart, oldest
// first. It maximises the exact noncentral chi-square likelihood by
// Newton-Raphson, subject to κ·θ ≥ 0. θ comes in the units of the rates, and σ in
// their square root.
//
//	must(shortrate.FitCIR(dataset.USTBill().Scale(0.01).Values, 0.25))
func FitCIR(rates []float64, dt float64) (CIRFit, error) {
	if err := checkSample(rates, dt, 4, true); err != nil {
		return CIRFit{}, err
	}
	s, err := newCIRSearch(rates, dt)
	if err != nil {
		return CIRFit{}, err
	}
	objective := solve.Objective{F: s.logLik, Gradient: s.gradient, Hessian: s.hessian}
	top, err := solve.Maximize(objective, s.start, solve.Options{Tol: 1e-7})
	if err != nil {
		return CIRFit{}, fmt.Errorf("shortrate: the CIR likelihood's maximum was not found: %w", err)
	}
	onBound := math.Abs(top.X[0]-cirOrigin) < 1e-3
	if onBound {
		top.X[0] = cirOrigin
	}
	fit := CIRFit{Model: s.model(top.X), LogLik: s.logLik(top.X), N: len(rates) - 1, Warnings: sampleWarnings(rates, dt)}
	if fit.StdErr, err = s.stdErr(top); err != nil {
		return CIRFit{}, err
	}
	switch m := &fit.Model; {
	case onBound:
		m.Mean, fit.StdErr.Mean = 0, math.NaN()
		fit.Warnings = append(fit.Warnings, "Mean is on its bound of 0, so it has no standard error, and a rate that reaches zero stays there")
	case 2*m.Speed*m.Mean < m.Sigma*m.Sigma:
		fit.Warnings = append(fit.Warnings, "Feller's condition 2·Speed·Mean ≥ Sigma² fails, so the fitted rate can reach zero")
	}
	fit.Warnings = append(fit.Warnings, reversionWarnings(fit.Model.Speed, fit.StdErr.Speed)...)
	return fit, nil
}

// Report shows the estimates with their standard errors.
func (f CIRFit) Report() report.Report {
	return fitReport(f.Model, f.StdErr, "dr = Speed·(Mean - r)·dt + Sigma·√r·dW", f.LogLik, f.N, f.Warnings)
}

// A cirSearch is the likelihood in coordinates that are nearly uncorrelated and
// measured in standard errors, so that one differencing step suits all data. They
// are √(κθ), which turns the bound into a smooth maximum; the drift at a central
// rate; and ln σ.
type cirSearch struct {
	rates      []float64
	dt, centre float64
	zero, unit [3]float64 // a coordinate x stands for zero + unit·(x - cirOrigin)
	start      []float64
}

// cirOrigin keeps the coordinates away from zero, where a relative tolerance means nothing.
const cirOrigin = 100

// newCIRSearch starts from the regression of changes on rates, weighted by about
// 1/r. The floor keeps a few rates near zero from deciding it alone.
func newCIRSearch(rates []float64, dt float64) (cirSearch, error) {
	floor := stat.Mean(rates, nil) / 10
	line, err := regressChanges(rates, func(r float64) float64 { return 1 / (r + floor) })
	if err != nil {
		return cirSearch{}, err
	}
	span := decayed(-math.Log1p(line.slope)/dt, dt) // a change is span times the drift
	inflow, inflowErr := (line.level-line.slope*line.centre)/span, math.Hypot(line.levelErr, line.centre*line.slopeErr)/span
	inflow = max(inflow, inflowErr/4)
	s := cirSearch{
		rates: rates, dt: dt, centre: line.centre,
		zero: [3]float64{0, line.level / span, math.Log(line.variance/span) / 2},
		unit: [3]float64{math.Sqrt(inflow+inflowErr) - math.Sqrt(inflow), line.levelErr / span, math.Sqrt(0.5 / float64(len(rates)))},
	}
	s.start = []float64{cirOrigin + math.Sqrt(inflow)/s.unit[0], cirOrigin, cirOrigin}
	return s, nil
}

func (s cirSearch) model(x []float64) CIR {
	at := func(i int) float64 { return s.zero[i] + s.unit[i]*(x[i]-cirOrigin) }
	inflow := at(0) * at(0)
	speed := (inflow - at(1)) / s.centre
	if speed == 0 {
		speed = 1e-100 // keeps κ·θ
	}
	return CIR{R0: s.rates[0], Speed: speed, Mean: inflow / speed, Sigma: math.Exp(at(2))}
}

func (s cirSearch) logLik(x []float64) float64 { return logLik(s.model(x), s.rates, s.dt) }

func (s cirSearch) gradient(x []float64) []float64 { return slopes(s.logLik, x) }

func (s cirSearch) hessian(x []float64) [][]float64 {
	const h = 0.005
	rows := [][]float64{{0, 0, 0}, {0, 0, 0}, {0, 0, 0}}
	for i := range rows {
		for j := range i + 1 {
			at := func(di, dj float64) float64 { return s.logLik(moved(moved(x, i, di), j, dj)) }
			rows[i][j] = (at(h, h) - at(h, -h) - at(-h, h) + at(-h, -h)) / (4 * h * h)
			rows[j][i] = rows[i][j]
		}
	}
	return rows
}

// slopes returns the gradient by central differences of fourth order.
func slopes(f func([]float64) float64, x []float64) []float64 {
	const h = 0.005
	gradient := make([]float64, len(x))
	for i := range x {
		gradient[i] = (8*(f(moved(x, i, h))-f(moved(x, i, -h))) - f(moved(x, i, 2*h)) + f(moved(x, i, -2*h))) / (12 * h)
	}
	return gradient
}

func moved(x []float64, i int, by float64) []float64 {
	y := slices.Clone(x)
	y[i] += by
	return y
}

// stdErr carries the inverse Hessian over to κ, θ and σ by the delta method.
func (s cirSearch) stdErr(top solve.Maximum) (CIR, error) {
	var inverse mat.Dense
	if inverse.Inverse(mat.NewDense(3, 3, slices.Concat(top.Hessian...))) != nil {
		return CIR{}, errors.New("shortrate: the CIR likelihood is flat at its maximum, so the data do not fix the parameters")
	}
	along := func(gradient ...float64) float64 {
		g := mat.NewVecDense(3, gradient)
		return math.Sqrt(-mat.Inner(g, &inverse, g))
	}
	m := s.model(top.X)
	inflowSlope := 2 * s.unit[0] * s.unit[0] * (top.X[0] - cirOrigin)
	byRoot, byDrift := inflowSlope/s.centre, -s.unit[1]/s.centre // of κ
	return CIR{
		Speed: along(byRoot, byDrift, 0),
		Mean:  along(inflowSlope-m.Mean*byRoot, -m.Mean*byDrift, 0) / math.Abs(m.Speed),
		Sigma: along(0, 0, m.Sigma*s.unit[2]),
	}, nil
}
