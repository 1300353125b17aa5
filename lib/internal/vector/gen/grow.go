package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// emitGrow multiplies mirrored walks by even(z²) ± z·odd(z²). The polynomials'
// coefficients alternate in taylor, which has at least two of each.
func emitGrow() {
	asm.TEXT("growAVX2", asm.NOSPLIT, "func(p, draws *float64, steps int, taylor *float64, twos int)")
	pairs, draws := argument("p"), argument("draws")
	countDown("step", argument("steps"), func() {
		taylor, twos := argument("taylor"), argument("twos")
		square, odd, even := newRow(), newRow(), newRow()
		each(asm.VMOVUPD, rowAt(draws, 0), square)
		each(asm.VMULPD, square, square, square)
		each(asm.VMOVAPD, broadcast(operand.Mem{Base: taylor}), odd)
		each(asm.VMOVAPD, broadcast(operand.Mem{Base: taylor, Disp: 8}), even)
		asm.DECQ(twos)
		countDown("term", twos, func() {
			asm.ADDQ(operand.U8(16), taylor)
			each(asm.VFMADD213PD, broadcast(operand.Mem{Base: taylor}), square, odd)
			each(asm.VFMADD213PD, broadcast(operand.Mem{Base: taylor, Disp: 8}), square, even)
		})
		each(asm.VMULPD, rowAt(draws, 0), odd, odd)
		up := newRow()
		each(asm.VADDPD, odd, even, up)
		each(asm.VSUBPD, odd, even, even)
		for walk, factor := range []row{up, even} {
			value, sum := rowAt(pairs, walk), rowAt(pairs, 2+walk)
			each(asm.VMULPD, value, factor, factor)
			each(asm.VMOVUPD, factor, value)
			each(asm.VADDPD, sum, factor, factor)
			each(asm.VMOVUPD, factor, sum)
		}
		asm.ADDQ(operand.U32(rowBytes), draws)
	})
	leave()
}
