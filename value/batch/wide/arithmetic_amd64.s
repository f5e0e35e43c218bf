#include "textflag.h"

#define ARGS \
	MOVQ out+0(FP), DI \
	MOVQ a+8(FP), SI   \
	MOVQ b+16(FP), DX  \
	MOVQ n+24(FP), CX

// EACH loads four of a into Y0 and of b into Y1, and stores what BODY leaves in Y2. Y7 starts as zero.
#define EACH(loop, BODY) \
	XORQ    AX, AX         \
	VPXOR   Y7, Y7, Y7     \
loop:                      \
	VMOVDQU (SI)(AX*8), Y0 \
	VMOVDQU (DX)(AX*8), Y1 \
	BODY                   \
	VMOVDQU Y2, (DI)(AX*8) \
	ADDQ    $4, AX         \
	CMPQ    AX, CX         \
	JLT     loop

#define BROADCAST(constant, x, y) \
	MOVQ         constant, BX \
	VMOVQ        BX, x        \
	VPBROADCASTQ x, y

#define ADD_INTS VPADDQ Y1, Y0, Y2; VPXOR Y2, Y0, Y0; VPXOR Y2, Y1, Y1; VPAND Y0, Y1, Y0; VPOR Y0, Y7, Y7
#define SUBTRACT_INTS VPSUBQ Y1, Y0, Y2; VPXOR Y0, Y1, Y1; VPXOR Y2, Y0, Y0; VPAND Y0, Y1, Y0; VPOR Y0, Y7, Y7

TEXT ·addIntsAVX2(SB), NOSPLIT, $0-40
	ARGS
	EACH(loop, ADD_INTS)
	VMOVMSKPD Y7, AX
	MOVQ      AX, overflows+32(FP)
	VZEROUPPER
	RET

TEXT ·subtractIntsAVX2(SB), NOSPLIT, $0-40
	ARGS
	EACH(loop, SUBTRACT_INTS)
	VMOVMSKPD Y7, AX
	MOVQ      AX, overflows+32(FP)
	VZEROUPPER
	RET

// Adding 2³¹ leaves the high half zero in an operand that has 32 bits.
#define MULTIPLY_INTS VPMULDQ Y1, Y0, Y2; VPADDQ Y6, Y0, Y0; VPADDQ Y6, Y1, Y1; VPOR Y0, Y1, Y0; VPOR Y0, Y7, Y7

TEXT ·multiplyIntsAVX2(SB), NOSPLIT, $0-33
	ARGS
	BROADCAST($0x80000000, X6, Y6)
	EACH(loop, MULTIPLY_INTS)
	VPSRLQ $32, Y7, Y7
	VPTEST Y7, Y7
	SETEQ  fit+32(FP)
	VZEROUPPER
	RET

// An integer that is added to the bits of the float 1.5 × 2⁵² is added to its value, unless the exponent changes.
#define TO_FLOATS VPADDQ Y6, Y0, Y0; VSUBPD Y6, Y0, Y2; VPXOR Y6, Y0, Y0; VPOR Y0, Y7, Y7

TEXT ·toFloatsAVX2(SB), NOSPLIT, $0-25
	MOVQ   out+0(FP), DI
	MOVQ   ints+8(FP), SI
	MOVQ   SI, DX
	MOVQ   n+16(FP), CX
	BROADCAST($0x4338000000000000, X6, Y6)
	EACH(loop, TO_FLOATS)
	VPSRLQ $52, Y7, Y7
	VPTEST Y7, Y7
	SETEQ  fit+24(FP)
	VZEROUPPER
	RET

// Y6 has 2^52, from which on a float's low bits are an integer. Y2 gets the quotient as a float.
#define QUOTIENT VPOR Y0, Y7, Y7; VPOR Y6, Y0, Y1; VSUBPD Y5, Y1, Y1; VMULPD Y4, Y1, Y2; VROUNDPD $1, Y2, Y2
#define TO_INTS VADDPD Y6, Y2, Y2; VPXOR Y6, Y2, Y2
#define DIVIDE_INTS QUOTIENT; TO_INTS
#define MODULO_INTS QUOTIENT; VMULPD Y8, Y2, Y2; TO_INTS; VPSUBQ Y2, Y0, Y2

TEXT ·divideIntsAVX2(SB), NOSPLIT, $0-49
	MOVQ         out+0(FP), DI
	MOVQ         a+8(FP), SI
	MOVQ         SI, DX
	MOVQ         n+16(FP), CX
	VBROADCASTSD divisor+24(FP), Y8
	VBROADCASTSD reciprocal+32(FP), Y4
	BROADCAST($0x4330000000000000, X6, Y6)
	BROADCAST($0x432fffffffffffff, X5, Y5) // a half less
	CMPB         remainder+40(FP), $0
	JNE          remainders
	EACH(divide, DIVIDE_INTS)
	JMP          done

remainders:
	EACH(modulo, MODULO_INTS)

done:
	VPSRLQ $50, Y7, Y7
	VPTEST Y7, Y7
	SETEQ  fit+48(FP)
	VZEROUPPER
	RET

// CASE runs BODY and returns if op is code.
#define CASE(code, loop, next, BODY) \
	CMPQ BX, code    \
	JNE  next        \
	EACH(loop, BODY) \
	VZEROUPPER       \
	RET              \
next:

#define ADD VADDPD Y1, Y0, Y2
#define SUBTRACT VSUBPD Y1, Y0, Y2
#define MULTIPLY VMULPD Y1, Y0, Y2
#define DIVIDE VDIVPD Y1, Y0, Y2
#define SQRT VSQRTPD Y0, Y2
#define FLOOR VROUNDPD $1, Y0, Y2
#define CEIL VROUNDPD $2, Y0, Y2
#define ABS VPSLLQ $1, Y0, Y0; VPSRLQ $1, Y0, Y2
#define ROUND FLOOR; VSUBPD Y2, Y0, Y0; VCMPPD $13, Y5, Y0, Y0; VANDPD Y6, Y0, Y0; VSUBPD Y0, Y2, Y2

TEXT ·floatsAVX2(SB), NOSPLIT, $0-40
	ARGS
	MOVQ op+32(FP), BX
	CASE($0, add, notAdd, ADD)
	CASE($1, subtract, notSubtract, SUBTRACT)
	CASE($2, multiply, notMultiply, MULTIPLY)
	CASE($3, divide, notDivide, DIVIDE)
	CASE($4, sqrt, notSqrt, SQRT)
	CASE($5, floor, notFloor, FLOOR)
	CASE($6, ceil, notCeil, CEIL)
	CASE($7, abs, notAbs, ABS)
	BROADCAST($0x3fe0000000000000, X5, Y5) // a half
	BROADCAST($0xbff0000000000000, X6, Y6) // minus one
	EACH(round, ROUND)
	VZEROUPPER
	RET

// Y0 to Y3 have the four words of the generators.
// DRAW stores the next numbers of four generators.
#define DRAW(A, B, C, D, at) \
	VPADDQ  A, D, Y4         \
	VPSRLQ  $12, Y4, Y4      \
	VPOR    Y6, Y4, Y4       \
	VSUBPD  Y6, Y4, Y4       \
	VMOVUPD Y4, at(DI)(AX*8) \
	VPSLLQ  $17, B, Y5       \
	VPXOR   A, C, C          \
	VPXOR   B, D, D          \
	VPXOR   C, B, B          \
	VPXOR   D, A, A          \
	VPXOR   Y5, C, C         \
	VPSLLQ  $45, D, Y5       \
	VPSRLQ  $19, D, D        \
	VPOR    Y5, D, D

TEXT ·randomsAVX2(SB), NOSPLIT, $0-24
	MOVQ    out+0(FP), DI
	MOVQ    n+8(FP), CX
	MOVQ    state+16(FP), SI
	VMOVDQU (SI), Y0
	VMOVDQU 32(SI), Y8
	VMOVDQU 64(SI), Y1
	VMOVDQU 96(SI), Y9
	VMOVDQU 128(SI), Y2
	VMOVDQU 160(SI), Y10
	VMOVDQU 192(SI), Y3
	VMOVDQU 224(SI), Y11
	BROADCAST($0x3ff0000000000000, X6, Y6) // one
	XORQ    AX, AX

loop:
	DRAW(Y0, Y1, Y2, Y3, 0)
	DRAW(Y8, Y9, Y10, Y11, 32)
	ADDQ $8, AX
	CMPQ AX, CX
	JLT  loop

	VMOVDQU Y0, (SI)
	VMOVDQU Y8, 32(SI)
	VMOVDQU Y1, 64(SI)
	VMOVDQU Y9, 96(SI)
	VMOVDQU Y2, 128(SI)
	VMOVDQU Y10, 160(SI)
	VMOVDQU Y3, 192(SI)
	VMOVDQU Y11, 224(SI)
	VZEROUPPER
	RET
