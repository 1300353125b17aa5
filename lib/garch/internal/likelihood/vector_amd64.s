//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func addProductAVX2(dst, a, b *float64, c float64, n int)
TEXT ·addProductAVX2(SB), NOSPLIT, $0-40
	MOVQ         dst+0(FP), DI
	MOVQ         a+8(FP), SI
	MOVQ         b+16(FP), DX
	VBROADCASTSD c+24(FP), Y0
	MOVQ         n+32(FP), CX
	XORQ         AX, AX

loop:
	VMULPD      (SI)(AX*8), Y0, Y1
	VMOVUPD     (DI)(AX*8), Y2
	VFMADD231PD (DX)(AX*8), Y1, Y2
	VMOVUPD     Y2, (DI)(AX*8)
	ADDQ        $4, AX
	CMPQ        AX, CX
	JLT         loop
	VZEROUPPER
	RET

// func weightedSumsAVX2(sums *[4]float64, a, b *float64, columns *[4][]float64, n int)
TEXT ·weightedSumsAVX2(SB), NOSPLIT, $0-40
	MOVQ   a+8(FP), SI
	MOVQ   b+16(FP), DX
	MOVQ   columns+24(FP), BX
	MOVQ   n+32(FP), CX
	MOVQ   0(BX), R8
	MOVQ   24(BX), R9
	MOVQ   48(BX), R10
	MOVQ   72(BX), R11
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	XORQ   AX, AX

loop:
	VMOVUPD     (SI)(AX*8), Y4
	VMULPD      (DX)(AX*8), Y4, Y4
	VFMADD231PD (R8)(AX*8), Y4, Y0
	VFMADD231PD (R9)(AX*8), Y4, Y1
	VFMADD231PD (R10)(AX*8), Y4, Y2
	VFMADD231PD (R11)(AX*8), Y4, Y3
	ADDQ        $4, AX
	CMPQ        AX, CX
	JLT         loop

	// Lane j of the result is the sum of the lanes of Yj.
	VHADDPD    Y1, Y0, Y0
	VHADDPD    Y3, Y2, Y2
	VPERM2F128 $0x21, Y2, Y0, Y1
	VBLENDPD   $0xC, Y2, Y0, Y0
	VADDPD     Y1, Y0, Y0
	MOVQ       sums+0(FP), DI
	VMOVUPD    Y0, (DI)
	VZEROUPPER
	RET

// func sweepAVX2(s *sweep, out *sweepSums, constants *[2][4]float64)
//
// Y0 is the tangent, Y1 to Y4 the curve sums, Y5 and Y6 the cross and later sums.
TEXT ·sweepAVX2(SB), NOSPLIT, $0-24
	MOVQ         s+0(FP), BX
	MOVQ         constants+16(FP), DX
	MOVQ         sweep_returns(BX), SI
	MOVQ         sweep_returns+8(BX), CX
	MOVQ         sweep_v(BX), R8
	MOVQ         sweep_curve(BX), R9
	MOVQ         sweep_cross(BX), R10
	MOVQ         sweep_later(BX), R11
	VMOVUPD      sweep_tangent(BX), Y0
	VBROADCASTSD sweep_mu(BX), Y7
	VBROADCASTSD sweep_beta(BX), Y8
	VMOVUPD      0(DX), Y9
	VMOVUPD      32(DX), Y10
	VXORPD       Y1, Y1, Y1
	VXORPD       Y2, Y2, Y2
	VXORPD       Y3, Y3, Y3
	VXORPD       Y4, Y4, Y4
	VXORPD       Y5, Y5, Y5
	VXORPD       Y6, Y6, Y6
	XORQ         AX, AX

loop:
	// Lane i of the sum k meets lane i^k of the tangent.
	VBROADCASTSD (R9)(AX*8), Y11
	VMULPD       Y0, Y11, Y11
	VPERMILPD    $5, Y0, Y12
	VPERMPD      $0x4E, Y0, Y13
	VPERMILPD    $5, Y13, Y14
	VFMADD231PD  Y0, Y11, Y1
	VFMADD231PD  Y12, Y11, Y2
	VFMADD231PD  Y13, Y11, Y3
	VFMADD231PD  Y14, Y11, Y4
	VBROADCASTSD (R10)(AX*8), Y11
	VFMADD231PD  Y0, Y11, Y5
	VBROADCASTSD (R11)(AX*8), Y11
	VFMADD231PD  Y0, Y11, Y6

	// tangent = (0, 1, 0, v) + e·(news, 0, e, 0) + β·tangent
	VBROADCASTSD (SI)(AX*8), Y11
	VSUBPD       Y7, Y11, Y11
	VBLENDPD     $4, Y11, Y9, Y12
	VBROADCASTSD (R8)(AX*8), Y13
	VBLENDPD     $8, Y13, Y10, Y13
	VFMADD231PD  Y11, Y12, Y13
	VFMADD213PD  Y13, Y8, Y0
	INCQ         AX
	CMPQ         AX, CX
	JLT          loop

	MOVQ    out+8(FP), DI
	VMOVUPD Y1, sweepSums_curve+0(DI)
	VMOVUPD Y2, sweepSums_curve+32(DI)
	VMOVUPD Y3, sweepSums_curve+64(DI)
	VMOVUPD Y4, sweepSums_curve+96(DI)
	VMOVUPD Y5, sweepSums_cross(DI)
	VMOVUPD Y6, sweepSums_later(DI)
	VZEROUPPER
	RET
