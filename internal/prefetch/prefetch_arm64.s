#include "go_asm.h"
#include "textflag.h"

TEXT ·flat(SB), NOSPLIT, $0-40
	MOVD table+0(FP), R0
	MOVD size+8(FP), R1
	MOVD places+16(FP), R2
	MOVD step+24(FP), R3
	MOVD n+32(FP), R4

loop:
	MOVWU (R2), R5
	MUL   R1, R5
	ADD   R0, R5
	PRFM  (R5), PLDL1KEEP
	ADD   R3, R2
	SUB   $1, R4
	CBNZ  R4, loop
	RET

TEXT ·nested(SB), NOSPLIT, $0-8
	MOVD l+0(FP), R13
	MOVD lookup_slices(R13), R0
	MOVD lookup_stride(R13), R1
	MOVD lookup_count(R13), R2
	MOVD lookup_group(R13), R3
	MOVD lookup_row(R13), R4
	MOVD lookup_step(R13), R5
	MOVD lookup_n(R13), R6
	MOVD lookup_shift(R13), R7
	MOVD lookup_mask(R13), R8
	MOVD lookup_size(R13), R9
	MOVD lookup_reach(R13), R10

loop:
	MOVWU (R3), R11
	MOVWU (R4), R12
	LSR   R7, R11
	CMP   R2, R11
	BHS   next
	MUL   R1, R11
	MOVD  (R0)(R11), R11
	AND   R8, R12
	MUL   R9, R12
	ADD   R11, R12
	PRFM  (R12), PLDL1KEEP
	ADD   R10, R12
	PRFM  (R12), PLDL1KEEP

next:
	ADD  R5, R3
	ADD  R5, R4
	SUB  $1, R6
	CBNZ R6, loop
	RET

TEXT ·hashed(SB), NOSPLIT, $0-48
	MOVD slots_base+0(FP), R0
	MOVD slots_len+8(FP), R1
	MOVD hashes_base+24(FP), R2
	MOVD hashes_len+32(FP), R3

loop:
	MOVWU 4(R2), R4
	MUL   R1, R4
	LSR   $32, R4
	ADD   R4<<3, R0, R4
	PRFM  (R4), PLDL1KEEP
	ADD   $8, R2
	SUB   $1, R3
	CBNZ  R3, loop
	RET

TEXT ·starts(SB), NOSPLIT, $0-24
	MOVD texts_base+0(FP), R0
	MOVD texts_len+8(FP), R1

loop:
	MOVD.P 16(R0), R2
	PRFM   (R2), PLDL1KEEP
	SUB    $1, R1
	CBNZ   R1, loop
	RET
