package main

import (
	"cmp"
	"math"
	"slices"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A wide is the operands that hold a vector.Row as AVX-512 vectors.
type wide [2]operand.Op

func newWide() wide           { return wide{asm.ZMM(), asm.ZMM()} }
func both(op operand.Op) wide { return wide{op, op} }

// wideAt returns the row at an index of the rows to which base points.
func wideAt(base reg.Register, index int) wide {
	first := operand.Mem{Base: base, Disp: index * rowBytes}
	return wide{first, first.Offset(rowBytes / 2)}
}

// A strand is AVX-512 instructions that wait to be emitted by weave.
type strand []func()

func (s *strand) add(emit func()) { *s = append(*s, emit) }

// each adds an instruction for both vectors of the rows, the destination last.
func (s *strand) each(instruction func(...operand.Op), rows ...wide) {
	for i := range len(wide{}) {
		var operands []operand.Op
		for _, r := range rows {
			operands = append(operands, r[i])
		}
		s.add(func() { instruction(operands...) })
	}
}

// result is each, with new registers as the destination.
func (s *strand) result(instruction func(...operand.Op), rows ...wide) wide {
	out := newWide()
	s.each(instruction, append(rows, out)...)
	return out
}

func (s *strand) broadcast(from operand.Mem) wide {
	v := asm.ZMM()
	s.add(func() { asm.VBROADCASTSD(from, v) })
	return both(v)
}

func (s *strand) integer(x uint64) wide { return s.broadcast(stored(x, x)) }
func (s *strand) float(x float64) wide  { return s.integer(math.Float64bits(x)) }

// polynomials evaluates series of one length at x by Horner's rule, side by side.
func (s *strand) polynomials(x wide, series ...[]float64) (sums []wide) {
	last := len(series[0]) - 1
	for _, coefficients := range series {
		sums = append(sums, s.result(asm.VMOVAPD, s.float(coefficients[last])))
	}
	for i := last - 1; i >= 0; i-- {
		for j, coefficients := range series {
			s.each(asm.VFMADD213PD, s.float(coefficients[i]), x, sums[j])
		}
	}
	return sums
}

// maskIn sets x to x&mask | rest.
func (s *strand) maskIn(x, mask, rest wide) {
	const truthTable = 0xf0&0xcc | 0xaa
	s.each(asm.VPTERNLOGQ, both(operand.U8(truthTable)), rest, mask, x)
}

// weave emits the strands, each spread evenly among the others, so that the
// processor always has independent work for all of its units.
func weave(strands ...strand) {
	type placed struct {
		at   float64
		emit func()
	}
	var all []placed
	for _, s := range strands {
		for i, emit := range s {
			all = append(all, placed{float64(i) / float64(len(s)), emit})
		}
	}
	slices.SortStableFunc(all, func(a, b placed) int { return cmp.Compare(a.at, b.at) })
	for _, p := range all {
		p.emit()
	}
}
