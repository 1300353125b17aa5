// Command gen writes the AVX2 and AVX-512 kernels of package vector. It is a
// module of its own so that the product does not depend on avo.
package main

import (
	"fmt"
	"math"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	vectorBytes = 32
	rowVectors  = 4 // vector.Lanes/4; each operation is issued for all, to hide its latency
	rowBytes    = rowVectors * vectorBytes
)

func main() {
	asm.ConstraintExpr("!purego")
	emitExp()
	emitNormals()
	emitGrow()
	emitNormals512()
	emitGrow512()
	asm.Generate()
}

// A row is the operands that hold a vector.Row, in registers or in memory.
type row [rowVectors]operand.Op

func newRow() (r row) {
	for i := range r {
		r[i] = asm.YMM()
	}
	return r
}

// rowAt returns the row at an index of the rows to which base points.
func rowAt(base reg.Register, index int) (r row) {
	for i := range r {
		r[i] = operand.Mem{Base: base, Disp: index*rowBytes + i*vectorBytes}
	}
	return r
}

func repeated(op operand.Op) (r row) {
	for i := range r {
		r[i] = op
	}
	return r
}

// each emits an instruction for every vector of the rows, which are its
// operands in Go's order: the destination last.
func each(instruction func(...operand.Op), rows ...row) {
	for i := range rowVectors {
		operands := make([]operand.Op, len(rows))
		for j, r := range rows {
			operands[j] = r[i]
		}
		instruction(operands...)
	}
}

// vpand and vpor give avo's three-operand forms the signature that each needs.
func vpand(o ...operand.Op) { asm.VPAND(o[0], o[1], o[2]) }
func vpor(o ...operand.Op)  { asm.VPOR(o[0], o[1], o[2]) }

var constants = map[[2]uint64]operand.Mem{}

// stored returns a read-only vector that holds low and high in each half.
func stored(low, high uint64) operand.Mem {
	key := [2]uint64{low, high}
	if _, ok := constants[key]; !ok {
		constants[key] = asm.GLOBL(fmt.Sprintf("c%d", len(constants)), asm.RODATA|asm.NOPTR)
		for i := range 4 {
			asm.DATA(8*i, operand.U64(key[i%2]))
		}
	}
	return constants[key]
}

// broadcast loads 64 bits into every lane of one register.
func broadcast(from operand.Mem) row {
	v := asm.YMM()
	asm.VBROADCASTSD(from, v)
	return repeated(v)
}

func integer(x uint64) row { return broadcast(stored(x, x)) }
func float(x float64) row  { return integer(math.Float64bits(x)) }
func shift(n uint8) row    { return repeated(operand.U8(n)) }

// polynomial evaluates coefficients, lowest power first, at x by Horner's rule.
// After each step it emits one of the fillers, while they last.
func polynomial(x row, coefficients []float64, fillers ...func()) row {
	sum, last := newRow(), len(coefficients)-1
	each(asm.VMOVAPD, float(coefficients[last]), sum)
	for i := last - 1; i >= 0; i-- {
		each(asm.VFMADD213PD, float(coefficients[i]), x, sum)
		if len(fillers) > 0 {
			fillers[0]()
			fillers = fillers[1:]
		}
	}
	return sum
}

func argument(name string) reg.Register { return asm.Load(asm.Param(name), asm.GP64()) }

// countDown emits a loop that runs body count times, and at least once.
func countDown(label string, count reg.Register, body func()) {
	asm.Label(label)
	body()
	asm.DECQ(count)
	asm.JG(operand.LabelRef(label))
}

func leave() {
	asm.VZEROUPPER()
	asm.RET()
}
