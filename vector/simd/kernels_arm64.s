//go:build !purego

#include "textflag.h"

// Instructions that Go's assembler lacks. Operands are register numbers, the destination last.
#define FCVTL(n, d)     WORD $(0x0e617800 | n<<5 | d)          // low two float32 to float64
#define FCVTL2(n, d)    WORD $(0x4e617800 | n<<5 | d)          // high two
#define FADD2D(m, n, d) WORD $(0x4e60d400 | m<<16 | n<<5 | d)
#define FSUB2D(m, n, d) WORD $(0x4ee0d400 | m<<16 | n<<5 | d)
#define FADDP(n, d)     WORD $(0x7e70d800 | n<<5 | d)          // sum of two float64
#define FMIN4S(m, n, d) WORD $(0x4ea0f400 | m<<16 | n<<5 | d)
#define FMINV(n, d)     WORD $(0x6eb0f800 | n<<5 | d)          // least of four float32
#define SMULL8(m, n, d) WORD $(0x0e20c000 | m<<16 | n<<5 | d)  // low eight int8 products
#define SMLAL2(m, n, d) WORD $(0x4e208000 | m<<16 | n<<5 | d)  // add the high eight
#define SADALP(n, d)    WORD $(0x4e606800 | n<<5 | d)          // add pairs of int16 to int32

#define ZERO(v) VEOR v.B16, v.B16, v.B16

// WIDEN reads four elements of a (at R0) into V16 and V18, and of b (at R1) into V17 and V19.
// The sums take a multiple of four elements, counted down in R2.
#define WIDEN \
	VLD1.P 16(R0), [V6.S4]; VLD1.P 16(R1), [V7.S4]; \
	FCVTL(6, 16); FCVTL(7, 17); FCVTL2(6, 18); FCVTL2(7, 19); \
	SUB $4, R2

// func dotNEON(a, b []float32) float64
TEXT ·dotNEON(SB), NOSPLIT, $0-56
	MOVD a_base+0(FP), R0
	MOVD a_len+8(FP), R2
	MOVD b_base+24(FP), R1
	ZERO(V0)
	ZERO(V3)
	CBZ  R2, done

loop:
	WIDEN
	VFMLA V16.D2, V17.D2, V0.D2
	VFMLA V18.D2, V19.D2, V3.D2
	CBNZ  R2, loop

done:
	FADD2D(3, 0, 0)
	FADDP(0, 0)
	FMOVD F0, ret+48(FP)
	RET

// func squaredL2NEON(a, b []float32) float64
TEXT ·squaredL2NEON(SB), NOSPLIT, $0-56
	MOVD a_base+0(FP), R0
	MOVD a_len+8(FP), R2
	MOVD b_base+24(FP), R1
	ZERO(V0)
	ZERO(V3)
	CBZ  R2, done

loop:
	WIDEN
	FSUB2D(17, 16, 16)
	FSUB2D(19, 18, 18)
	VFMLA V16.D2, V16.D2, V0.D2
	VFMLA V18.D2, V18.D2, V3.D2
	CBNZ  R2, loop

done:
	FADD2D(3, 0, 0)
	FADDP(0, 0)
	FMOVD F0, ret+48(FP)
	RET

// func productsNEON(a, b []float32) (ab, aa, bb float64)
TEXT ·productsNEON(SB), NOSPLIT, $0-72
	MOVD a_base+0(FP), R0
	MOVD a_len+8(FP), R2
	MOVD b_base+24(FP), R1
	ZERO(V0)
	ZERO(V1)
	ZERO(V2)
	ZERO(V3)
	ZERO(V4)
	ZERO(V5)
	CBZ  R2, done

loop:
	WIDEN
	VFMLA V16.D2, V17.D2, V0.D2
	VFMLA V16.D2, V16.D2, V1.D2
	VFMLA V17.D2, V17.D2, V2.D2
	VFMLA V18.D2, V19.D2, V3.D2
	VFMLA V18.D2, V18.D2, V4.D2
	VFMLA V19.D2, V19.D2, V5.D2
	CBNZ  R2, loop

done:
	FADD2D(3, 0, 0)
	FADD2D(4, 1, 1)
	FADD2D(5, 2, 2)
	FADDP(0, 0)
	FADDP(1, 1)
	FADDP(2, 2)
	FMOVD F0, ab+48(FP)
	FMOVD F1, aa+56(FP)
	FMOVD F2, bb+64(FP)
	RET

// Two products of at most 127·127 fit in 16 bits.
#define MULTIPLY(q, c, wide, sum) SMULL8(q, c, wide); SMLAL2(q, c, wide); SADALP(wide, sum)

// func scoreCodesNEON(query, rows []byte, slots []uint32, factor float32, out []float32)
TEXT ·scoreCodesNEON(SB), NOSPLIT, $0-104
	MOVD  query_base+0(FP), R0
	MOVD  query_len+8(FP), R1
	MOVD  rows_base+24(FP), R2
	MOVD  slots_base+48(FP), R3
	MOVD  slots_len+56(FP), R4
	FMOVS factor+72(FP), F31
	MOVD  out_base+80(FP), R5
	MOVD  ZR, R6

ahead:
	MOVWU (R3)(R6<<2), R7
	MADD  R1, R2, R7, R7
	PRFM  (R7), PLDL1KEEP
	PRFM  64(R7), PLDL1KEEP
	ADD   $1, R6
	CMP   R4, R6
	BLT   ahead

row:
	MOVWU.P 4(R3), R7
	MADD    R1, R2, R7, R7
	MOVD    R0, R8
	MOVD    R1, R6
	ZERO(V0)
	ZERO(V1)

line:
	VLD1.P 64(R8), [V16.B16, V17.B16, V18.B16, V19.B16]
	VLD1.P 64(R7), [V20.B16, V21.B16, V22.B16, V23.B16]
	MULTIPLY(16, 20, 4, 0)
	MULTIPLY(17, 21, 5, 1)
	MULTIPLY(18, 22, 6, 0)
	MULTIPLY(19, 23, 7, 1)
	SUB    $64, R6
	CBNZ   R6, line

	VADD    V1.S4, V0.S4, V0.S4
	VADDV   V0.S4, V0
	VMOV    V0.S[0], R6
	SCVTFWS R6, F0
	FMOVS   -8(R7), F1
	FMOVS   -4(R7), F2
	FMULS   F1, F0
	FMULS   F31, F0
	FADDS   F2, F0
	FMOVS.P F0, 4(R5)
	SUB     $1, R4
	CBNZ    R4, row
	RET

// func scoreColumnsNEON(x, matrix, bias, out []float32) float32
TEXT ·scoreColumnsNEON(SB), NOSPLIT, $0-100
	MOVD x_base+0(FP), R0
	MOVD x_len+8(FP), R1
	MOVD matrix_base+24(FP), R2
	MOVD bias_base+48(FP), R3
	MOVD out_base+72(FP), R4
	MOVD out_len+80(FP), R5
	LSL  $2, R5, R6          // bytes in a row of the matrix
	MOVW $0x7f800000, R7     // +Inf
	VDUP R7, V5.S4

block:
	VLD1.P 64(R3), [V0.S4, V1.S4, V2.S4, V3.S4]
	MOVD   R0, R7
	MOVD   R1, R8
	MOVD   R2, R9

row:
	VLD1R.P 4(R7), [V4.S4]
	VLD1    (R9), [V16.S4, V17.S4, V18.S4, V19.S4]
	VFMLA   V4.S4, V16.S4, V0.S4
	VFMLA   V4.S4, V17.S4, V1.S4
	VFMLA   V4.S4, V18.S4, V2.S4
	VFMLA   V4.S4, V19.S4, V3.S4
	ADD     R6, R9
	SUB     $1, R8
	CBNZ    R8, row

	VST1.P [V0.S4, V1.S4, V2.S4, V3.S4], 64(R4)
	FMIN4S(1, 0, 0)
	FMIN4S(3, 2, 2)
	FMIN4S(2, 0, 0)
	FMIN4S(0, 5, 5)
	ADD    $64, R2
	SUB    $16, R5
	CBNZ   R5, block

	FMINV(5, 0)
	FMOVS F0, ret+96(FP)
	RET

// func prefetch(p unsafe.Pointer, bytes int)
TEXT ·prefetch(SB), NOSPLIT, $0-16
	MOVD p+0(FP), R0
	MOVD bytes+8(FP), R1
	ADD  R0, R1
	AND  $-64, R0

line:
	PRFM (R0), PLDL1KEEP
	ADD  $64, R0
	CMP  R1, R0
	BLO  line
	RET
