package main

import (
	"math"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A pipeline makes two rows of normals in three stages, with the roundings of
// normalsAVX2. Each stage has its own pointer into the rows.
type pipeline struct {
	a, b, c, count wide // the SFC64 state
	exponent       wide // radius reads it just before draw, woven with it, writes the next
	one, mantissa  wide

	drawn, rooted, rotated reg.Register
}

// emitNormals512 draws for one pair of rows while it takes the radius of the
// pair before and rotates the pair before that.
func emitNormals512() {
	asm.TEXT("normalsAVX512", asm.NOSPLIT, "func(s *uint64, rows *float64, twos int)")
	streams, twos := argument("s"), argument("twos")
	counter := operand.Mem{Base: streams, Disp: 3 * rowBytes}
	var start, end strand
	load := func(word int) wide {
		w := start.result(asm.VMOVDQU64, wideAt(streams, word))
		end.each(asm.VMOVDQU64, w, wideAt(streams, word))
		return w
	}
	p := pipeline{
		a: load(0), b: load(1), c: load(2), count: start.broadcast(counter),
		exponent: newWide(), one: start.float(1), mantissa: start.integer(mantissaMask),
		drawn: argument("rows"), rooted: argument("rows"), rotated: argument("rows"),
	}
	weave(start)
	asm.ADDQ(twos, counter)
	asm.ADDQ(twos, counter)
	ifLast := func(label string) {
		asm.DECQ(twos)
		asm.JLE(operand.LabelRef(label))
	}
	weave(p.draw())
	ifLast("one")
	weave(p.radius(), p.draw())
	ifLast("two")
	countDown("full", twos, func() { weave(p.radius(), p.rotate(), p.draw()) })
	asm.Label("two")
	weave(p.rotate())
	asm.Label("one")
	weave(p.radius())
	weave(p.rotate(), end)
	leave()
}

func (s *strand) advance(rows reg.Register) {
	s.add(func() { asm.ADDQ(operand.U32(2*rowBytes), rows) })
}

func (p pipeline) next(s *strand) wide {
	out := s.result(asm.VPADDQ, p.count, p.a)
	s.each(asm.VPADDQ, p.b, out, out)
	s.add(func() { asm.VPADDQ_BCST(stored(1, 1), p.count[0], p.count[0]) })
	s.each(asm.VPSRLQ, both(operand.U8(11)), p.b, p.a)
	s.each(asm.VPXORQ, p.b, p.a, p.a)
	s.each(asm.VPSLLQ, both(operand.U8(3)), p.c, p.b)
	s.each(asm.VPADDQ, p.c, p.b, p.b)
	s.each(asm.VPROLQ, both(operand.U8(24)), p.c, p.c)
	s.each(asm.VPADDQ, out, p.c, p.c)
	return out
}

// draw stores s = (u-2^k)/(u+2^k) and the angle's bits, and keeps -2k·ln 2.
func (p pipeline) draw() (s strand) {
	u := p.next(&s)
	s.each(asm.VMOVDQU64, p.next(&s), wideAt(p.drawn, 1))
	s.maskIn(u, p.mantissa, p.one)
	s.each(asm.VSUBPD, u, s.float(2), u)
	power := s.result(asm.VPADDQ, s.integer(oneBits-math.Float64bits(math.Sqrt2/2)), u)
	s.each(asm.VPANDNQ, power, p.mantissa, power)
	sum := s.result(asm.VADDPD, power, u)
	s.each(asm.VSUBPD, power, u, u)
	s.each(asm.VDIVPD, sum, u, u)
	s.each(asm.VMOVUPD, u, wideAt(p.drawn, 0))
	s.each(asm.VGETEXPPD, power, power)
	s.each(asm.VMULPD, s.float(-2*math.Ln2), power, p.exponent)
	s.advance(p.drawn)
	return s
}

// radius replaces s by √(-2·ln u).
func (p pipeline) radius() (s strand) {
	x := s.result(asm.VMOVUPD, wideAt(p.rooted, 0))
	r := s.polynomials(s.result(asm.VMULPD, x, x), logSeries)[0]
	s.each(asm.VFMADD213PD, p.exponent, x, r)
	s.each(asm.VSQRTPD, r, r)
	s.each(asm.VMOVUPD, r, wideAt(p.rooted, 0))
	s.advance(p.rooted)
	return s
}

// rotate replaces the radius and the angle's bits by the two normal draws.
func (p pipeline) rotate() (s strand) {
	radius, angle := wideAt(p.rotated, 0), wideAt(p.rotated, 1)
	t := s.result(asm.VMOVDQU64, angle)
	s.maskIn(t, p.mantissa, p.one)
	s.each(asm.VSUBPD, s.float(1.5), t, t)
	series := s.polynomials(s.result(asm.VMULPD, t, t), sinSeries, cosSeries)
	sin, cos := s.result(asm.VMULPD, t, series[0]), series[1]
	r := s.result(asm.VMOVDQU64, angle)
	s.maskIn(r, s.integer(1<<63), radius)
	rSin := s.result(asm.VMULPD, r, sin)
	s.each(asm.VMULPD, rSin, cos, cos)
	s.each(asm.VFNMADD231PD, rSin, sin, r)
	s.each(asm.VMOVUPD, cos, radius)
	s.each(asm.VMOVUPD, r, angle)
	s.advance(p.rotated)
	return s
}
