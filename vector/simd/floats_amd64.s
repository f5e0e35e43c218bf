//go:build !purego

#include "textflag.h"

// Each sum widens a (at SI) and b (at DI) to float64 and runs STEP on two halves at a time, into
// registers 0 to 2 for the first half and 3 to 5 for the second. CX counts the elements left.

#define DOT(a, b, s0, s1, s2) VFMADD231PD a, b, s0
#define L2(a, b, s0, s1, s2) VSUBPD a, b, a; VFMADD231PD a, a, s0
#define PRODUCTS(a, b, s0, s1, s2) VFMADD231PD a, b, s0; VFMADD231PD a, a, s1; VFMADD231PD b, b, s2

#define ZERO_SUMS \
	VXORPD X0, X0, X0; VXORPD X1, X1, X1; VXORPD X2, X2, X2; \
	VXORPD X3, X3, X3; VXORPD X4, X4, X4; VXORPD X5, X5, X5

// SUM512 takes any length: masks cover the last fifteen elements or fewer.
#define SUM512(STEP) \
	ZERO_SUMS; \
	JMP test; \
loop: \
	VCVTPS2PD (SI), Z6; VCVTPS2PD (DI), Z7; VCVTPS2PD 32(SI), Z8; VCVTPS2PD 32(DI), Z9; \
	STEP(Z6, Z7, Z0, Z1, Z2); STEP(Z8, Z9, Z3, Z4, Z5); \
	ADDQ $64, SI; ADDQ $64, DI; SUBQ $16, CX; \
test: \
	CMPQ CX, $16; JGE loop; \
	MOVL $1, AX; SHLL CX, AX; DECL AX; KMOVW AX, K1; KSHIFTRW $8, K1, K2; \
	VMOVUPS.Z (SI), K1, Y6; VMOVUPS.Z (DI), K1, Y7; VMOVUPS.Z 32(SI), K2, Y8; VMOVUPS.Z 32(DI), K2, Y9; \
	VCVTPS2PD Y6, Z6; VCVTPS2PD Y7, Z7; VCVTPS2PD Y8, Z8; VCVTPS2PD Y9, Z9; \
	STEP(Z6, Z7, Z0, Z1, Z2); STEP(Z8, Z9, Z3, Z4, Z5)

// SUM256 takes a multiple of eight elements.
#define SUM256(STEP) \
	ZERO_SUMS; \
	JMP test; \
loop: \
	VCVTPS2PD (SI), Y6; VCVTPS2PD (DI), Y7; VCVTPS2PD 16(SI), Y8; VCVTPS2PD 16(DI), Y9; \
	STEP(Y6, Y7, Y0, Y1, Y2); STEP(Y8, Y9, Y3, Y4, Y5); \
	ADDQ $32, SI; ADDQ $32, DI; \
test: \
	SUBQ $8, CX; JGE loop

// TOTAL adds up the lanes of two registers into the lowest lane of the first.
#define TOTAL256(y, x, other) \
	VADDPD other, y, y; VEXTRACTF128 $1, y, X6; VADDPD X6, x, x; VUNPCKHPD x, x, X6; VADDSD X6, x, x
#define TOTAL512(z, y, x, other) \
	VADDPD other, z, z; VEXTRACTF64X4 $1, z, Y7; TOTAL256(y, x, Y7)

// func dotAVX512(a, b []float32) float64
TEXT ·dotAVX512(SB), NOSPLIT, $0-56
	MOVQ a_base+0(FP), SI
	MOVQ a_len+8(FP), CX
	MOVQ b_base+24(FP), DI
	SUM512(DOT)
	TOTAL512(Z0, Y0, X0, Z3)
	VZEROUPPER
	MOVSD X0, ret+48(FP)
	RET

// func squaredL2AVX512(a, b []float32) float64
TEXT ·squaredL2AVX512(SB), NOSPLIT, $0-56
	MOVQ a_base+0(FP), SI
	MOVQ a_len+8(FP), CX
	MOVQ b_base+24(FP), DI
	SUM512(L2)
	TOTAL512(Z0, Y0, X0, Z3)
	VZEROUPPER
	MOVSD X0, ret+48(FP)
	RET

// func productsAVX512(a, b []float32) (ab, aa, bb float64)
TEXT ·productsAVX512(SB), NOSPLIT, $0-72
	MOVQ a_base+0(FP), SI
	MOVQ a_len+8(FP), CX
	MOVQ b_base+24(FP), DI
	SUM512(PRODUCTS)
	TOTAL512(Z0, Y0, X0, Z3)
	TOTAL512(Z1, Y1, X1, Z4)
	TOTAL512(Z2, Y2, X2, Z5)
	VZEROUPPER
	MOVSD X0, ab+48(FP)
	MOVSD X1, aa+56(FP)
	MOVSD X2, bb+64(FP)
	RET

// func dotAVX2(a, b []float32) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ a_base+0(FP), SI
	MOVQ a_len+8(FP), CX
	MOVQ b_base+24(FP), DI
	SUM256(DOT)
	TOTAL256(Y0, X0, Y3)
	VZEROUPPER
	MOVSD X0, ret+48(FP)
	RET

// func squaredL2AVX2(a, b []float32) float64
TEXT ·squaredL2AVX2(SB), NOSPLIT, $0-56
	MOVQ a_base+0(FP), SI
	MOVQ a_len+8(FP), CX
	MOVQ b_base+24(FP), DI
	SUM256(L2)
	TOTAL256(Y0, X0, Y3)
	VZEROUPPER
	MOVSD X0, ret+48(FP)
	RET

// func productsAVX2(a, b []float32) (ab, aa, bb float64)
TEXT ·productsAVX2(SB), NOSPLIT, $0-72
	MOVQ a_base+0(FP), SI
	MOVQ a_len+8(FP), CX
	MOVQ b_base+24(FP), DI
	SUM256(PRODUCTS)
	TOTAL256(Y0, X0, Y3)
	TOTAL256(Y1, X1, Y4)
	TOTAL256(Y2, X2, Y5)
	VZEROUPPER
	MOVSD X0, ab+48(FP)
	MOVSD X1, aa+56(FP)
	MOVSD X2, bb+64(FP)
	RET

// func scoreColumnsAVX2(x, matrix, bias, out []float32) float32
TEXT ·scoreColumnsAVX2(SB), NOSPLIT, $0-100
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ matrix_base+24(FP), R8
	MOVQ bias_base+48(FP), R9
	MOVQ out_base+72(FP), DI
	MOVQ out_len+80(FP), DX
	SHLQ $2, DX               // bytes in a row of the matrix
	MOVL $0x7f800000, AX      // +Inf
	VMOVD AX, X5
	VBROADCASTSS X5, Y5
	XORQ BX, BX

block:
	VMOVUPS (R9)(BX*1), Y0
	VMOVUPS 32(R9)(BX*1), Y1
	VMOVUPS 64(R9)(BX*1), Y2
	VMOVUPS 96(R9)(BX*1), Y3
	LEAQ    (R8)(BX*1), R10
	XORQ    AX, AX

row:
	VBROADCASTSS (SI)(AX*4), Y4
	VFMADD231PS  (R10), Y4, Y0
	VFMADD231PS  32(R10), Y4, Y1
	VFMADD231PS  64(R10), Y4, Y2
	VFMADD231PS  96(R10), Y4, Y3
	ADDQ         DX, R10
	INCQ         AX
	CMPQ         AX, CX
	JLT          row

	VMOVUPS Y0, (DI)(BX*1)
	VMOVUPS Y1, 32(DI)(BX*1)
	VMOVUPS Y2, 64(DI)(BX*1)
	VMOVUPS Y3, 96(DI)(BX*1)
	VMINPS  Y1, Y0, Y0
	VMINPS  Y3, Y2, Y2
	VMINPS  Y2, Y0, Y0
	VMINPS  Y0, Y5, Y5
	ADDQ    $128, BX
	CMPQ    BX, DX
	JLT     block

	VEXTRACTF128 $1, Y5, X0
	VMINPS       X0, X5, X5
	VPERMILPS    $0x4e, X5, X0
	VMINPS       X0, X5, X5
	VPERMILPS    $0xb1, X5, X0
	VMINPS       X0, X5, X5
	VZEROUPPER
	MOVSS        X5, ret+96(FP)
	RET

// func prefetch(p unsafe.Pointer, bytes int)
TEXT ·prefetch(SB), NOSPLIT, $0-16
	MOVQ p+0(FP), AX
	MOVQ bytes+8(FP), CX
	ADDQ AX, CX
	ANDQ $-64, AX

line:
	PREFETCHT0 (AX)
	ADDQ       $64, AX
	CMPQ       AX, CX
	JCS        line
	RET
