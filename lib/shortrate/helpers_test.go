package shortrate_test

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/lib/shortrate"
)

var (
	lognormal  = shortrate.RendlemanBartter{R0: 0.0472, Alpha: 0.03, Sigma: 0.25}
	vasicek    = shortrate.Vasicek{R0: 0.05, Speed: 0.3, Mean: 0.03, Sigma: 0.01}
	cir        = shortrate.CIR{R0: 0.05, Speed: 0.3, Mean: 0.04, Sigma: 0.1}
	cirAtZero  = shortrate.CIR{R0: 0.02, Speed: 0.2, Mean: 0.03, Sigma: 0.4} // far from Feller's condition
	everyExact = []shortrate.Model{lognormal, vasicek, cir, cirAtZero}
)

// ownCIR and ownLognormal are those models as a user would write them.
var (
	ownCIR = shortrate.Diffusion{
		R0: cir.R0, NonNegative: true,
		Drift: func(_, r float64) float64 { return cir.Speed * (cir.Mean - r) },
		Vol:   func(_, r float64) float64 { return cir.Sigma * math.Sqrt(r) },
	}
	ownLognormal = shortrate.Diffusion{
		R0:    lognormal.R0,
		Drift: func(_, r float64) float64 { return lognormal.Alpha * r },
		Vol:   func(_, r float64) float64 { return lognormal.Sigma * r },
	}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errorOf[T any](_ T, err error) error { return err }

func near(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tol) {
		t.Errorf("%s: got %.14g, want %.14g; off by %.2g, over %.2g", what, got, want, got-want, tol)
	}
}

func warns(t *testing.T, warnings []string, text string) {
	t.Helper()
	if !strings.Contains(strings.Join(warnings, "\n"), text) {
		t.Errorf("no warning of %q in %q", text, warnings)
	}
}

func quiet(t *testing.T, warnings []string) {
	t.Helper()
	if len(warnings) > 0 {
		t.Errorf("unexpected warnings %q", warnings)
	}
}

// An oracleCase is a row of testdata/oracle.json.
type oracleCase struct {
	Name                                      string
	P, Quantiles, StdErr                      []float64
	Expiry, Maturity, Strike, Bond, Call, Put float64
	T, Mean, Variance, LogLik                 float64
}

func (c oracleCase) model() shortrate.Model {
	m := shortrate.Vasicek{R0: c.P[0], Speed: c.P[1], Mean: c.P[2], Sigma: c.P[3]}
	if c.Name == "CIR" {
		return shortrate.CIR(m)
	}
	return m
}

func oracle(t *testing.T, section string) []oracleCase {
	var sections map[string][]oracleCase
	if err := json.Unmarshal(must(os.ReadFile("testdata/oracle.json")), &sections); err != nil || len(sections[section]) == 0 {
		t.Fatal("no cases: ", err)
	}
	return sections[section]
}
