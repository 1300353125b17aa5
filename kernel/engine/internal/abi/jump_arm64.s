#include "textflag.h"

// These routines sit between a Go caller and a Go callee, so they touch only
// the closure register R26 and the scratch register R16.

TEXT forward<>(SB), NOSPLIT|NOFRAME, $0-0
	MOVD 8(R26), R26
	MOVD (R26), R16
	JMP  (R16)

// A stub is ADR 0(PC), R26 and a jump, padded to 16 bytes.
#define STUB WORD $0x1000001a; JMP dispatch<>(SB); WORD $0; WORD $0
#define TIMES8(x) x; x; x; x; x; x; x; x
#define STUBS8 TIMES8(STUB)
#define STUBS64 TIMES8(STUBS8)
#define STUBS512 TIMES8(STUBS64)
#define STUBS4096 TIMES8(STUBS512)

TEXT stubs<>(SB), NOSPLIT|NOFRAME, $0-0
	TIMES8(STUBS4096)

// R26 points at a stub, whose number picks the target.
TEXT dispatch<>(SB), NOSPLIT|NOFRAME, $0-0
	MOVD $stubs<>(SB), R16
	SUB  R16, R26
	LSR  $4, R26
	MOVD $·stubTargets(SB), R16
	MOVD (R16)(R26<<3), R26
	MOVD (R26), R16
	JMP  (R16)

TEXT goroutine<>(SB), NOSPLIT|NOFRAME, $0-0
	MOVD g, R0
	RET

TEXT ·entryPoints(SB), NOSPLIT, $0-24
	MOVD $forward<>(SB), R0
	MOVD R0, forward+0(FP)
	MOVD $stubs<>(SB), R0
	MOVD R0, stubs+8(FP)
	MOVD $goroutine<>(SB), R0
	MOVD R0, goroutine+16(FP)
	RET
