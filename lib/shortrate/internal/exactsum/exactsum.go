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

// Add adds the terms. It is fastest given many at a time.
func (s *Sum) Add(terms ...float64) {
	var p pending
	for _, x := range terms {
		if p, x = p.plus(x); x != 0 {
			s.grow(x)
		}
	}
	s.grow(p.low, p.high)
}

// AddSquares adds each x². It is exact unless a square's low digits underflow.
func (s *Sum) AddSquares(terms ...float64) {
	var rounded, rest pending
	for _, x := range terms {
		square := float64(x * x) // the conversion forbids fusing this product into a later sum
		rest, x = rest.plus(math.FMA(x, x, -square))
		if rounded, square = rounded.plus(square); x != 0 || square != 0 {
			s.grow(x, square)
		}
	}
	s.grow(rest.low, rest.high, rounded.low, rounded.high)
}

// A pending is a total in two numbers, which is room enough for terms of like size.
type pending struct{ high, low float64 }

// plus returns p + x, and apart from it any digits that do not fit.
func (p pending) plus(x float64) (pending, float64) {
	p.high, x = twoSum(p.high, x)
	p.low, x = twoSum(p.low, x)
	return p, x
}

func (s *Sum) grow(terms ...float64) {
	for _, x := range terms {
		kept := (*s)[:0]
		for _, y := range *s {
			if x, y = twoSum(x, y); y != 0 {
				kept = append(kept, y)
			}
		}
		*s = append(kept, x)
	}
}

// twoSum returns x + y, rounded, and exactly what the rounding lost.
func twoSum(x, y float64) (total, lost float64) {
	total = x + y
	fromY := total - x
	return total, (x - (total - fromY)) + (y - fromY)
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
