package garch

import (
	"encoding/csv"
	"encoding/json"
	"flag"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"
)

var archFits = flag.String("archfits", "testdata/arch_fits.csv", "a table written by testdata/oracle.py")

// A seeded is a row of arch_fits.csv.
type seeded map[string]float64

func readSeeded() []seeded {
	rows := must(csv.NewReader(strings.NewReader(string(must(os.ReadFile(*archFits))))).ReadAll())
	var cases []seeded
	for _, row := range rows[1:] {
		c := seeded{}
		for i, name := range rows[0] {
			c[name] = must(strconv.ParseFloat(row[i], 64))
		}
		cases = append(cases, c)
	}
	return cases
}

func (c seeded) spec() Spec {
	return Spec{
		Kind: Kind(c["kind"]), P: int(c["p"]), Q: int(c["q"]), Dist: Dist(c["dist"]),
		Mean: Mean(c["zero"]), AR: int(c["ar"]), Presample: c["presample"],
	}
}

// draw is the function of the same name in testdata/oracle.py.
func (c seeded) draw() []float64 {
	state := uint64(c["seed"])
	uniform := func() float64 {
		state += 0x9E3779B97F4A7C15
		z := (state ^ state>>30) * 0xBF58476D1CE4E5B9
		z = (z ^ z>>27) * 0x94D049BB133111EB
		return (float64((z^z>>31)>>12) + 0.5) / (1 << 52)
	}
	nu, alpha, gamma, beta := c["nu"], c["alpha"], c["gamma"], c["beta"]
	r, v, returns := 0.0, 1.0, make([]float64, int(c["n"]))
	for t := range returns {
		z := math.Sqrt((nu - 2) * (math.Pow(uniform(), -2/nu) - 1))
		z *= math.Cos(2 * math.Pi * uniform())
		r = c["mu"] + c["phi"]*r + math.Sqrt(v)*z
		returns[t] = r
		if Kind(c["kind"]) == EGARCH {
			v = math.Pow(v, beta) * math.Exp(alpha*(math.Abs(z)-0.8)-gamma*z)
		} else {
			v = v*(beta+alpha*z*z+gamma*min(z, 0)*z) + 1 - alpha - gamma/2 - beta
		}
	}
	return returns
}

func TestNeverBelowArch(t *testing.T) {
	cases := readSeeded()
	higher, unconverged, lowest := 0, 0, 0.0
	for _, c := range cases {
		returns := c.draw()
		if last := returns[len(returns)-1]; math.Abs(last-c["last"]) > 1e-8 {
			t.Fatalf("seed %v: the series ends in %v, and the oracle's in %v", c["seed"], last, c["last"])
		}
		fit := must(Fit(returns, c.spec()))
		lead := fit.LogLik - c["loglik"]
		if !(lead >= -1e-6) {
			t.Errorf("seed %v, %v on %d returns: %g below arch (which failed: %v); %q", c["seed"], fit.Spec, fit.N, -lead, c["failed"], fit.Warnings)
		}
		if lowest = min(lowest, lead); lead > 1e-3 {
			higher++
		}
		if !fit.Converged {
			unconverged++
			warns(t, fit.Warnings, "did not converge")
		}
	}
	t.Logf("%d series: %d above arch by 1e-3, at worst %.2g below, %d not converged", len(cases), higher, -lowest, unconverged)
	if len(cases) < 200 || unconverged > len(cases)/20 {
		t.Errorf("%d of %d fits did not converge", unconverged, len(cases))
	}
}

// An outlier gives this series two maxima, and the first climb finds the lower.
func TestOutlierDoesNotTrapTheSearch(t *testing.T) {
	c := seeded{"seed": 3125, "kind": float64(GJR), "n": 3000, "mu": 0.03, "alpha": 0.12248, "gamma": 0.03194, "beta": 0.85655, "nu": 3, "presample": 1}
	returns := c.draw()
	returns[1000] *= 12
	e := must(newEstimator(returns, must(c.spec().withDefaults())))
	defer e.function.Release()
	first := e.problem.Maximize(e.start(e.meanStart(), firstGuesses[1], -1))
	if best, _ := e.search(); !first.Converged || !best.Converged || best.Value < first.Value+6 {
		t.Errorf("the first climb ends at %v, and the search at %v", first.Value, best.Value)
	}
}

// The tolerances are those of arch's optimiser and numerical Hessian.
func TestAgreesWithArchOnDEM2GBP(t *testing.T) {
	var cases []struct {
		Spec                                                                       Spec
		Values, StdErr, HessianStdErr, Mean, Variance, ReturnVariance, Risk, Tests []float64
	}
	if err := json.Unmarshal(must(os.ReadFile("testdata/arch_fx.json")), &cases); err != nil || len(cases) == 0 {
		t.Fatal(err)
	}
	for _, want := range cases {
		t.Run(want.Spec.String(), func(t *testing.T) {
			fit := must(Fit(fx(), want.Spec))
			var values, robust, classic, tests []float64
			for _, p := range fit.Params {
				values, robust, classic = append(values, p.Value), append(robust, p.StdErr), append(classic, p.HessianStdErr)
			}
			allNear(t, "estimate", values, want.Values, 1e-3)
			allNear(t, "Hessian s.e.", classic, want.HessianStdErr, 2e-3)
			allNear(t, "s.e.", robust, want.StdErr, 2e-3)

			forecast := must(fit.Forecast(len(want.Mean)))
			allNear(t, "mean", forecast.Mean, want.Mean, 1e-3)
			allNear(t, "variance", forecast.Variance, want.Variance, 1e-5)
			allNear(t, "return variance", forecast.ReturnVariance, want.ReturnVariance, 1e-5)
			risk := must(fit.Risk(t.Context(), RiskOptions{}))
			allNear(t, "VaR and ES", []float64{risk.VaR, risk.ES}, want.Risk, 1e-5)

			for _, test := range []Test{must(fit.LjungBox(10)), must(fit.LjungBoxSquared(10)), must(fit.ARCHLM(10))} {
				tests = append(tests, test.Value, test.PValue)
			}
			allNear(t, "statistics and p-values", tests, want.Tests, 1e-3)
		})
	}
}
