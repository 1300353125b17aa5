package option_test

import (
	"context"
	"fmt"

	"github.com/quantcell/quantcell/lib/option"
)

func ExampleCompound_Price() {
	call := option.European{Kind: option.Call, Strike: 76, Expiry: 0.4}
	cc := option.Compound{Kind: option.Call, Strike: 1, Expiry: 0.15, Underlying: call}
	price, err := cc.Price(option.Market{Spot: 83, Rate: 0.05, Vol: 0.3})
	fmt.Printf("%.10f %v\n", price, err)
	// Output: 10.1557238167 <nil>
}

func ExampleImpliedVol() {
	call := option.European{Kind: option.Call, Strike: 16, Expiry: 182.0 / 365}
	vol, err := option.ImpliedVol(call, option.Market{Spot: 12, Rate: 0.12}, 0.2043751485)
	fmt.Printf("%.8f %v\n", vol, err)
	// Output: 0.30000000 <nil>
}

func ExampleBinomial() {
	put := option.American{Kind: option.Put, Strike: 50, Expiry: 5.0 / 12}
	tree, err := option.Binomial(context.Background(), put, option.Market{Spot: 50, Rate: 0.1, Vol: 0.4}, option.Tree{Steps: 5})
	fmt.Printf("%.2f %v\n", tree.Value, err)
	// Output: 4.49 <nil>
}

func ExamplePayoff() {
	call := option.European{Kind: option.Call, Strike: 100, Expiry: 1}
	put := option.European{Kind: option.Put, Strike: 100, Expiry: 1}
	straddle, _ := option.Payoff(option.Long(call, 8), option.Long(put, 6))
	fmt.Printf("%.0f %.0f\n", straddle.BreakEven, straddle.MaxLoss)
	// Output: [86 114] 14
}
