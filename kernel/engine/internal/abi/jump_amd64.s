#include "textflag.h"

// These routines sit between a Go caller and a Go callee, so they touch only
// the closure register DX and the scratch register R12.

TEXT forward<>(SB), NOSPLIT|NOFRAME, $0-0
	MOVQ 8(DX), DX
	MOVQ (DX), R12
	JMP  R12

// A stub is LEAQ (RIP), DX and a jump, padded to 16 bytes.
#define STUB LONG $0x00158d48; WORD $0; BYTE $0; JMP dispatch<>(SB); LONG $0xcccccccc
#define TIMES8(x) x; x; x; x; x; x; x; x
#define STUBS8 TIMES8(STUB)
#define STUBS64 TIMES8(STUBS8)
#define STUBS512 TIMES8(STUBS64)
#define STUBS4096 TIMES8(STUBS512)

TEXT stubs<>(SB), NOSPLIT|NOFRAME, $0-0
	TIMES8(STUBS4096)

// DX points into a stub, whose number picks the target.
TEXT dispatch<>(SB), NOSPLIT|NOFRAME, $0-0
	LEAQ stubs<>(SB), R12
	SUBQ R12, DX
	SHRQ $4, DX
	LEAQ ·stubTargets(SB), R12
	MOVQ (R12)(DX*8), DX
	MOVQ (DX), R12
	JMP  R12

TEXT goroutine<>(SB), NOSPLIT|NOFRAME, $0-0
	MOVQ R14, AX
	RET

TEXT ·entryPoints(SB), NOSPLIT, $0-24
	LEAQ forward<>(SB), AX
	MOVQ AX, forward+0(FP)
	LEAQ stubs<>(SB), AX
	MOVQ AX, stubs+8(FP)
	LEAQ goroutine<>(SB), AX
	MOVQ AX, goroutine+16(FP)
	RET
