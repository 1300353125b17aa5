package likelihood

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/quantcell/quantcell/lib/dataset"
	"github.com/quantcell/quantcell/lib/garch/internal/shock"
)

// point returns unremarkable parameters for a layout.
func point(l Layout) []float64 {
	theta := make([]float64, l.Len())
	for i := range theta {
		theta[i] = 0.04 + 0.013*float64(i%4)
	}
	if l.Q > 0 {
		theta[l.Beta()] = 0.6
	}
	copy(theta[l.Shape():], []float64{0.15, -0.3})
	return theta
}

func derivatives(f Function, theta []float64) (grad, hess []float64) {
	grad, hess = make([]float64, len(theta)), make([]float64, len(theta)*len(theta))
	f.Value(theta)
	f.Derivatives(grad, hess)
	return grad, hess
}

// terms returns each observation's log-likelihood.
func terms(f Function, l Layout, theta []float64) []float64 {
	var law shock.Law = shock.Normal{}
	if shape := append(slices.Clone(theta[l.Shape():]), 0); l.Shapes > 0 {
		law = shock.NewSkewT(1/shape[0], shape[1])
	}
	f.Value(theta)
	e, v := f.Paths()
	out := make([]float64, len(e))
	for t := range e {
		out[t] = law.LogDensity(e[t]/math.Sqrt(v[t])) - math.Log(v[t])/2
	}
	return out
}

func TestDerivativesMatchFiniteDifferences(t *testing.T) {
	returns := dataset.DEM2GBP().Values[:150]
	var layouts []Layout
	for _, l := range []Layout{
		{P: 1, Q: 1}, {P: 2}, {P: 2, Q: 3}, {P: 1, O: 1, Q: 1}, {P: 3, O: 3, Q: 1},
		{P: 1, O: 1, Q: 1, Log: true}, {P: 2, O: 2, Q: 1, Log: true}, {P: 1, O: 1, Q: 2, Log: true},
	} {
		for l.Shapes = range 3 {
			for mean := range 4 {
				l.Intercept, l.AR = mean%2 == 1, mean/2*2
				layouts = append(layouts, l)
			}
		}
	}
	settings := &fd.JacobianSettings{Formula: fd.Central, Step: 1e-6}
	for _, l := range layouts {
		for _, presample := range []float64{0, 0.4} {
			t.Run(fmt.Sprint(l, presample), func(t *testing.T) {
				f, theta, k := New(l, returns, presample), point(l), l.Len()
				defer f.Release()
				grad, hess := derivatives(f, theta)
				outer := make([]float64, k*k)
				f.Outer(outer)

				scores, wantHess := mat.NewDense(len(returns)-l.AR, k, nil), mat.NewDense(k, k, nil)
				fd.Jacobian(scores, func(y, x []float64) { copy(y, terms(f, l, x)) }, theta, settings)
				fd.Jacobian(wantHess, func(y, x []float64) {
					g, _ := derivatives(f, x)
					copy(y, g)
				}, theta, settings)
				var wantOuter mat.Dense
				wantOuter.Mul(scores.T(), scores)
				for name, pair := range map[string][2][]float64{
					"value":    {{f.Value(theta)}, {floats.Sum(terms(f, l, theta))}},
					"gradient": {grad, fd.Gradient(nil, f.Value, theta, &fd.Settings{Formula: fd.Central, Step: 1e-6})},
					"Hessian":  {hess, wantHess.RawMatrix().Data},
					"outer":    {outer, wantOuter.RawMatrix().Data},
				} {
					if !floats.EqualApprox(pair[0], pair[1], 2e-6) {
						t.Errorf("%s = %v, want %v", name, pair[0], pair[1])
					}
				}
			})
		}
	}
}

func TestSumLogSurvivesExtremes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, spread := range []float64{0.1, 5, 20} {
		for _, centre := range []float64{-300, -18, 0, 18, 300} {
			x, want := make([]float64, 1001), 0.0
			for i := range x {
				h := centre + spread*rng.NormFloat64()
				x[i], want = math.Exp(h), want+h
			}
			if got := sumLog(x); !(math.Abs(got-want) <= 1e-11*(1+math.Abs(want))) {
				t.Errorf("centre %v, spread %v: got %v, want %v", centre, spread, got, want)
			}
		}
	}
}

func TestSplitExp(t *testing.T) {
	for x := -699.9; x < maxLogVariance; x += 0.0137 {
		coarse, rest := splitExp(x)
		if got, want := coarse*expNearZero(rest), math.Exp(-x/2); !(math.Abs(got/want-1) <= 2e-16*(4+math.Abs(x))) {
			t.Fatalf("exp(-%v/2) = %v, want %v", x, got, want)
		}
	}
}

func TestConstantIsTheValueWithNoDynamics(t *testing.T) {
	for name, l := range passes {
		f, theta := New(l, dataset.DEM2GBP().Values, 0), point(l)
		f.Value(theta)
		got := f.Constant()
		if clear(theta[l.Omega():l.Shape()]); !l.Log {
			theta[l.Omega()] = 1
		}
		if want := f.Value(theta); !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

var passes = map[string]Layout{
	"GARCH":    {Intercept: true, P: 1, Q: 1},
	"GJR-t":    {Intercept: true, P: 1, O: 1, Q: 1, Shapes: 1},
	"EGARCH-t": {P: 1, O: 1, Q: 1, Log: true, Shapes: 1},
}

// pass returns one evaluation on DEM/GBP with the gradient and the Hessian.
func pass(l Layout) func() {
	f, theta := New(l, dataset.DEM2GBP().Values, 0), point(l)
	grad, hess := derivatives(f, theta)
	return func() {
		theta[0] = math.Nextafter(theta[0], 1) // or the value would be cached
		f.Value(theta)
		f.Derivatives(grad, hess)
	}
}

func TestPassDoesNotAllocate(t *testing.T) {
	for name, l := range passes {
		if n := testing.AllocsPerRun(20, pass(l)); n != 0 {
			t.Errorf("%s allocates %v times a pass", name, n)
		}
	}
}

func BenchmarkPassWithGradient(b *testing.B) {
	l := passes["GARCH"]
	f, theta := newPlain(l, dataset.DEM2GBP().Values, 0), point(l)
	var g [4]float64
	var h [4][4]float64
	for b.Loop() {
		f.Value(theta)
		f.backward(&g, &h)
	}
}

func BenchmarkPassWithHessian(b *testing.B) {
	for name, l := range passes {
		b.Run(name, func(b *testing.B) {
			run := pass(l)
			for b.Loop() {
				run()
			}
		})
	}
}
