// This program is quantcell with one more package, annuity, preloaded. It has
// all the commands:
//
//	go run ./examples/kernel install --name annuity
package main

import "github.com/quantcell/quantcell/kernel/command"

//go:generate go run github.com/quantcell/quantcell/kernel/bindings/bind ./annuity

func main() { command.Main(Packages()...) }
