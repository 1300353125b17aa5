package option_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quantcell/quantcell/lib/option"
)

func TestImpliedVolRecoversTheVolatility(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for range 500 {
		compound, m := randomCase(random)
		for _, c := range []option.Contract{compound, compound.Underlying} {
			g := must(c.Greeks(m))
			vol, err := option.ImpliedVol(c, m, g.Price)
			switch {
			case err == nil:
				near(t, []any{c, m}, vol, m.Vol, min(1e-12+1e-12/math.Abs(g.Vega), 1e-4*m.Vol))
			case math.Abs(g.Vega) > 1e-7:
				t.Fatal(c, m, err)
			}
		}
	}
}

func TestImpliedVolAtTheExtremes(t *testing.T) {
	for _, c := range []struct{ strike, expiry, vol float64 }{{300, 0.1, 0.2}, {100, 1e-6, 40}, {100, 1, 1e-5}, {100, 1, 0}, {100, 1, 8}} {
		e := option.European{Strike: c.strike, Expiry: c.expiry}
		price := must(e.Price(option.Market{Spot: 100, Vol: c.vol}))
		near(t, e, must(option.ImpliedVol(e, option.Market{Spot: 100}, price)), c.vol, 1e-10*c.vol)
	}
}

func TestTwoVolatilitiesFitAPutOnACall(t *testing.T) {
	c := option.Compound{Kind: option.Put, Strike: 10, Expiry: 0.5, Underlying: option.European{Strike: 100, Expiry: 1}}
	m := option.Market{Spot: 100, Vol: 0.1}
	price := must(c.Price(m))
	near(t, "low", must(option.ImpliedVol(c, m, price)), 0.1, 1e-12)
	m.Vol = 0
	matches(t, failure(option.ImpliedVol(c, m, price)), `volatilities \[0.1 \S+\] all give`)
	m.Vol = 10
	if m.Vol = must(option.ImpliedVol(c, m, price)); m.Vol < 1 {
		t.Errorf("got %g, want the higher volatility", m.Vol)
	}
	near(t, "high", must(c.Price(m)), price, 1e-12)
	matches(t, failure(option.ImpliedVol(c, m, 0.01)), "volatilities from 0 to 1024 give")
}

func TestPricesThatImplyNothing(t *testing.T) {
	for _, price := range []float64{7, 84, -1, math.NaN()} {
		matches(t, failure(option.ImpliedVol(studyCompound, studyMarket, price)), "outside the no-arbitrage bounds 7.512372774 to 83")
	}
	daily := studyMarket
	daily.Vol = 0.006
	matches(t, failure(option.ImpliedVol(studyCompound, daily, must(studyCompound.Price(daily)))), "does not determine")
	matches(t, failure(option.ImpliedVol(studyCall, studyMarket, 83)), "does not determine")
	matches(t, failure(option.ImpliedVol(studyCall.After(0.4), studyMarket, 7)), "does not determine")
	matches(t, failure(option.ImpliedVol(nil, studyMarket, 7)), "nil")
}

func BenchmarkImpliedVol(b *testing.B) {
	for b.Loop() {
		must(option.ImpliedVol(studyCall, studyMarket, 11))
	}
}
