package option_test

import (
	"fmt"
	"testing"

	"github.com/quantcell/quantcell/lib/option"
)

func TestPayoffOfStandardPositions(t *testing.T) {
	call := func(strike float64) option.Option { return option.European{Strike: strike, Expiry: 1} }
	put := func(strike float64) option.Option {
		return option.American{Kind: option.Put, Strike: strike, Expiry: 1}
	}
	long, short := option.Long, option.Short
	// Each key is the greatest profit, the greatest loss and the break-even prices.
	for want, positions := range map[string][]option.Position{
		"+Inf 8 [108]":     {long(call(100), 8)},
		"8 +Inf [108]":     {short(call(100), 8)},
		"94 6 [94]":        {long(put(100), 6)},
		"6 94 [94]":        {short(put(100), 6)},
		"+Inf 14 [86 114]": {long(call(100), 8), long(put(100), 6)},
		"8 2 [92 108]":     {long(call(90), 13), {Option: call(100), Quantity: -2, Premium: 7}, long(call(110), 3)},
		"13 97 [97]":       {long(option.European{}, 100), short(call(110), 3)},
		"+Inf 500 [501]":   {long(call(1), 500)},
		"+Inf 0 [100]":     {long(call(100), 0)},
		"0 0 []":           {{Option: call(7), Quantity: 0.1}, {Option: call(7), Quantity: 0.2}, {Option: call(7), Quantity: -0.3}},
		"+Inf 10 [11]":     {long(studyCompound, 10)},
	} {
		d := must(option.Payoff(positions...))
		if got := fmt.Sprintf("%.10g %.10g %.10g", d.MaxProfit, d.MaxLoss, d.BreakEven); got != want {
			t.Errorf("%v: got %s, want %s", positions, got, want)
		}
		if r := d.Report(); len(r.Tables[0].Rows) != len(positions) || len(r.Figures) != 1 {
			t.Errorf("%v is shown as %v", positions, r)
		}
	}
}

func TestPayoffErrors(t *testing.T) {
	first := option.Long(studyCall, 1)
	for pattern, second := range map[string]option.Position{
		"Quantity is 0 at index 1":    {Option: studyCall},
		"Premium is -1 at index 1":    option.Short(studyCall, -1),
		"index 1 expires at 1":        option.Long(option.European{Strike: 70, Expiry: 1}, 1),
		"index 1 is written on":       option.Long(studyCompound, 1),
		"Strike is -7.*at index 1":    option.Long(option.European{Strike: -7}, 1),
		"option is nil, .*at index 1": {},
	} {
		matches(t, failure(option.Payoff(first, second)), pattern)
	}
	matches(t, failure(option.Payoff()), "at least one")
}
