package garch

import (
	"math"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/quantcell/quantcell/lib/garch/internal/newton"
)

// A coefficient is a number of a model, with its name and its meaning.
type coefficient struct {
	name  string
	value float64
	lag   int    // 0 if it multiplies nothing
	role  string // has %d for the lag, if there is one
}

// coefficients lists the numbers of m in the order of likelihood.Layout, except
// that EWMA has Lambda alone in the place of ω, α and β.
func (m Model) coefficients(intercept bool) []coefficient {
	list := make([]coefficient, 0, 8)
	addLags := func(name string, values []float64, role string) {
		for i, v := range values {
			list = append(list, coefficient{name + "[" + strconv.Itoa(i) + "]", v, i + 1, role})
		}
	}
	if intercept {
		list = append(list, coefficient{"Mu", m.Mu, 0, "constant of the mean"})
	}
	addLags("AR", m.AR, "× return r(t-%d)")
	switch m.Kind {
	case EWMA:
		list = append(list, coefficient{"Lambda", m.Lambda, 1, "× variance v(t-%d)"})
	case EGARCH:
		list = append(list, coefficient{"Omega", m.Omega, 0, "constant of ln v"})
		addLags("Alpha", m.Alpha, "× shock size |z(t-%d)| - √(2/π)")
		addLags("Gamma", m.Gamma, "× shock z(t-%d)")
		addLags("Beta", m.Beta, "× log variance ln v(t-%d)")
	default:
		list = append(list, coefficient{"Omega", m.Omega, 0, "constant of the variance"})
		addLags("Alpha", m.Alpha, "× squared residual e(t-%d)²")
		addLags("Gamma", m.Gamma, "× e(t-%d)² after a fall")
		addLags("Beta", m.Beta, "× variance v(t-%d)")
	}
	if m.Dist != Normal {
		list = append(list, coefficient{"Nu", m.Nu, 0, "degrees of freedom"})
	}
	if m.Dist == SkewT {
		list = append(list, coefficient{"Skew", m.Skew, 0, "skew of z"})
	}
	return list
}

// setParams sets the estimates of r and their three kinds of standard error,
// with the active bounds held fixed. It reports whether the Hessian has an inverse.
func (e *estimator) setParams(r *Result, best newton.Result, outer []float64) (identified bool) {
	k := e.Len()
	byHessian := e.problem.Inverse(best.Hessian, best.Active)
	byOuter := e.problem.Inverse(floats.ScaleTo(make([]float64, k*k), -1, outer), best.Active)
	var sandwich *mat.Dense
	if byHessian != nil {
		sandwich = congruent(byHessian, mat.NewDense(k, k, outer))
	}
	var rows []float64
	for _, c := range r.coefficients(e.Intercept) {
		if c.name != "Lambda" || e.spec.Lambda == 0 {
			r.Params = append(r.Params, Param{Name: c.name, Value: c.value})
			rows = append(rows, e.gradientOf(len(r.Params)-1, r.Nu)...)
		}
	}
	if len(rows) == 0 {
		return true
	}
	n := len(r.Params)
	jacobian := mat.NewDense(n, k, rows)
	inUnits := func(covariance *mat.Dense) *mat.Dense {
		if covariance == nil {
			return mat.NewDense(n, n, nans(n*n))
		}
		return congruent(jacobian, covariance)
	}
	sandwich, byOuter, identified, byHessian = inUnits(sandwich), inUnits(byOuter), byHessian != nil, inUnits(byHessian)
	for i := range r.Params {
		p := &r.Params[i]
		p.StdErr, p.HessianStdErr, p.OuterStdErr = stdErr(sandwich, i), stdErr(byHessian, i), stdErr(byOuter, i)
		p.PValue = math.Erfc(math.Abs(p.Value/p.StdErr) / math.Sqrt2)
		r.Covariance = append(r.Covariance, sandwich.RawRowView(i)[:n:n])
	}
	return identified
}

// gradientOf returns the derivatives of the i-th reported parameter by those of
// the scaled problem.
func (e *estimator) gradientOf(i int, nu float64) []float64 {
	if e.spec.Kind == EWMA && i >= e.Omega() {
		if i += 2; e.spec.Lambda != 0 { // past ω and α, and a fixed β
			i++
		}
	}
	row := make([]float64, e.Len())
	switch {
	case i == 0 && e.Intercept:
		row[i] = e.scale
	case i == e.Omega() && e.Log:
		row[i] = 1
		floats.AddConst(-2*math.Log(e.scale), row[e.Beta():e.Shape()])
	case i == e.Omega():
		row[i] = e.scale * e.scale
	case i == e.Shape():
		row[i] = -nu * nu
	default:
		row[i] = 1
	}
	return row
}

// congruent returns a·b·a'.
func congruent(a, b *mat.Dense) *mat.Dense {
	var left, out mat.Dense
	left.Mul(a, b)
	out.Mul(&left, a.T())
	return &out
}

func stdErr(covariance *mat.Dense, i int) float64 {
	if v := covariance.At(i, i); v > 0 {
		return math.Sqrt(v)
	}
	return math.NaN()
}
