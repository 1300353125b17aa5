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
		up := newRow()
		each(asm.VMOVAPD, even, up)
		each(asm.VFMADD231PD, rowAt(draws, 0), odd, up)
		each(asm.VFNMADD231PD, rowAt(draws, 0), odd, even)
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

// emitGrow512 has the roundings of growAVX2, and keeps the walks in registers.
func emitGrow512() {
	asm.TEXT("growAVX512", asm.NOSPLIT, "func(p, draws *float64, steps int, taylor *float64, twos int)")
	pairs, draws := argument("p"), argument("draws")
	var start, end strand
	var walks [4]wide // two values, then their sums
	for i := range walks {
		walks[i] = start.result(asm.VMOVUPD, wideAt(pairs, i))
		end.each(asm.VMOVUPD, walks[i], wideAt(pairs, i))
	}
	weave(start)
	countDown("step", argument("steps"), func() {
		taylor, twos := argument("taylor"), argument("twos")
		var first, term, last strand
		z := first.result(asm.VMOVUPD, wideAt(draws, 0))
		square := first.result(asm.VMULPD, z, z)
		var parts [2]wide // odd, even
		for i := range parts {
			parts[i] = first.result(asm.VMOVAPD, first.broadcast(operand.Mem{Base: taylor, Disp: 8 * i}))
			term.each(asm.VFMADD213PD, term.broadcast(operand.Mem{Base: taylor, Disp: 8 * i}), square, parts[i])
		}
		odd, up, down := parts[0], last.result(asm.VMOVAPD, parts[1]), parts[1]
		last.each(asm.VFMADD231PD, z, odd, up)
		last.each(asm.VFNMADD231PD, z, odd, down)
		for walk, factor := range []wide{up, down} {
			last.each(asm.VMULPD, factor, walks[walk], walks[walk])
			last.each(asm.VADDPD, walks[walk], walks[2+walk], walks[2+walk])
		}
		weave(first)
		asm.DECQ(twos)
		countDown("term", twos, func() {
			asm.ADDQ(operand.U8(16), taylor)
			weave(term)
		})
		weave(last)
		asm.ADDQ(operand.U32(rowBytes), draws)
	})
	weave(end)
	leave()
}
