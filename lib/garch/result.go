package garch

import (
	"math"
	"slices"
)

// A Result is a model run over a series, by Fit or by Filter. The model's
// fields are the result's own: fit.Mu, fit.Omega, fit.Alpha[0], fit.Beta[0].
type Result struct {
	Model
	Spec Spec // with its defaults filled in

	// Params lists the estimates with their standard errors, and Covariance is
	// their sandwich covariance. Filter estimates nothing and leaves both empty.
	Params     []Param
	Covariance [][]float64

	LogLik float64
	AIC    float64 // 2k - 2·LogLik, with k = len(Params)
	BIC    float64 // k·ln N - 2·LogLik
	N      int     // the returns in the likelihood: all but the AR lags

	// These have one value for each return. Variance[t] is the variance of
	// return t given those before it. The AR lags' residuals and variances are NaN.
	Returns, Residuals, Variance []float64
	Presample                    float64 // the variance before the first residual

	// Converged says that Fit ended at a maximum of the likelihood. If it did
	// not, a warning says so. Filter sets it, having nothing to search for.
	Converged  bool
	Iterations int // Newton steps from the start that ended highest
	Warnings   []string
}

// A Param is one estimate. Its standard errors are NaN if it lies on a bound or
// the data do not identify it.
type Param struct {
	Name  string // as in Model: "Mu", "Alpha[0]", "Nu"
	Value float64

	StdErr        float64 // the sandwich H⁻¹·S·H⁻¹, which holds under a wrong Dist too
	HessianStdErr float64 // from H⁻¹, the inverse of minus the Hessian
	OuterStdErr   float64 // from S⁻¹, the inverse outer product of the scores
	PValue        float64 // of Value = 0: two-sided, normal, from StdErr
}

// Vol returns √Variance: each return's conditional standard deviation, per period.
func (r Result) Vol() []float64 { return roots(r.Variance) }

// Standardized returns z = residual / √variance for each return. Under a right
// model they are independent, with mean 0 and variance 1.
func (r Result) Standardized() []float64 {
	z := roots(r.Variance[:min(len(r.Variance), len(r.Residuals))])
	for t, vol := range z {
		z[t] = r.Residuals[t] / vol
	}
	return z
}

// newResult returns a result that has a copy of the returns and room for its paths.
func newResult(spec Spec, returns []float64) Result {
	n := len(returns)
	r := Result{Spec: spec, N: n - spec.AR, Returns: slices.Clone(returns), Residuals: make([]float64, n), Variance: make([]float64, n)}
	for t := range spec.AR {
		r.Residuals[t], r.Variance[t] = math.NaN(), math.NaN()
	}
	return r
}

// criteria returns AIC and BIC.
func criteria(logLik float64, params, n int) (aic, bic float64) {
	k := float64(params)
	return 2*k - 2*logLik, k*math.Log(float64(n)) - 2*logLik
}

func roots(values []float64) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = math.Sqrt(v)
	}
	return out
}

func nans(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }
