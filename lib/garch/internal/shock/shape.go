package shock

import (
	"math"

	hd "gonum.org/v1/gonum/num/hyperdual"
)

// A Jet is a value with its first and second derivatives by the shape
// parameters 1/ν and the skew.
type Jet struct {
	Value  float64
	First  [2]float64
	Second [2][2]float64
}

// A Shape writes the log density of Hansen's skewed t as
//
//	Constant - Power·ln(1 + w²),  w = Slope[side]·z + Offset[side]
//
// where side is 0 below the mode, at which w = 0, and 1 above it.
type Shape struct {
	Constant, Power Jet
	Slope, Offset   [2]Jet
}

// NewShape returns the shape for ν = 1/invNu > 2 and -1 < skew < 1.
func NewShape(invNu, skew float64) Shape {
	var s Shape
	jets := [6]*Jet{&s.Constant, &s.Power, &s.Slope[0], &s.Slope[1], &s.Offset[0], &s.Offset[1]}
	for _, pair := range [3][2]int{{0, 0}, {0, 1}, {1, 1}} {
		i, j := pair[0], pair[1]
		at := [2]hd.Number{{Real: invNu}, {Real: skew}}
		at[i].E1mag, at[j].E2mag = 1, 1
		for m, c := range coefficients(hd.Inv(at[0]), at[1]) {
			jets[m].Value, jets[m].First[i] = c.Real, c.E1mag
			jets[m].Second[i][j], jets[m].Second[j][i] = c.E1E2mag, c.E1E2mag
		}
	}
	return s
}

// coefficients returns a Shape's constant, power, slopes and offsets, from
// Hansen's constants
//
//	c = Γ((ν+1)/2) / (√(π(ν-2))·Γ(ν/2)),  a = 4λc·(ν-2)/(ν-1),  b = √(1 + 3λ² - a²)
func coefficients(nu, skew hd.Number) [6]hd.Number {
	logC := hd.Sub(logGammaRatio(hd.Scale(0.5, nu)), hd.Scale(0.5, hd.Log(hd.Scale(math.Pi, plus(nu, -2)))))
	a := hd.Mul(hd.Mul(hd.Scale(4, skew), hd.Exp(logC)), over(plus(nu, -2), plus(nu, -1)))
	b := hd.Sqrt(hd.Sub(plus(hd.Scale(3, hd.Mul(skew, skew)), 1), hd.Mul(a, a)))
	root := hd.Sqrt(plus(nu, -2))
	left, right := hd.Mul(root, plus(hd.Scale(-1, skew), 1)), hd.Mul(root, plus(skew, 1))
	return [6]hd.Number{
		hd.Add(logC, hd.Log(b)), hd.Scale(0.5, plus(nu, 1)),
		over(b, left), over(b, right), over(a, left), over(a, right),
	}
}

// logGammaRatio returns ln Γ(x+½) - ln Γ(x) by its asymptotic series, which
// does not cancel at large x as the difference does.
func logGammaRatio(x hd.Number) hd.Number {
	factor := hd.Number{Real: 1}
	for ; x.Real < 20; x.Real++ {
		factor = hd.Mul(factor, over(x, plus(x, 0.5)))
	}
	inverse := hd.Inv(x)
	square := hd.Mul(inverse, inverse)
	var series hd.Number
	for _, c := range [...]float64{-31.0 / 18432, 17.0 / 14336, -1.0 / 640, 1.0 / 192, -1.0 / 8} {
		series = plus(hd.Mul(series, square), c)
	}
	return hd.Add(hd.Log(hd.Mul(factor, hd.Sqrt(x))), hd.Mul(series, inverse))
}

func plus(x hd.Number, c float64) hd.Number {
	x.Real += c
	return x
}

func over(x, y hd.Number) hd.Number { return hd.Mul(x, hd.Inv(y)) }
