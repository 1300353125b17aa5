package main

import (
	"fmt"
	"math"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Chebyshev fits, in powers of the argument's square, each good to 2e-16 relative.
var (
	// -4·atanh(s)/s for |s| ≤ 3-2√2
	logSeries = []float64{
		-4.000000000000001, -1.3333333333310584, -0.8000000012348323, -0.5714283204221534,
		-0.4444686909503581, -0.3624386886243043, -0.33675319941360976,
	}
	// √2·sin(πt/2)/t for |t| ≤ 1/2
	sinSeries = []float64{
		2.221441469079183, -0.9135311874994271, 0.1127023928582841, -0.006621000189652891,
		0.00022689805134235255, -5.089250235931372e-06, 7.967585563362772e-08,
	}
	// √2·cos(πt/2) for |t| ≤ 1/2
	cosSeries = []float64{
		1.414213562373095, -1.7447160499096936, 0.3587428584324977, -0.029505417413671225,
		0.0013000298886953307, -3.563837306438805e-05, 6.583583005207542e-07,
	}
)

const (
	mantissaMask = 1<<52 - 1
	oneBits      = 1023 << 52
)

// maxTwos is how many pairs of rows one call may fill: vector.maxKernelRows/2.
const maxTwos = 32

// emitNormals makes three passes over the rows, which keeps each loop's chain of
// dependent instructions short enough for the processor to overlap its turns.
//
// The radius is √(-2·ln u). With u = 2^k·m and m in [√½, √2), ln u is
// k·ln 2 + 2·atanh(s), where s = (m-1)/(m+1).
func emitNormals() {
	asm.TEXT("normalsAVX2", 0, "func(s *uint64, rows *float64, twos int)")
	streams, scratch := argument("s"), asm.AllocLocal((maxTwos+1)*rowBytes)
	pass := func(label string, body func(radius, angle, exponent row)) {
		rows, exponents := argument("rows"), asm.GP64()
		asm.LEAQ(scratch.Offset(vectorBytes), exponents)
		asm.ANDQ(operand.I8(-vectorBytes), exponents)
		countDown(label, argument("twos"), func() {
			body(rowAt(rows, 0), rowAt(rows, 1), rowAt(exponents, 0))
			asm.ADDQ(operand.U32(2*rowBytes), rows)
			asm.ADDQ(operand.U32(rowBytes), exponents)
		})
	}
	counter := operand.Mem{Base: streams, Disp: 3 * rowBytes}
	reduce := newReduction()
	for i := range rowVectors {
		g := loadGenerator(streams, counter, i)
		pass(fmt.Sprint("draw", i), func(radius, angle, exponent row) {
			bits := g.next()
			asm.VMOVDQU(g.next(), angle[i])
			reduce(bits, radius[i], exponent[i])
		})
		g.store()
	}
	draws := argument("twos")
	asm.ADDQ(draws, draws)
	asm.ADDQ(draws, counter)
	pass("radius", func(radius, _, exponent row) {
		s, w := newRow(), newRow()
		each(asm.VMOVUPD, radius, s)
		each(asm.VMULPD, s, s, w)
		square := polynomial(w, logSeries)
		each(asm.VFMADD213PD, exponent, s, square)
		each(asm.VMOVUPD, square, radius)
	})
	pass("rotate", func(radius, angle, _ row) { rotate(radius, angle) })
	leave()
}

// A generator is the SFC64 state of four lanes, in registers.
type generator struct {
	state, home [3]operand.Op
	count       operand.Op
}

func loadGenerator(streams reg.Register, counter operand.Mem, vector int) (g generator) {
	for i := range g.state {
		g.state[i], g.home[i] = asm.YMM(), rowAt(streams, i)[vector]
		asm.VMOVDQU(g.home[i], g.state[i])
	}
	g.count = broadcast(counter)[0]
	return g
}

func (g generator) store() {
	for i, word := range g.state {
		asm.VMOVDQU(word, g.home[i])
	}
}

func (g generator) next() operand.Op {
	a, b, c, out := g.state[0], g.state[1], g.state[2], asm.YMM()
	asm.VPADDQ(g.count, a, out)
	asm.VPADDQ(b, out, out)
	asm.VPADDQ(stored(1, 1), g.count, g.count)
	asm.VPSRLQ(operand.U8(11), b, a)
	asm.VPXOR(b, a, a)
	asm.VPSLLQ(operand.U8(3), c, b)
	asm.VPADDQ(c, b, b)
	asm.VPSHUFB(stored(0x0403020100070605, 0x0c0b0a09080f0e0d), c, c) // rotates left by 24
	asm.VPADDQ(out, c, c)
	return out
}

// newReduction loads constants, and returns the code that turns random bits into
// s and -2k·ln 2. Its division runs beside the generator's integer work.
func newReduction() func(bits, s, exponent operand.Op) {
	sqrtHalfBits := math.Float64bits(math.Sqrt2 / 2)
	mantissa, one, two := integer(mantissaMask)[0], float(1)[0], float(2)[0]
	toSqrtHalf, sqrtHalf := integer(oneBits - sqrtHalfBits)[0], integer(sqrtHalfBits)[0]
	twoTo52, biased, minusTwoLn2 := float(1 << 52)[0], float(1<<52 + 1023)[0], float(-2 * math.Ln2)[0]
	return func(m, s, exponent operand.Op) {
		k, sum := asm.YMM(), asm.YMM()
		asm.VPAND(mantissa, m, m)
		asm.VPOR(one, m, m)
		asm.VSUBPD(m, two, m) // u
		asm.VPADDQ(toSqrtHalf, m, m)
		asm.VPSRLQ(operand.U8(52), m, k)
		asm.VPAND(mantissa, m, m)
		asm.VPADDQ(sqrtHalf, m, m)
		asm.VADDPD(one, m, sum)
		asm.VSUBPD(one, m, m)
		asm.VDIVPD(sum, m, m)
		asm.VPOR(twoTo52, k, k)
		asm.VSUBPD(biased, k, k)
		asm.VMULPD(minusTwoLn2, k, k)
		asm.VMOVUPD(k, exponent)
		asm.VMOVUPD(m, s)
	}
}

// rotate replaces a squared radius and random bits by ±R·sin πt and ±R·cos πt,
// which come from the half angle: 2·sin·cos and 1-2·sin².
func rotate(radius, angle row) {
	r := newRow()
	t, w := newRow(), newRow()
	each(vpand, angle, integer(mantissaMask), t)
	each(vpor, float(1), t, t)
	each(asm.VSUBPD, float(1.5), t, t)
	// A square root is slow but has its own unit, so each runs beside some steps of the polynomials.
	wait := func() {}
	root := func(i int) func() {
		return func() {
			v := asm.YMM()
			asm.VSQRTPD(radius[i], v)
			asm.VMOVUPD(v, radius[i])
		}
	}
	root(0)()
	each(asm.VMULPD, t, t, w)
	sin := polynomial(w, sinSeries, wait, root(1), wait, wait, wait, root(2))
	each(asm.VMULPD, t, sin, sin)
	cos := polynomial(w, cosSeries, wait, wait, root(3))
	each(vpand, angle, integer(1<<63), r)
	each(vpor, radius, r, r)
	for i := range rowVectors {
		rSin := asm.YMM()
		asm.VMULPD(r[i], sin[i], rSin)
		asm.VMULPD(rSin, cos[i], cos[i])
		asm.VFNMADD231PD(rSin, sin[i], r[i])
	}
	each(asm.VMOVUPD, cos, radius)
	each(asm.VMOVUPD, r, angle)
}
