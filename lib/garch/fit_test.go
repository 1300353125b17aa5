package garch

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/quantcell/quantcell/lib/dataset"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// near checks got against want to a relative tolerance.
func near(t *testing.T, name string, got, want, tol float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tol*math.Abs(want)) && !(math.IsNaN(got) && math.IsNaN(want)) {
		t.Errorf("%s = %.15g, want %.15g within %g", name, got, want, tol)
	}
}

func allNear(t *testing.T, name string, got, want []float64, tol float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d values, want %d", name, len(got), len(want))
	}
	for i := range want {
		if near(t, name, got[i], want[i], tol); t.Failed() {
			t.Fatalf("at index %d", i)
		}
	}
}

func warns(t *testing.T, warnings []string, text string) {
	t.Helper()
	if !slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, text) }) {
		t.Errorf("no warning holds %q: %q", text, warnings)
	}
}

func fx() []float64 { return dataset.DEM2GBP().Values }

func simpleReturns(prices []float64) []float64 {
	returns := make([]float64, len(prices)-1)
	for t := range returns {
		returns[t] = prices[t+1]/prices[t] - 1
	}
	return returns
}

// specs has every recursion, distribution and mean at least once.
var specs = []Spec{
	{},
	{Mean: ZeroMean, Presample: 0.3},
	{Kind: ARCH, P: 3, Dist: StudentT},
	{P: 1, Q: 2, AR: 2},
	{Kind: GJR, Dist: SkewT, AR: 1},
	{Kind: EGARCH, Dist: StudentT},
	{Kind: EGARCH, P: 2, AR: 1, Mean: ZeroMean},
	{Kind: EWMA, Dist: SkewT},
	{Kind: EWMA, Lambda: 0.94, Dist: StudentT},
	{Kind: EWMA, Lambda: 0.94, Mean: ZeroMean},
}

// The benchmark of Fiorentini, Calzolari and Panattoni.
func TestDEM2GBPBenchmark(t *testing.T) {
	fit := must(Fit(fx(), Spec{}))
	want := [4][4]float64{
		{-0.00619040837994, 0.00846211910965, 0.00843359321004, 0.00918935396086},
		{0.0107613978518, 0.00285271195766, 0.00132297507570, 0.00649318608210},
		{0.153134061820, 0.0265228309661, 0.0139737921484, 0.0535317025345},
		{0.805973670305, 0.0335526889198, 0.0165604026576, 0.0724614482121},
	}
	for i, field := range []float64{fit.Mu, fit.Omega, fit.Alpha[0], fit.Beta[0]} {
		p := fit.Params[i]
		near(t, p.Name, field, want[i][0], 1e-10)
		near(t, p.Name+" in Params", p.Value, field, 0)
		near(t, p.Name+" Hessian s.e.", p.HessianStdErr, want[i][1], 1e-7)
		near(t, p.Name+" outer-product s.e.", p.OuterStdErr, want[i][2], 1e-7)
		near(t, p.Name+" sandwich s.e.", p.StdErr, want[i][3], 1e-7)
		near(t, p.Name+" covariance", fit.Covariance[i][i], want[i][3]*want[i][3], 2e-7)
	}
	near(t, "LogLik", fit.LogLik, -1106.6078810412887, 1e-13)
	near(t, "AIC", fit.AIC, 2221.2157620825774, 1e-13)
	near(t, "BIC", fit.BIC, 2213.2157620825774+4*math.Log(1974), 1e-13)
	near(t, "Mu's p-value", fit.Params[0].PValue, 0.50053, 1e-4)
	near(t, "Persistence", fit.Persistence(), 0.959107732125, 1e-10)
	near(t, "what remains after HalfLife", math.Pow(0.959107732125, fit.HalfLife()), 0.5, 1e-9)
	near(t, "LongRunVol", fit.LongRunVol(), math.Sqrt(0.0107613978518/0.040892267875), 1e-9)
	if !fit.Converged || len(fit.Warnings) > 0 {
		t.Errorf("Converged = %v, Warnings = %q", fit.Converged, fit.Warnings)
	}
}

func TestCompoundStudyEstimates(t *testing.T) {
	returns := simpleReturns(dataset.CompoundStudy().Stock)
	for _, c := range []struct {
		returns                    []float64
		omega, alpha, beta, logLik float64
	}{
		{returns, 1.738839e-5, 0.173909, 0.526227, 518.417049},
		{append([]float64{0}, returns...), 1.802912e-5, 0.174961, 0.512955, 522.435649},
	} {
		fit := must(Fit(c.returns, Spec{Mean: ZeroMean}))
		// Each is within half a unit of its last printed digit.
		got := []float64{fit.Omega * 1e5, fit.Alpha[0], fit.Beta[0], fit.LogLik, fit.Mu}
		if want := []float64{c.omega * 1e5, c.alpha, c.beta, c.logLik, 0}; floats.Distance(got, want, math.Inf(1)) > 5e-7 || !fit.Converged {
			t.Errorf("%d returns: got %v, want %v; converged %v", len(c.returns), got, want, fit.Converged)
		}
	}
}

func TestSwappedRecursionGivesThePublishedVolatility(t *testing.T) {
	study := dataset.CompoundStudy()
	u := simpleReturns(study.Stock) // u[0] is day 2
	gap := func(alpha, beta float64) (float64, []string) {
		model := Model{Omega: 1.805055e-5, Alpha: []float64{alpha}, Beta: []float64{beta}}
		run := must(Filter(u[1:], model, FilterOptions{Initial: u[0] * u[0]}))
		return floats.Distance(run.Vol(), study.PublishedDailyVol[2:], math.Inf(1)), run.Warnings
	}
	swapped, warnings := gap(0.5126, 0.1749)
	if warns(t, warnings, "swapped"); swapped > 6e-6 {
		t.Errorf("the swapped recursion is off by %g", swapped)
	}
	if right, warnings := gap(0.1749, 0.5126); right < 1e-3 || len(warnings) > 0 {
		t.Errorf("the right recursion is off by only %g, with warnings %q", right, warnings)
	}
}

// Filter steps through the model as written, and shares no loop with Fit.
func TestFilterReproducesFit(t *testing.T) {
	for _, spec := range specs {
		t.Run(spec.String(), func(t *testing.T) {
			fit := must(Fit(fx(), spec))
			run := must(Filter(fx(), fit.Model, FilterOptions{Presample: spec.Presample}))
			near(t, "LogLik", run.LogLik, fit.LogLik, 1e-12)
			near(t, "Presample", run.Presample, fit.Presample, 1e-12)
			allNear(t, "Variance", run.Variance, fit.Variance, 1e-11)
			allNear(t, "Residuals", run.Residuals, fit.Residuals, 1e-8)
			if !fit.Converged {
				t.Error(fit.Warnings)
			}
		})
	}
}

func TestScaleDoesNotMatter(t *testing.T) {
	returns := fx()[:1000]
	for _, spec := range specs {
		t.Run(spec.String(), func(t *testing.T) {
			base := must(Fit(returns, spec))
			for _, c := range []float64{1e-6, 1e-2, 1e4} {
				scaled := spec
				scaled.Presample *= c * c
				fit := must(Fit(floats.ScaleTo(make([]float64, len(returns)), c, returns), scaled))
				near(t, "LogLik", fit.LogLik+float64(fit.N)*math.Log(c), base.LogLik, 1e-11)
				near(t, "last variance", fit.Variance[999]/(c*c), base.Variance[999], 1e-8)
				for i, p := range fit.Params {
					unit := map[string]float64{"Mu": c, "Omega": c * c}[p.Name]
					if unit == 0 {
						unit = 1
					} else if p.Name == "Omega" && spec.Kind == EGARCH {
						continue // it shifts, and the variance has checked it
					}
					near(t, p.Name, p.Value/unit, base.Params[i].Value, 1e-8)
					near(t, p.Name+" Hessian s.e.", p.HessianStdErr/unit, base.Params[i].HessianStdErr, 1e-5)
					near(t, p.Name+" s.e.", p.StdErr/unit, base.Params[i].StdErr, 1e-5)
				}
				if !slices.Equal(fit.Warnings, base.Warnings) {
					t.Errorf("times %g: warnings %q, want %q", c, fit.Warnings, base.Warnings)
				}
			}
		})
	}
}
