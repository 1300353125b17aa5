package main

import (
	"math"

	asm "github.com/mmcloughlin/avo/build"
)

// expSeries is the Chebyshev fit of e^x on ±ln(2)/2, good to 4e-18.
var expSeries = []float64{
	1, 1, 0.5000000000000019, 0.1666666666666668, 0.0416666666664881, 0.008333333333319601,
	0.0013888888952314775, 0.00019841269890047113, 2.4801485482328494e-05, 2.755724091857897e-06,
	2.763263963904103e-07, 2.5110037605963777e-08,
}

// emitExp computes e^x = 2^k·e^(x-k·ln 2).
func emitExp() {
	asm.TEXT("expAVX2", asm.NOSPLIT, "func(dst, src *float64)")
	dst, src := argument("dst"), argument("src")
	// Adding this rounds to an integer, and leaves its biased exponent in the low bits.
	const rounder = 3<<51 + 1023
	const ln2Tail = math.Ln2 - 0x1.62e42fefa39efp-1

	asm.Comment("Clamp to where the result is 0 or +Inf; this operand order keeps a NaN.")
	x, k := newRow(), newRow()
	each(asm.VMAXPD, rowAt(src, 0), float(-746), x)
	each(asm.VMINPD, x, float(710), x)
	each(asm.VMOVAPD, float(rounder), k)
	each(asm.VFMADD231PD, float(math.Log2E), x, k)
	each(asm.VSUBPD, float(rounder), k, k)
	each(asm.VFNMADD231PD, float(math.Ln2), k, x)
	each(asm.VFNMADD231PD, float(ln2Tail), k, x)
	result := polynomial(x, expSeries)

	asm.Comment("Scale by 2^k in two halves, so that it overflows and underflows as exp does.")
	half := newRow()
	each(asm.VMOVAPD, float(rounder), half)
	each(asm.VFMADD231PD, float(0.5), k, half)
	each(asm.VSUBPD, half, k, k)
	each(asm.VADDPD, float(2*rounder), k, k)
	for _, power := range []row{half, k} {
		each(asm.VPSLLQ, shift(52), power, power)
		each(asm.VMULPD, power, result, result)
	}
	each(asm.VMOVUPD, result, rowAt(dst, 0))
	leave()
}
