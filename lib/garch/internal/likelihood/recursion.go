package likelihood

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/quantcell/quantcell/lib/garch/internal/newton"
	"github.com/quantcell/quantcell/lib/garch/internal/shock"
)

// quadratic is the recursion of GARCH and GJR: the state is the variance, and
// the drivers are e² and e²·1(e < 0).
type quadratic struct{ *general }

func newQuadratic(f *general) quadratic {
	f.size.share, f.sign.share = 1, 0.5
	f.size.de, f.size.dee = f.vector(f.n, 0), f.vector(f.n, 2)
	f.sign.de, f.sign.dee = f.vector(f.n, 0), f.vector(f.n, 0)
	return quadratic{f}
}

func (f quadratic) filter() float64 {
	n, padded := f.n, f.state.value
	size, sign, v, precision := f.size.value[f.lags:][:n], f.sign.value[f.lags:][:n], padded[f.lags:][:n], f.precision[:n]
	omega := f.theta[f.Omega()]
	for t, e := range f.e[:n] {
		fall := (e - math.Abs(e)) / 2
		size[t], sign[t], v[t] = e*e, fall*fall, omega
	}
	for _, m := range f.terms[:f.P+f.O] {
		floats.AddScaled(v, f.theta[m.index], f.sources[m.index])
	}
	beta := f.theta[f.Beta():f.Shape()]
	if len(beta) == 1 {
		b, last := beta[0], f.presample
		for t, news := range v {
			last = news + b*last
			v[t], precision[t] = last, 1/last
		}
		return sumLog(v)
	}
	for t, sum := range v {
		for l, b := range beta {
			sum += b * padded[f.lags+t-l-1]
		}
		v[t], precision[t] = sum, 1/sum
	}
	return sumLog(v)
}

func (f quadratic) differentiate() {
	if len(f.slopes) == 0 {
		return
	}
	floats.ScaleTo(f.size.de, 2, f.e)
	if f.O == 0 {
		return
	}
	de, dee := f.sign.de[:len(f.e)], f.sign.dee[:len(f.e)]
	for t, e := range f.e {
		de[t], dee[t] = e-math.Abs(e), 1-math.Copysign(1, e)
	}
}

func (quadratic) kinks() []newton.Kink { return nil }

// exponential is the recursion of EGARCH: the state is ln v, and the drivers
// are |z| - √(2/π) and z, where z = e/√v.
type exponential struct {
	*general
	older []term // those with a lag above 1
	near  []int
	found []newton.Kink
}

func newExponential(f *general) *exponential {
	for _, d := range []*driver{&f.size, &f.sign} {
		d.dx, d.de, d.dxx, d.dxe = f.vector(f.n, 0), f.vector(f.n, 0), f.vector(f.n, 0), f.vector(f.n, 0)
	}
	return &exponential{general: f, older: slices.DeleteFunc(slices.Clone(f.terms), func(m term) bool { return m.lag == 1 })}
}

// filter waits on one exponential a step, so it keeps the first lag's part of
// that chain in registers, and the exponential inline.
func (f *exponential) filter() float64 {
	n := f.n
	size, z, x := f.size.value[f.lags:][:n], f.sign.value[f.lags:][:n], f.state.value[f.lags:][:n]
	invSigma, precision := f.sign.de[:n], f.precision[:n]
	omega, alpha, gamma, beta := f.theta[f.Omega()], f.theta[f.Alpha()], f.theta[f.Gamma()], f.theta[f.Beta()]
	level := omega - alpha*shock.NormalMeanAbs
	state := omega + beta*f.state.value[f.lags-1]
	for t, e := range f.e[:n] {
		for _, m := range f.older {
			state += f.theta[m.index] * f.sources[m.index][t]
		}
		if !(math.Abs(state) < maxLogVariance) {
			return math.NaN()
		}
		coarse, rest := splitExp(state)
		fine := expNearZero(rest)
		r := coarse * fine
		x[t], invSigma[t], precision[t] = state, r, r*r
		z[t], size[t] = e*r, math.Abs(e)*r-shock.NormalMeanAbs
		state = (level + beta*state) + (alpha*math.Abs(e)+gamma*e)*coarse*fine
	}
	return floats.Sum(x)
}

func (f *exponential) differentiate() {
	size, sign := f.size, f.sign
	for t, z := range sign.value[f.lags:] {
		sign.dx[t], size.dx[t], size.de[t] = -z/2, -math.Abs(z)/2, math.Copysign(sign.de[t], z)
	}
	for _, d := range []driver{size, sign} {
		floats.ScaleTo(d.dxx, -0.5, d.dx)
		floats.ScaleTo(d.dxe, -0.5, d.de)
	}
}

// kinks returns the hyperplanes e(t) = 0 of the smallest residuals, where |z|
// turns. Equal returns share one.
func (f *exponential) kinks() []newton.Kink {
	const most = 12
	if len(f.slopes) == 0 {
		return nil
	}
	f.near, f.found = f.near[:0], f.found[:0]
	limit := math.Inf(1)
	for t, e := range f.e {
		if e = math.Abs(e); e >= limit {
			continue
		}
		at, equal := slices.BinarySearchFunc(f.near, e, func(s int, e float64) int { return cmp.Compare(math.Abs(f.e[s]), e) })
		if equal && f.sameKink(t, f.near[at]) {
			continue
		}
		if f.near = slices.Insert(f.near, at, t); len(f.near) > most {
			f.near, limit = f.near[:most], math.Abs(f.e[f.near[most-1]])
		}
	}
	for _, t := range f.near {
		kink := newton.Kink{Normal: make([]float64, len(f.theta)), Slack: math.Abs(f.e[t])}
		for i, slope := range f.slopes {
			kink.Normal[i] = math.Copysign(1, f.e[t]) * slope[t]
		}
		f.found = append(f.found, kink)
	}
	alpha := f.theta[f.Alpha():f.Gamma()]
	for t, e := range f.e {
		if math.Abs(e) > limit {
			continue
		}
		if at := slices.IndexFunc(f.near, func(s int) bool { return f.sameKink(s, t) }); at >= 0 {
			f.found[at].Price -= 2 * f.sign.de[t] * floats.Dot(alpha, f.adjoint[t+1:][:f.P])
		}
	}
	return f.found
}

func (f *exponential) sameKink(s, t int) bool {
	return f.e[s] == f.e[t] && !slices.ContainsFunc(f.slopes, func(slope []float64) bool { return slope[s] != slope[t] })
}
