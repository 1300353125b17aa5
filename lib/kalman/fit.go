package kalman

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// FitOptions are the settings of FitNoise. The zero value fits both Q and R.
type FitOptions struct {
	Filter       Options
	HoldQ, HoldR bool // keep that matrix as the model has it
}

// A NoiseFit is a model whose noise variances were estimated.
type NoiseFit struct {
	Model      Model // with the estimated Q and R, ready for Run or Smooth
	Variances  []Variance
	LogLik     float64
	Iterations int
	Converged  bool
	Warnings   []string
}

// A Variance is one estimated diagonal element of Q or R.
type Variance struct {
	Name   string // such as "Q[0][0]"
	Value  float64
	StdErr float64 // from the Hessian; NaN for an estimate of zero or one that the data do not fix
}

// FitNoise estimates the positive diagonal elements of Q and R by maximum
// likelihood: it maximises Run's LogLik, -½·Σ(ln det 2πS + yᵀ·S⁻¹·y). Zeros on
// the diagonals, the correlations, X0 and P0 stay as they are.
//
// The model's values are only a start, and may be wrong by many powers of ten:
// a search over those comes first, then Newton-Raphson on the standard deviations.
//
//	model := kalman.Model{X0: []float64{1000}, P0: kalman.Diag(1e6), Q: kalman.Diag(1), R: kalman.Diag(1)}
//	fit := must(kalman.FitNoise(ctx, model, kalman.Rows(dataset.Nile().Values), kalman.FitOptions{}))
//	fit.Model.Q
func FitNoise(ctx context.Context, model Model, z [][]float64, opts FitOptions) (NoiseFit, error) {
	fit, err := fitNoise(ctx, model, z, opts)
	return fit, named(err)
}

func fitNoise(ctx context.Context, model Model, z [][]float64, opts FitOptions) (NoiseFit, error) {
	l := &likelihood{ctx: ctx, model: model, z: z, opts: opts.Filter}
	if _, err := l.of(model); err != nil {
		return NoiseFit{}, err
	}
	start := l.free(opts)
	if len(start) == 0 {
		return NoiseFit{}, errors.New("there is no variance to estimate: give each a positive starting value in Q or R")
	}
	if observed := countObserved(z); observed <= len(start) {
		return NoiseFit{}, fmt.Errorf("%d measurements are too few to estimate %d variances", observed, len(start))
	}
	top := l.maximise(start)
	fit := NoiseFit{Iterations: top.iterations, Converged: top.converged}
	if !top.converged {
		fit.Warnings = append(fit.Warnings, "The search did not reach a strict maximum, so these are only the best values found. The data may not tell the variances apart, or the model may fit them exactly.")
	}
	for i, v := range top.variances {
		name := l.places[i].String()
		fit.Variances = append(fit.Variances, Variance{name, v, top.stdErrs[i]})
		if slices.Contains(top.idle, i) {
			fit.Warnings = append(fit.Warnings, name+" has no effect on the likelihood, so it was not estimated.")
		} else if v == 0 {
			fit.Warnings = append(fit.Warnings, name+" is estimated at its bound of zero, where it has no standard error.")
		}
	}
	fit.Model = l.with(top.variances)
	result, _, err := run(ctx, fit.Model, z, opts.Filter)
	if err != nil {
		return NoiseFit{}, err
	}
	fit.LogLik, fit.Warnings = result.LogLik, append(fit.Warnings, result.Warnings...)
	return fit, nil
}

func countObserved(z [][]float64) int {
	count := 0
	for _, row := range z {
		for _, v := range row {
			if !math.IsNaN(v) {
				count++
			}
		}
	}
	return count
}

// A likelihood is the log-likelihood of a series as a function of the free variances.
type likelihood struct {
	ctx    context.Context
	model  Model
	z      [][]float64
	opts   Options
	places []place
}

// A place is a diagonal element of Q or R.
type place struct {
	matrix string
	index  int
}

func (p place) String() string { return fmt.Sprintf("%s[%d][%[2]d]", p.matrix, p.index) }

// free finds the variances to estimate and returns their starting values.
func (l *likelihood) free(o FitOptions) (start []float64) {
	add := func(name string, cov [][]float64) {
		for i, row := range cov {
			if row[i] > 0 {
				l.places, start = append(l.places, place{name, i}), append(start, row[i])
			}
		}
	}
	if !o.HoldQ {
		add("Q", l.model.Q)
	}
	if !o.HoldR {
		add("R", l.model.R)
	}
	return start
}

// with returns the model with the given free variances and its own correlations.
func (l *likelihood) with(variances []float64) Model {
	m := l.model
	m.Q, m.R = splitRows(slices.Concat(m.Q...), len(m.Q)), splitRows(slices.Concat(m.R...), len(m.R))
	for k, p := range l.places {
		cov, i := m.Q, p.index
		if p.matrix == "R" {
			cov = m.R
		}
		scale := math.Sqrt(variances[k]) / math.Sqrt(cov[i][i])
		for j := range cov {
			cov[i][j] *= scale
			cov[j][i] *= scale
		}
		cov[i][i] = variances[k]
	}
	return m
}

// at returns the log-likelihood, or -Inf where the filter fails or ctx is cancelled.
func (l *likelihood) at(variances []float64) float64 {
	logLik, err := l.of(l.with(variances))
	if err != nil {
		return math.Inf(-1)
	}
	return logLik
}

// of filters the series and keeps nothing but its log-likelihood.
func (l *likelihood) of(model Model) (float64, error) {
	if err := l.ctx.Err(); err != nil {
		return 0, err
	}
	f, err := newSeriesFilter(model, l.z, l.opts)
	if err != nil {
		return 0, err
	}
	sum, pace := 0.0, f.newPace(l.ctx, "", len(l.z))
	for k := range l.z {
		if err := f.advance(l.z, k, &pace); err != nil {
			return 0, err
		}
		sum += f.records[f.last].scalars[logLikAt]
	}
	return sum, nil
}

// covarianceAtMaximum returns -hessian⁻¹, or nil unless the Hessian is negative
// definite by a margin that finite differences can resolve.
func covarianceAtMaximum(hessian [][]float64) *mat.SymDense {
	const maxInflation = 1e4 // of a variance, by its correlation with the others
	information := mat.NewSymDense(len(hessian), slices.Concat(hessian...))
	information.ScaleSym(-1, information)
	var cholesky mat.Cholesky
	var cov mat.SymDense
	if !cholesky.Factorize(information) || cholesky.InverseTo(&cov) != nil {
		return nil
	}
	for i := range hessian {
		if cov.At(i, i)*information.At(i, i) > maxInflation {
			return nil
		}
	}
	return &cov
}
