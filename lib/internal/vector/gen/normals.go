package main

import (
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

// emitNormals makes three passes over the rows, which keeps each loop's chain of
// dependent instructions short enough for the processor to overlap its turns.
func emitNormals() {
	asm.TEXT("normalsAVX2", asm.NOSPLIT, "func(s *uint64, rows *float64, twos int)")
	streams := argument("s")
	pass := func(label string, body func(radius, angle row)) {
		rows := argument("rows")
		countDown(label, argument("twos"), func() {
			body(rowAt(rows, 0), rowAt(rows, 1))
			asm.ADDQ(operand.U32(2*rowBytes), rows)
		})
	}
	pass("draw", func(radius, angle row) { drawBits(streams, radius, angle) })
	pass("radius", func(radius, _ row) { toSquaredRadius(radius) })
	pass("rotate", rotate)
	leave()
}

// drawBits writes two outputs of each lane's SFC64 generator.
func drawBits(streams reg.Register, outputs ...row) {
	counter := operand.Mem{Base: streams, Disp: 3 * rowBytes}
	var counts []row
	for range outputs {
		counts = append(counts, broadcast(counter))
		asm.INCQ(counter)
	}
	rotate24 := asm.YMM()
	asm.VMOVDQU(stored(0x0403020100070605, 0x0c0b0a09080f0e0d), rotate24)
	for i := range rowVectors {
		state := []reg.VecVirtual{asm.YMM(), asm.YMM(), asm.YMM()}
		for j, word := range state {
			asm.VMOVDQU(rowAt(streams, j)[i], word)
		}
		a, b, c := state[0], state[1], state[2]
		for j, output := range outputs {
			out := asm.YMM()
			asm.VPADDQ(a, b, out)
			asm.VPADDQ(counts[j][i], out, out)
			asm.VMOVDQU(out, output[i])
			asm.VPSRLQ(operand.U8(11), b, a)
			asm.VPXOR(b, a, a)
			asm.VPSLLQ(operand.U8(3), c, b)
			asm.VPADDQ(c, b, b)
			asm.VPSHUFB(rotate24, c, c)
			asm.VPADDQ(out, c, c)
		}
		for j, word := range state {
			asm.VMOVDQU(word, rowAt(streams, j)[i])
		}
	}
}

// oneToTwo maps the low 52 bits of each lane to [1, 2).
func oneToTwo(bits row) row {
	x := newRow()
	each(vpand, bits, integer(mantissaMask), x)
	each(vpor, integer(oneBits), x, x)
	return x
}

// toSquaredRadius replaces random bits by -2·ln u. With u = 2^k·m and m in [√½, √2),
// ln u = k·ln 2 + 2·atanh(s), where s = (m-1)/(m+1).
func toSquaredRadius(radius row) {
	sqrtHalfBits := math.Float64bits(math.Sqrt2 / 2)
	s, k, w := oneToTwo(radius), newRow(), newRow()
	each(asm.VSUBPD, s, float(2), s)
	each(asm.VPADDQ, integer(oneBits-sqrtHalfBits), s, s)
	each(asm.VPSRLQ, shift(52), s, k)
	each(vpand, integer(mantissaMask), s, s)
	each(asm.VPADDQ, integer(sqrtHalfBits), s, s)
	one := float(1)
	each(asm.VADDPD, one, s, w)
	each(asm.VSUBPD, one, s, s)
	each(asm.VDIVPD, w, s, s)
	each(vpor, float(1<<52), k, k)
	each(asm.VSUBPD, float(1<<52+1023), k, k)
	each(asm.VMULPD, float(-2*math.Ln2), k, k)
	each(asm.VMOVUPD, k, radius)
	each(asm.VMULPD, s, s, w)
	square := polynomial(w, logSeries)
	each(asm.VFMADD213PD, radius, s, square)
	each(asm.VMOVUPD, square, radius)
}

// rotate replaces a squared radius and random bits by ±R·sin πt and ±R·cos πt,
// which come from the half angle: 2·sin·cos and 1-2·sin².
func rotate(radius, angle row) {
	r := newRow()
	t, w := oneToTwo(angle), newRow()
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
