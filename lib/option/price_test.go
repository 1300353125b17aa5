package option_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quantcell/quantcell/lib/normal"
	"github.com/quantcell/quantcell/lib/option"
	"github.com/quantcell/quantcell/lib/romberg"
)

func TestBlackScholesSheet(t *testing.T) {
	for kind, want := range map[option.Kind]float64{option.Call: 0.2043751485, option.Put: 3.2750848592} {
		e := option.European{Kind: kind, Strike: 16, Expiry: 182.0 / 365}
		near(t, e, must(e.Price(option.Market{Spot: 12, Rate: 0.12, Vol: 0.3})), want, 5e-11)
	}
}

func TestCompoundStudy(t *testing.T) {
	for _, c := range []struct{ vol, price, critical, vega, vegaTol float64 }{
		{0.3, 10.155723816732, 65.303232993765, 16.8180686206, 5e-11},
		{0.006 * math.Sqrt(252), 7.5810286705201, 74.125174814291, 3.97408163094, 5e-12},
		{0.006, 7.5123727738675, 76.055912596121, 1.1e-175, 5e-177},
	} {
		m := studyMarket
		m.Vol = c.vol
		g := must(studyCompound.Greeks(m))
		near(t, "price", g.Price, c.price, 1e-12)
		near(t, "vega", g.Vega, c.vega, c.vegaTol)
		near(t, "critical price", must(studyCompound.CriticalPrice(m)), c.critical, 1e-12)
		if warned := len(g.Report().Warnings) > 0; warned != (c.vol == 0.006) {
			t.Errorf("volatility %g: warnings %v", c.vol, g.Warnings)
		}
	}
	near(t, "lower bound", must(studyCompound.Bounds(studyMarket)).Lower, 83-76*math.Exp(-0.02)-math.Exp(-0.0075), 1e-13)
}

func TestCompoundReferencePrices(t *testing.T) {
	var c option.Compound
	var m option.Market
	var published, want, worst float64
	inputs := []any{&c.Kind, &c.Underlying.Kind, &m.Spot, &c.Strike, &c.Underlying.Strike, &c.Expiry, &c.Underlying.Expiry, &m.Rate, &m.Dividend, &m.Vol}
	for name, outputs := range map[string][]any{"compound.csv": {&want}, "compound_published.csv": {&published, &want}} {
		for _, row := range readRows(name) {
			must(fmt.Sscan(row, append(inputs, outputs...)...))
			got := must(c.Price(m))
			near(t, row, got, want, 1e-10)
			worst = max(worst, math.Abs(got-want))
			if len(outputs) == 2 {
				near(t, row, got, published, 2e-4)
			}
		}
	}
	t.Logf("largest error %.2g", worst)
}

func TestCompoundIsItsDiscountedPayoff(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		c, m := randomCase(random)
		inner, later := c.Underlying.After(c.Expiry), m
		weighted := func(z float64) float64 {
			later.Spot = m.Spot * math.Exp((m.Rate-m.Dividend-m.Vol*m.Vol/2)*c.Expiry+m.Vol*math.Sqrt(c.Expiry)*z)
			return normal.PDF(z) * max(float64(1-2*c.Kind)*(must(inner.Price(later))-c.Strike), 0)
		}
		mean := must(romberg.Integrate(weighted, -11, 11, romberg.Options{Tol: 1e-12}))
		near(t, []any{c, m}, must(c.Price(m)), math.Exp(-m.Rate*c.Expiry)*mean.Value, 1e-10)
	}
}

func TestGreeksAreTheDerivatives(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for i := range 1000 {
		compound, m := randomCase(random)
		if i%5 == 0 {
			compound.Underlying.Expiry = compound.Expiry
		}
		for _, c := range []option.Contract{compound, compound.Underlying} {
			g := must(c.Greeks(m))
			near(t, "price", g.Price, must(c.Price(m)), 0)
			slope := func(field *float64, h float64) (price, delta float64) {
				start := *field
				defer func() { *field = start }()
				*field = start + h
				above := must(c.Greeks(m))
				*field = start - h
				below := must(c.Greeks(m))
				return (above.Price - below.Price) / (2 * h), (above.Delta - below.Delta) / (2 * h)
			}
			delta, gamma := slope(&m.Spot, 1e-4)
			vega, _ := slope(&m.Vol, 1e-6)
			rho, _ := slope(&m.Rate, 1e-6)
			dividendRho, _ := slope(&m.Dividend, 1e-6)
			theta := (must(c.After(1e-6).Price(m)) - must(c.After(-1e-6).Price(m))) / 2e-6
			near(t, []any{"delta", c, m}, g.Delta, delta, 1e-8)
			near(t, []any{"gamma", c, m}, g.Gamma, gamma, 1e-8)
			near(t, []any{"vega", c, m}, g.Vega, vega, 1e-6)
			near(t, []any{"rho", c, m}, g.Rho, rho, 1e-6)
			near(t, []any{"dividend rho", c, m}, g.DividendRho, dividendRho, 1e-6)
			near(t, []any{"theta", c, m}, g.Theta, theta, 1e-6)
		}
	}
}

// extremeCase draws each input from its limits as often as from its usual range.
func extremeCase(r *rand.Rand) (option.Compound, option.Market) {
	c, m := randomCase(r)
	pick := func(usual float64, limits ...float64) float64 {
		if r.IntN(2) == 0 {
			return usual
		}
		return limits[r.IntN(len(limits))]
	}
	life := pick(c.Underlying.Expiry-c.Expiry, 0, 1e-14, 1e-7, 50)
	c.Strike, c.Expiry = pick(c.Strike, 0, 1e-200, 1e-9, 10, 100, 1e4), pick(c.Expiry, 0, 1e-14, 30)
	c.Underlying.Strike, c.Underlying.Expiry = pick(c.Underlying.Strike, 0, 1e-9, 90, 100, 110, 1e4), c.Expiry+life
	m.Rate, m.Dividend, m.Vol = pick(m.Rate, 0), pick(m.Dividend, 0), pick(m.Vol, 0, 1e-200, 1e-12, 1e-4, 8, 30, 1000)
	return c, m
}

func TestParitiesAndBounds(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 30_000 {
		call, m := extremeCase(random)
		call.Kind = option.Call
		put, inner := call, call.Underlying
		put.Kind = option.Put
		what, tol := []any{call, m}, 1e-13*(m.Spot+call.Strike+inner.Strike)
		c, p, u := must(call.Greeks(m)), must(put.Greeks(m)), must(inner.Greeks(m))
		near(t, what, c.Price-p.Price, u.Price-call.Strike*math.Exp(-m.Rate*call.Expiry), tol)
		near(t, what, c.Delta-p.Delta, u.Delta, 1e-12)

		other := inner
		other.Kind = 1 - inner.Kind
		forward := m.Spot*math.Exp(-m.Dividend*inner.Expiry) - inner.Strike*math.Exp(-m.Rate*inner.Expiry)
		near(t, what, u.Price-must(other.Price(m)), float64(1-2*inner.Kind)*forward, tol)

		for _, contract := range []option.Contract{call, put, inner} {
			b := must(contract.Bounds(m))
			near(t, what, must(contract.Price(m)), (b.Lower+b.Upper)/2, (b.Upper-b.Lower)/2+tol)
		}
		// A call is convex in what it is written on, so it gains from volatility.
		calm := m
		calm.Vol *= 0.9
		if must(call.Price(calm)) > c.Price+tol || c.Price > u.Price+tol {
			t.Fatalf("%v: %g is not between %g and %g", what, c.Price, must(call.Price(calm)), u.Price)
		}
	}
}

func TestCriticalPriceSolvesItsEquation(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for range 30_000 {
		c, m := extremeCase(random)
		x, err := c.CriticalPrice(m)
		if err != nil && m.Vol < 8 {
			t.Fatal(c, m, err)
		}
		if x == 0 || x > 1e300 {
			continue
		}
		miss := func(spot float64) float64 {
			m.Spot = spot
			inner := c.Underlying
			inner.Expiry -= c.Expiry
			return must(inner.Price(m))/c.Strike - 1
		}
		if below, above := miss(x*(1-1e-10)), miss(x*(1+1e-10)); min(below, above) > 1e-12 || max(below, above) < -1e-12 {
			t.Fatalf("%v in %v: around %g the inner option is off by %g and %g", c, m, x, below, above)
		}
	}
}

func TestEdgeCasesAreLimits(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for name, move := range map[string]func(*option.Compound, *option.Market, float64){
		"no volatility":   func(_ *option.Compound, m *option.Market, e float64) { m.Vol = e },
		"outer expired":   func(c *option.Compound, _ *option.Market, e float64) { c.Expiry = e },
		"both expired":    func(c *option.Compound, _ *option.Market, e float64) { c.Expiry, c.Underlying.Expiry = e, 2*e },
		"equal expiries":  func(c *option.Compound, _ *option.Market, e float64) { c.Underlying.Expiry = c.Expiry + e },
		"no outer strike": func(c *option.Compound, _ *option.Market, e float64) { c.Strike = e * e },
		"no inner strike": func(c *option.Compound, _ *option.Market, e float64) { c.Underlying.Strike = e },
	} {
		for range 500 {
			c, m := randomCase(random)
			move(&c, &m, 1e-12)
			beside := must(c.Greeks(m)).Report().Tables[0].Rows
			move(&c, &m, 0)
			for i, row := range must(c.Greeks(m)).Report().Tables[0].Rows {
				near(t, []any{name, row[0], c, m}, row[1].(float64), beside[i][1].(float64), 1e-7)
			}
		}
	}
}

func TestInnerPutThatNeverReachesTheStrike(t *testing.T) {
	c := option.Compound{Kind: option.Call, Strike: 80, Expiry: 0.15, Underlying: option.European{Kind: option.Put, Strike: 76, Expiry: 0.4}}
	near(t, "critical price", must(c.CriticalPrice(studyMarket)), 0, 0)
	near(t, "call", must(c.Price(studyMarket)), 0, 0)
	c.Kind = option.Put
	near(t, "put", must(c.Price(studyMarket)), 80*math.Exp(-0.0075)-must(c.Underlying.Price(studyMarket)), 1e-13)
}

func TestAtTheMoneyAtExpiry(t *testing.T) {
	g := must(option.European{Strike: 83, Expiry: 0.3}.After(math.Nextafter(0.3, 1)).Greeks(studyMarket))
	matches(t, []float64{g.Price, g.Delta, g.Gamma, g.Vega, g.Theta}, `^\[0 0.5 \+Inf 0 -Inf\]$`)
}

func TestBadInputIsNamed(t *testing.T) {
	for pattern, spoil := range map[string]func(*option.Compound, *option.Market){
		"Spot is 0":               func(_ *option.Compound, m *option.Market) { m.Spot = 0 },
		"Rate is NaN":             func(_ *option.Compound, m *option.Market) { m.Rate = math.NaN() },
		`Dividend is \+Inf`:       func(_ *option.Compound, m *option.Market) { m.Dividend = math.Inf(1) },
		"Vol is -0.3":             func(_ *option.Compound, m *option.Market) { m.Vol = -0.3 },
		"the result overflows":    func(_ *option.Compound, m *option.Market) { m.Dividend = -1e4 },
		"Kind is 7":               func(c *option.Compound, _ *option.Market) { c.Kind = 7 },
		"Strike is -1":            func(c *option.Compound, _ *option.Market) { c.Strike = -1 },
		"Underlying.Strike is -1": func(c *option.Compound, _ *option.Market) { c.Underlying.Strike = -1 },
		"Expiry is -1":            func(c *option.Compound, _ *option.Market) { c.Expiry = -1 },
		"the expiries are out of": func(c *option.Compound, _ *option.Market) { c.Expiry = 0.5 },
	} {
		c, m := studyCompound, studyMarket
		spoil(&c, &m)
		for _, text := range []string{
			failure(c.Price(m)), failure(c.Greeks(m)),
			failure(option.Binomial(t.Context(), c, m, option.Tree{})), failure(option.MonteCarlo(t.Context(), c, m, option.Simulation{})),
		} {
			matches(t, text, "^option: "+pattern)
		}
	}
	matches(t, failure(studyCall.After(1).Price(studyMarket)), "Expiry is -0.6 years")
	matches(t, must(studyCall.Greeks(option.Market{Spot: 83, Rate: 5, Vol: 30})).Warnings, "for 5% write 0.05.*for 30% write 0.3")
}

func BenchmarkCompoundPrice(b *testing.B) {
	for b.Loop() {
		must(studyCompound.Price(studyMarket))
	}
}

func BenchmarkCompoundGreeks(b *testing.B) {
	for b.Loop() {
		must(studyCompound.Greeks(studyMarket))
	}
}
