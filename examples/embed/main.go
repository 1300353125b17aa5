// This program embeds the engine, and gives cells a package of its own symbols.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"reflect"

	"github.com/quantcell/quantcell/kernel/bindings"
	"github.com/quantcell/quantcell/kernel/engine"
	"github.com/quantcell/quantcell/kernel/terminal"
)

// A Position is a number of call options.
type Position struct {
	Strike, Expiry, Lots float64
}

func positions() []Position { return []Position{{Strike: 40, Expiry: 0.5, Lots: 100}} }

const rule = `
market := option.Market{Spot: 42, Rate: 0.1, Vol: 0.2}
for _, p := range desk.Positions() {
	call := option.European{Kind: option.Call, Strike: p.Strike, Expiry: p.Expiry}
	desk.Value += p.Lots * must(call.Price(market))
}
fmt.Println("positions:", len(desk.Positions()))`

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	var value float64
	desk, err := bindings.FromSymbols("example.com/desk", map[string]reflect.Value{
		"Position":  reflect.ValueOf((*Position)(nil)),
		"Positions": reflect.ValueOf(positions),
		"Value":     reflect.ValueOf(&value).Elem(),
	})
	if err != nil {
		return err
	}
	eng, err := engine.New(engine.Options{Packages: []bindings.Package{desk}})
	if err != nil {
		return err
	}
	defer eng.Close()
	screen, err := terminal.New(terminal.Options{Stdout: os.Stdout, Stderr: os.Stderr})
	if err != nil {
		return err
	}

	result, err := eng.Run(context.Background(), engine.Cell{Name: "rule", Code: rule}, screen)
	if err != nil {
		return err
	}
	fmt.Printf("value: %.0f\n", value)
	return screen.Finish(result)
}
