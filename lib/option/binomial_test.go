package option_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quantcell/quantcell/lib/option"
	"github.com/quantcell/quantcell/lib/report"
)

func TestAmericanAgainstQuantLib(t *testing.T) {
	worst := 0.0
	for _, row := range readRows("american.csv") {
		var a option.American
		var want float64
		m := option.Market{Spot: 100}
		must(fmt.Sscan(row, &a.Kind, &a.Strike, &a.Expiry, &m.Rate, &m.Dividend, &m.Vol, &want))
		got := must(option.Binomial(t.Context(), a, m, option.Tree{})).Value
		near(t, row, got, want, 0.01)
		worst = max(worst, math.Abs(got-want))
	}
	t.Logf("largest error %.2g", worst)
}

// With u = 2 and a rate of 25% a step, p is 1/2 and every node is a round number.
func TestTwoStepTreeByHand(t *testing.T) {
	put := option.American{Kind: option.Put, Strike: 5, Expiry: 2}
	l := must(option.Binomial(t.Context(), put, option.Market{Spot: 4, Rate: math.Log(1.25), Vol: math.Ln2}, option.Tree{Steps: 2}))
	got := fmt.Sprintf("%.4g", []float64{l.Value, l.EarlyExercise, l.Delta, l.Probability, l.Nodes[1][0].Value, l.Nodes[1][1].Value})
	matches(t, got, `^\[1.36 0.4 -0.4333 0.5 3 0.4\]$`)
	matches(t, fmt.Sprintf("%.4g", l.Boundary), `^\[NaN 2 4\]$`)
	matches(t, l.Report().Figures[0].Layers[2].Labels, `^\[3 4 1\]$`)
}

func TestTreeProperties(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for range 40 {
		c, m := randomCase(random)
		tree := func(o option.Option) option.Lattice {
			return must(option.Binomial(t.Context(), o, m, option.Tree{Steps: 400}))
		}
		e := c.Underlying
		near(t, c, tree(c).Value, must(c.Price(m)), 0.05)
		near(t, e, tree(e).Value, must(e.Price(m)), 0.05)
		near(t, e, tree(e).Delta, must(e.Greeks(m)).Delta, 0.003)

		american := tree(option.American(e))
		near(t, e, american.Value-american.EarlyExercise, tree(e).Value, 1e-12)
		if american.EarlyExercise < 0 || american.Value < float64(1-2*e.Kind)*(m.Spot-e.Strike) {
			t.Fatalf("%v in %v is worth only %g", e, m, american.Value)
		}
		// An American call is a put with spot and strike, and rate and dividend, exchanged.
		mirror := option.American{Kind: 1 - e.Kind, Strike: m.Spot, Expiry: e.Expiry}
		m = option.Market{Spot: e.Strike, Rate: m.Dividend, Dividend: m.Rate, Vol: m.Vol}
		near(t, mirror, tree(mirror).Value, american.Value, 1e-9)

		m.Dividend, m.Rate = 0, math.Abs(m.Rate)
		near(t, "call without dividends", tree(option.American{Strike: e.Strike, Expiry: e.Expiry}).EarlyExercise, 0, 0)
	}
}

func TestTreeLimits(t *testing.T) {
	put := option.American{Kind: option.Put, Strike: 100, Expiry: 1}
	for _, vol := range []float64{0, 1e-12, 1e-4} {
		m := option.Market{Spot: 83, Rate: 0.05, Vol: vol}
		l := must(option.Binomial(t.Context(), put, m, option.Tree{}))
		near(t, "exercised at once", l.Value, 17, 1e-12)
		near(t, "delta", l.Delta, -1, 1e-6)
		near(t, "call", must(option.Binomial(t.Context(), studyCall, m, option.Tree{})).Error, 0, 1e-10)
	}
	put.Expiry = 0
	near(t, "expired", must(option.Binomial(t.Context(), put, studyMarket, option.Tree{})).Value, 17, 1e-12)
	matches(t, failure(option.Binomial(t.Context(), put, studyMarket, option.Tree{Steps: -1})), "Steps is -1")
	matches(t, failure(option.Binomial(t.Context(), nil, studyMarket, option.Tree{})), "nil")
}

func TestLongCallsStopWhenCancelled(t *testing.T) {
	cancelledOnProgress := func() context.Context {
		ctx, cancel := context.WithCancel(t.Context())
		return report.WithProgress(ctx, func(string, int, int) { cancel() })
	}
	matches(t, failure(option.Binomial(cancelledOnProgress(), studyCall, studyMarket, option.Tree{Steps: 200 << 10})), "canceled")
	matches(t, failure(option.MonteCarlo(cancelledOnProgress(), studyCall, studyMarket, option.Simulation{Paths: 1e8})), "canceled")
}

func BenchmarkBinomial(b *testing.B) {
	for b.Loop() {
		must(option.Binomial(b.Context(), option.American{Kind: option.Put, Strike: 83, Expiry: 1}, studyMarket, option.Tree{}))
	}
}
