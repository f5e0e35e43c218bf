#include "go_asm.h"
#include "textflag.h"

TEXT ·flat(SB), NOSPLIT, $0-40
	MOVQ table+0(FP), DI
	MOVQ size+8(FP), R8
	MOVQ places+16(FP), SI
	MOVQ step+24(FP), R9
	MOVQ n+32(FP), CX

loop:
	MOVL       (SI), AX
	IMULQ      R8, AX
	PREFETCHT0 (DI)(AX*1)
	ADDQ       R9, SI
	DECQ       CX
	JNZ        loop
	RET

TEXT ·nested(SB), NOSPLIT, $0-8
	MOVQ l+0(FP), DX
	MOVQ lookup_slices(DX), DI
	MOVQ lookup_group(DX), SI
	MOVQ lookup_row(DX), R8
	SUBQ SI, R8
	MOVQ lookup_n(DX), R9
	MOVQ lookup_shift(DX), CX
	MOVQ lookup_mask(DX), R10
	MOVQ lookup_size(DX), R11
	MOVQ lookup_reach(DX), R12
	MOVQ lookup_step(DX), R13

loop:
	MOVL       (SI), AX
	MOVL       (SI)(R8*1), BX
	SHRQ       CX, AX
	CMPQ       AX, lookup_count(DX)
	JAE        next
	IMULQ      lookup_stride(DX), AX
	ANDQ       R10, BX
	IMULQ      R11, BX
	ADDQ       (DI)(AX*1), BX
	PREFETCHT0 (BX)
	PREFETCHT0 (BX)(R12*1)

next:
	ADDQ R13, SI
	DECQ R9
	JNZ  loop
	RET

TEXT ·hashed(SB), NOSPLIT, $0-48
	MOVQ slots_base+0(FP), DI
	MOVQ slots_len+8(FP), R8
	MOVQ hashes_base+24(FP), SI
	MOVQ hashes_len+32(FP), CX

loop:
	MOVL       4(SI), AX
	IMULQ      R8, AX
	SHRQ       $32, AX
	PREFETCHT0 (DI)(AX*8)
	ADDQ       $8, SI
	DECQ       CX
	JNZ        loop
	RET

TEXT ·starts(SB), NOSPLIT, $0-24
	MOVQ texts_base+0(FP), SI
	MOVQ texts_len+8(FP), CX

loop:
	MOVQ       (SI), AX
	PREFETCHT0 (AX)
	ADDQ       $16, SI
	DECQ       CX
	JNZ        loop
	RET
