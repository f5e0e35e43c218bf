#include "textflag.h"

// Y8 has size in each lane and Y9 one less, Y10 is zero and Y11 all ones. Y12 is all ones where
// a value is present, and Y13 gathers the misfits.
#define BEGIN \
	VMOVQ        BX, X8        \
	VPBROADCASTD X8, Y8        \
	VPXOR        Y10, Y10, Y10 \
	VPCMPEQD     Y11, Y11, Y11 \
	VPADDD       Y11, Y8, Y9   \
	VMOVDQA      Y11, Y12      \
	VPXOR        Y13, Y13, Y13 \
	XORQ         AX, AX

// APPEND takes eight distances in Y0, and in Y1 bits that are set where they did not fit in 32.
#define APPEND \
	TESTQ     DX, DX              \
	JZ        present             \
	VPMOVZXBD (DX)(AX*1), Y12     \
	VPCMPEQD  Y10, Y12, Y12       \
present:                          \
	VPMAXUD   Y9, Y0, Y2          \
	VPCMPEQD  Y0, Y2, Y2          \
	VPOR      Y1, Y2, Y2          \
	VPAND     Y12, Y2, Y2         \
	VPOR      Y2, Y13, Y13        \
	VPSUBD    Y11, Y0, Y0         \
	VPAND     Y12, Y0, Y0         \
	VPMULLD   (DI)(AX*4), Y8, Y2  \
	VPADDD    Y0, Y2, Y2          \
	VMOVDQU   Y2, (DI)(AX*4)      \
	ADDQ      $8, AX              \
	CMPQ      AX, CX              \
	JLT       loop                \
	VPTEST    Y13, Y13

TEXT ·placeCodesAVX2(SB), NOSPLIT, $0-49
	MOVQ         places+0(FP), DI
	MOVQ         values+8(FP), SI
	MOVQ         nulls+16(FP), DX
	MOVQ         n+24(FP), CX
	MOVQ         least+32(FP), R8
	MOVQ         size+40(FP), BX
	VMOVQ        R8, X7
	VPBROADCASTD X7, Y7
	VPXOR        Y1, Y1, Y1
	BEGIN

loop:
	VPMOVZXWD (SI)(AX*2), Y0
	VPSUBD    Y7, Y0, Y0
	APPEND
	SETEQ     fit+48(FP)
	VZEROUPPER
	RET

TEXT ·placeIntsAVX2(SB), NOSPLIT, $0-49
	MOVQ         places+0(FP), DI
	MOVQ         values+8(FP), SI
	MOVQ         nulls+16(FP), DX
	MOVQ         n+24(FP), CX
	MOVQ         least+32(FP), R8
	MOVQ         size+40(FP), BX
	VMOVQ        R8, X7
	VPBROADCASTQ X7, Y7
	BEGIN

loop:
	VMOVDQU (SI)(AX*8), Y2
	VMOVDQU 32(SI)(AX*8), Y3
	VPSUBQ  Y7, Y2, Y2
	VPSUBQ  Y7, Y3, Y3
	VSHUFPS $0x88, Y3, Y2, Y0
	VSHUFPS $0xdd, Y3, Y2, Y1
	VPERMQ  $0xd8, Y0, Y0
	VPERMQ  $0xd8, Y1, Y1
	APPEND
	SETEQ   fit+48(FP)
	VZEROUPPER
	RET
