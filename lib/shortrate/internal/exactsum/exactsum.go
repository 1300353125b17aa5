// Package exactsum adds floating-point numbers without rounding, so that a total
// does not depend on the order or the grouping of its terms.
package exactsum

import (
	"math"
	"math/big"
)

// A Sum is finite numbers whose exact total is its value (Shewchuk's expansion).
// The zero value is 0. Totals must stay within the range of a float64.
type Sum []float64

// Add adds the terms.
func (s *Sum) Add(terms ...float64) {
	for _, x := range terms {
		kept := (*s)[:0]
		for _, y := range *s {
			total := x + y
			fromY := total - x
			if lost := (x - (total - fromY)) + (y - fromY); lost != 0 {
				kept = append(kept, lost)
			}
			x = total
		}
		*s = append(kept, x)
	}
}

// AddSquare adds x². It is exact unless the square's low digits underflow.
func (s *Sum) AddSquare(x float64) {
	square := float64(x * x) // the conversion forbids fusing this product into a later sum
	s.Add(math.FMA(x, x, -square), square)
}

// Rat returns the value.
func (s Sum) Rat() *big.Rat {
	total := new(big.Rat)
	for _, x := range s {
		total.Add(total, new(big.Rat).SetFloat64(x))
	}
	return total
}

// Canonical returns the same value in a form that depends on the value alone.
func (s Sum) Canonical() Sum {
	canonical := Sum{}
	for rest := s.Rat(); rest.Sign() != 0; {
		x, _ := rest.Float64()
		canonical = append(canonical, x)
		rest.Sub(rest, new(big.Rat).SetFloat64(x))
	}
	return canonical
}
