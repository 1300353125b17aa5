package garch

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A Test is a statistic that is chi-squared with DF degrees of freedom under
// its null hypothesis. A small PValue rejects that.
type Test struct {
	Name   string
	Value  float64
	DF     int
	PValue float64
}

func chiSquared(name string, value float64, df int) Test {
	value = max(value, 0)
	return Test{name, value, df, distuv.ChiSquared{K: float64(df)}.Survival(value)}
}

// LjungBox tests the standardised residuals z for autocorrelation ρ, which
// would mean that the mean lacks lags:
//
//	Q = n(n+2)·Σ ρ(k)²/(n-k),  k = 1..lags
//
// It has lags degrees of freedom, less one for each estimated AR coefficient.
func (r Result) LjungBox(lags int) (Test, error) {
	z, err := r.testable(lags, false)
	if err != nil {
		return Test{}, err
	}
	df := lags
	if len(r.Params) > 0 {
		df -= len(r.AR)
	}
	if df < 1 {
		return Test{}, fmt.Errorf("garch: the test needs more lags than the mean's %d, got %d", len(r.AR), lags)
	}
	return chiSquared(fmt.Sprintf("Ljung-Box on z, %d lags", lags), ljungBox(z, lags), df), nil
}

// LjungBoxSquared is LjungBox on z², with lags degrees of freedom. It finds
// clusters of volatility that the model has missed.
func (r Result) LjungBoxSquared(lags int) (Test, error) {
	squares, err := r.testable(lags, true)
	if err != nil {
		return Test{}, err
	}
	return chiSquared(fmt.Sprintf("Ljung-Box on z², %d lags", lags), ljungBox(squares, lags), lags), nil
}

// ARCHLM is Engle's test for ARCH effects left in the standardised residuals:
// (n - lags)·R² of the regression of z² on a constant and its own lags.
func (r Result) ARCHLM(lags int) (Test, error) {
	squares, err := r.testable(lags, true)
	if err != nil {
		return Test{}, err
	}
	_, residual, ok := autoregress(squares, lags, true)
	y := squares[lags:]
	total := stat.PopVariance(y, nil)
	if !ok || total == 0 {
		return Test{}, fmt.Errorf("garch: the %d lags of the squared residuals are collinear", lags)
	}
	return chiSquared(fmt.Sprintf("ARCH-LM on z, %d lags", lags), float64(len(y))*(1-residual/total), lags), nil
}

// testable returns z or z², less its mean.
func (r Result) testable(lags int, squared bool) ([]float64, error) {
	if _, err := r.end(); err != nil {
		return nil, err
	}
	z := r.Standardized()[len(r.AR):]
	if most := (len(z) - 2) / 2; lags < 1 || lags > most {
		return nil, fmt.Errorf("garch: with %d residuals the lags must be from 1 to %d, got %d", len(z), most, lags)
	}
	if squared {
		floats.Mul(z, z)
	}
	if floats.Min(z) == floats.Max(z) {
		return nil, fmt.Errorf("garch: the values to test are constant at %v", z[0])
	}
	floats.AddConst(-stat.Mean(z, nil), z)
	return z, nil
}

func ljungBox(centred []float64, lags int) float64 {
	n, total, sum := len(centred), floats.Dot(centred, centred), 0.0
	for k := 1; k <= lags; k++ {
		rho := floats.Dot(centred[k:], centred[:n-k]) / total
		sum += rho * rho / float64(n-k)
	}
	return float64(n) * float64(n+2) * sum
}

// autoregress regresses x on a constant, if asked, and on its lags by least
// squares. It returns the coefficients in that order and the mean squared residual.
func autoregress(x []float64, lags int, intercept bool) (coefficients []float64, variance float64, ok bool) {
	n, first := len(x)-lags, 1
	if intercept {
		first = 0
	}
	regressors := mat.NewDense(n, lags+1-first, nil)
	regressors.Apply(func(t, j int, _ float64) float64 {
		if lag := first + j; lag > 0 {
			return x[lags+t-lag]
		}
		return 1
	}, regressors)
	y := mat.NewVecDense(n, x[lags:])
	var b, residuals mat.VecDense
	if b.SolveVec(regressors, y) != nil {
		return nil, 0, false
	}
	residuals.MulVec(regressors, &b)
	residuals.SubVec(y, &residuals)
	return b.RawVector().Data, mat.Dot(&residuals, &residuals) / float64(n), true
}
