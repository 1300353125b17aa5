// This program loads the library into a yaegi interpreter of its own.
//
// Yaegi alone lacks the engine's guarantees: it gives wrong answers for some
// valid Go. See examples/embed for the engine.
package main

import (
	"fmt"
	"log"

	"github.com/traefik/yaegi/interp"

	"github.com/quantcell/quantcell/kernel/bindings"
)

func main() {
	i := interp.New(interp.Options{})
	if err := i.Use(bindings.Library()); err != nil {
		log.Fatal(err)
	}
	i.ImportUsed()

	price, err := i.Eval(`
		call := option.European{Kind: option.Call, Strike: 40, Expiry: 0.5}
		price, _ := call.Price(option.Market{Spot: 42, Rate: 0.1, Vol: 0.2})
		price`)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("call: %.2f\n", price.Float())
}
