package shortrate_test

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/quantcell/quantcell/lib/normal"
	"github.com/quantcell/quantcell/lib/option"
	"github.com/quantcell/quantcell/lib/shortrate"
)

func price(t *testing.T, m shortrate.Model, c shortrate.Contract, method shortrate.Method) shortrate.Valuation {
	return must(shortrate.Price(t.Context(), m, c, shortrate.Options{Method: method}))
}

// byPDE checks the PDE to its default tolerance.
func byPDE(t *testing.T, m shortrate.Model, c shortrate.Contract, want float64) {
	t.Helper()
	v := price(t, m, c, shortrate.PDE)
	near(t, fmt.Sprintf("PDE, %+v, %+v", m, c), v.Value, want, 1e-9*max(1, want))
	quiet(t, v.Warnings)
}

func TestStudyOfADeterministicRate(t *testing.T) {
	sine := shortrate.Deterministic{Rate: math.Sin}
	bond := must(shortrate.BondPrice(sine, 0.499))
	near(t, "bond", bond, 0.88520285, 5e-9)
	todaysPrice := shortrate.Claim{Expiry: 0.417, Maturity: 0.499, Payoff: func(float64) float64 { return bond }}
	near(t, "claim on today's price", price(t, sine, todaysPrice, shortrate.Romberg).Value, 0.81250733, 5e-9)
	itself := shortrate.Claim{Expiry: 0.417, Maturity: 0.499, Payoff: func(p float64) float64 { return p }}
	near(t, "claim on p(S,T)", price(t, sine, itself, shortrate.Auto).Value, math.Exp(math.Cos(0.499)-1), 1e-12)
	near(t, "simulated claim", must(shortrate.SimulatePrice(t.Context(), sine, itself, shortrate.Simulation{Paths: 2})).Value, bond, 1e-6)

	row := price(t, sine, shortrate.Bond{Maturity: 0.499}, shortrate.Auto).Report().Tables[0].Rows[0]
	near(t, "accumulated rate", row[3].(float64), 0.12193845, 5e-9)
	near(t, "annual yield", row[4].(float64), 0.244, 5e-4)
}

func TestRendlemanBartterReferenceBonds(t *testing.T) {
	lines := strings.Fields(string(must(os.ReadFile("testdata/rendleman_bartter_bonds.csv"))))[1:]
	if len(lines) != 5 {
		t.Fatalf("%d cases", len(lines))
	}
	for _, line := range lines {
		var m shortrate.RendlemanBartter
		var maturity, want float64
		must(fmt.Sscanf(line, "%g,%g,%g,%g,%g", &m.R0, &m.Alpha, &m.Sigma, &maturity, &want))
		near(t, line+" by PDE", must(shortrate.BondPrice(m, maturity)), want, 1e-8)

		tree := price(t, m, shortrate.Bond{Maturity: maturity}, shortrate.Binomial)
		near(t, line+" on the lattice", tree.Value, want, min(1.1*tree.Error+1e-8, 2e-4))

		mc := must(shortrate.SimulateBond(t.Context(), m, shortrate.Simulation{Horizon: maturity, Paths: 10_000, Seed: 1}))
		near(t, line+" by simulation", mc.Value, want, 4*mc.StdErr)
		quiet(t, mc.Warnings)
	}
}

func TestPricesAgainstQuantLib(t *testing.T) {
	for _, c := range oracle(t, "prices") {
		call := shortrate.BondOption{Kind: option.Call, Strike: c.Strike, Expiry: c.Expiry, Maturity: c.Maturity}
		put := call
		put.Kind = option.Put
		for contract, want := range map[shortrate.Contract]float64{shortrate.Bond{Maturity: c.Maturity}: c.Bond, call: c.Call, put: c.Put} {
			v := price(t, c.model(), contract, shortrate.Auto)
			near(t, fmt.Sprintf("%v, %+v, %+v", v.Method, c.model(), contract), v.Value, want, 1e-10)
			if contract != put {
				byPDE(t, c.model(), contract, want)
			}
		}
	}
}

func TestClosedFormsAtTheirLimits(t *testing.T) {
	walk := math.Exp(-0.5 + 0.01*0.01*1000/6) // 0.616724
	for _, speed := range []float64{0, 1e-300, 1e-12, 1e-7, -1e-7} {
		got := must(shortrate.BondPrice(shortrate.Vasicek{R0: 0.05, Speed: speed, Mean: 0.03, Sigma: 0.01}, 10))
		near(t, fmt.Sprint("speed ", speed), got, 0.616724, 5e-7)
		near(t, fmt.Sprint("speed ", speed), got, walk, 1e-15+math.Abs(speed))
	}
	for _, speed := range []float64{0.3, 1e-9, 0, -0.05} {
		mean := math.Copysign(0.03, speed)
		want := must(shortrate.BondPrice(shortrate.Vasicek{R0: 0.05, Speed: speed, Mean: mean}, 10))
		for _, sigma := range []float64{0, 1e-12, 1e-8} {
			m := shortrate.CIR{R0: 0.05, Speed: speed, Mean: mean, Sigma: sigma}
			near(t, fmt.Sprint(m), must(shortrate.BondPrice(m, 10)), want, 1e-14)
			call := shortrate.BondOption{Strike: 0.3, Expiry: 1, Maturity: 10}
			near(t, fmt.Sprint("call ", m), price(t, m, call, shortrate.Auto).Value, want-0.3*must(shortrate.BondPrice(m, 1)), 1e-14)
		}
	}
}

func TestPDEAgreesWhereQuantLibDoesNotGo(t *testing.T) {
	for _, m := range []shortrate.Model{
		cirAtZero,
		shortrate.CIR{R0: 0.07, Speed: 0.1, Mean: 0.02, Sigma: 0.01},
		shortrate.CIR{Speed: 0.5, Mean: 0.04, Sigma: 0.1},
		shortrate.CIR{R0: 0.05, Speed: 0.5, Sigma: 0.2},
		shortrate.CIR{R0: 0.05, Speed: -0.1, Mean: -0.01, Sigma: 0.1},
		shortrate.Vasicek{R0: 0.05, Speed: -0.1, Mean: 0.04, Sigma: 0.01},
		shortrate.Vasicek{R0: 0.05, Speed: 0.5, Mean: 0.04},
	} {
		for _, c := range []shortrate.Contract{shortrate.Bond{Maturity: 5}, shortrate.BondOption{Strike: 0.8, Expiry: 1, Maturity: 5}} {
			byPDE(t, m, c, price(t, m, c, shortrate.ClosedForm).Value)
		}
	}
}

func TestPDEPricesAPayoffThatJumps(t *testing.T) {
	near1, far := must(shortrate.BondPrice(vasicek, 1)), must(shortrate.BondPrice(vasicek, 5))
	sd := (1 - math.Exp(-4*0.3)) / 0.3 * must(shortrate.MomentsAt(vasicek, 1)).StdDev
	for _, strike := range []float64{0.8517, 0.88} {
		digital := shortrate.Claim{Expiry: 1, Maturity: 5, Payoff: func(p float64) float64 { return max(0, math.Copysign(1, p-strike)) }}
		v := price(t, vasicek, digital, shortrate.Auto)
		near(t, "digital", v.Value, near1*normal.CDF(math.Log(far/near1/strike)/sd-sd/2), min(1e-8, max(v.Error, 1e-9)))
	}
}

func TestOwnDiffusionByPDE(t *testing.T) {
	call := shortrate.BondOption{Strike: 0.83, Expiry: 1, Maturity: 5}
	for _, c := range []shortrate.Contract{shortrate.Bond{Maturity: 5}, call} {
		byPDE(t, ownCIR, c, price(t, cir, c, shortrate.Auto).Value)
		byPDE(t, &ownLognormal, c, price(t, &lognormal, c, shortrate.Auto).Value)
	}
	hoLee := shortrate.Diffusion{R0: 0.01, Drift: func(t, _ float64) float64 { return 0.002 * t }, Vol: func(_, _ float64) float64 { return 0.02 }}
	byPDE(t, hoLee, shortrate.Bond{Maturity: 10}, math.Exp(-0.1-0.002*1000/6+0.02*0.02*1000/6))
}

func TestMethodsAgreeOnAnOption(t *testing.T) {
	put := shortrate.BondOption{Kind: option.Put, Strike: 0.87, Expiry: 0.7, Maturity: 3.9}
	for _, m := range append(everyExact, ownCIR) {
		mc := must(shortrate.SimulatePrice(t.Context(), m, put, shortrate.Simulation{Steps: 50, Paths: 20_000, Seed: 2}))
		near(t, fmt.Sprintf("%+v", m), mc.Value, price(t, m, put, shortrate.Auto).Value, 4*mc.StdErr)
	}
	tree := price(t, lognormal, put, shortrate.Binomial)
	near(t, "lattice", tree.Value, price(t, lognormal, put, shortrate.PDE).Value, min(1.5*tree.Error, 5e-5))
}

func TestAPayoffMayDivideByTheBondPrice(t *testing.T) {
	caplet := shortrate.Claim{Expiry: 5, Maturity: 6, Payoff: func(p float64) float64 { return p * max(1/p-1.05, 0) }}
	puts := 1.05 * price(t, lognormal, shortrate.BondOption{Kind: option.Put, Strike: 1 / 1.05, Expiry: 5, Maturity: 6}, shortrate.PDE).Value
	tree := price(t, lognormal, caplet, shortrate.Binomial)
	near(t, "caplet", tree.Value, puts, 1e-5)
	quiet(t, tree.Warnings)
	warns(t, must(shortrate.Price(t.Context(), lognormal, caplet, shortrate.Options{Method: shortrate.Binomial, Steps: 2})).Warnings, "take more steps")
}

func TestOptionsAtTheirLimits(t *testing.T) {
	for _, m := range everyExact {
		bond := must(shortrate.BondPrice(m, 2))
		for c, want := range map[shortrate.Contract]float64{
			shortrate.Bond{}: 1,
			shortrate.BondOption{Strike: 0.5, Maturity: 2}:            bond - 0.5,
			shortrate.BondOption{Expiry: 1, Maturity: 2}:              bond,
			shortrate.BondOption{Strike: 0.9, Expiry: 2, Maturity: 2}: 0.1 * bond,
			shortrate.BondOption{Strike: 1.5, Expiry: 1, Maturity: 2}: 0,
		} {
			near(t, fmt.Sprintf("%+v, %+v", m, c), price(t, m, c, shortrate.Auto).Value, want, 1e-9)
		}
	}
	certain := shortrate.RendlemanBartter{R0: 0.05, Alpha: 0.1}
	byPDE(t, certain, shortrate.Bond{Maturity: 3}, math.Exp(-0.5*math.Expm1(0.3)))
}

func TestLattice(t *testing.T) {
	l := must(shortrate.NewLattice(lognormal, 2, 2))
	u := math.Exp(0.25)
	p := (math.Exp(0.03) - 1/u) / (u - 1/u)
	near(t, "u", l.Up, u, 1e-15)
	near(t, "d", l.Down, 1/u, 1e-15)
	near(t, "p", l.Prob, p, 1e-15)
	near(t, "top node", l.Rate(2, 2), 0.0472*u*u, 1e-15)
	v := must(shortrate.Price(t.Context(), lognormal, shortrate.Bond{Maturity: 2}, shortrate.Options{Method: shortrate.Binomial, Steps: 2}))
	near(t, "two steps by hand", v.Value, math.Exp(-0.0472)*(p*math.Exp(-0.0472*u)+(1-p)*math.Exp(-0.0472/u)), 1e-15)
}

func TestYieldCurve(t *testing.T) {
	linear := shortrate.Deterministic{Rate: func(t float64) float64 { return 0.02 + 0.01*t }}
	c := must(shortrate.YieldCurve(t.Context(), linear, []float64{0, 1, 3}))
	for i, want := range [][2]float64{{0.02, 0.02}, {0.025, 0.025}, {0.035, 0.04}} {
		near(t, "yield", c.Yields[i], want[0], 1e-14)
		near(t, "forward", c.Forwards[i], want[1], 1e-14)
	}
	quiet(t, c.Warnings)
}

func TestRateConversions(t *testing.T) {
	s := must(shortrate.FromShort([]float64{0.04, 0.06, -0.01}))
	near(t, "spot", s.Spot[2], math.Cbrt(1.04*1.06*0.99)-1, 1e-15)
	near(t, "discount", s.Discount[1], 1/(1.04*1.06), 1e-15)
	near(t, "forward", must(s.Forward(1, 3)), math.Sqrt(1.06*0.99)-1, 1e-15)
	for i, r := range must(shortrate.FromSpot(s.Spot)).Short {
		near(t, "round trip", r, s.Short[i], 1e-15)
	}
	quiet(t, s.Warnings)
}

func TestPricingWarnsOfPercent(t *testing.T) {
	m := shortrate.RendlemanBartter{R0: 4.72, Alpha: 0.03, Sigma: 0.25}
	warns(t, price(t, m, shortrate.Bond{Maturity: 1}, shortrate.Auto).Warnings, "R0 is 4.72")
	warns(t, must(shortrate.SimulateBond(t.Context(), m, shortrate.Simulation{Horizon: 1, Paths: 100})).Warnings, "looks like percent")
	warns(t, must(shortrate.YieldCurve(t.Context(), shortrate.CIR{R0: 0.05, Speed: 1, Mean: 4}, []float64{1})).Warnings, "Mean is 4")
	warns(t, price(t, cir, shortrate.BondOption{Strike: 95, Expiry: 1, Maturity: 2}, shortrate.Auto).Warnings, "Strike is 95")
	warns(t, must(shortrate.FromSpot([]float64{0.4, 4.7})).Warnings, "index 1 is 4.7")
}

func TestPDEWarnsWhenItMissesItsTolerance(t *testing.T) {
	stepUp := shortrate.Diffusion{R0: 0.03, Vol: func(_, _ float64) float64 { return 0.01 }, Drift: func(t, _ float64) float64 { return math.Copysign(0.01, t-0.777) }}
	warns(t, price(t, stepUp, shortrate.Bond{Maturity: 2}, shortrate.Auto).Warnings, "above the tolerance")
}
