//go:build !purego

#include "textflag.h"

// Both kernels score four rows at a time, whose addresses are in R8 to R11. SI is the query, DX the
// length of a row, BX the rows, DI the next slot, CX the slots left, R12 the next result and X15
// the factor. A last group of fewer than four repeats its final row, and stores under a mask.

DATA lanes<>+0(SB)/8, $0x0000000100000000
DATA lanes<>+8(SB)/8, $0x0000000300000002
GLOBL lanes<>(SB), RODATA|NOPTR, $16

#define ROW(i, r) \
	MOVQ $i, AX; CMPQ AX, R13; CMOVQGT R13, AX; \
	MOVL (DI)(AX*4), r; IMULQ DX, r; ADDQ BX, r

#define FOUR_ROWS \
	LEAQ -1(CX), R13; ROW(0, R8); ROW(1, R9); ROW(2, R10); ROW(3, R11)

// PREFETCH_ROWS starts on the first two lines of every row at once, so that the misses overlap.
// The processor follows on by itself through a longer row.
#define PREFETCH_ROWS \
	XORQ AX, AX; \
ahead: \
	MOVL (DI)(AX*4), R8; IMULQ DX, R8; PREFETCHT0 (BX)(R8*1); PREFETCHT0 64(BX)(R8*1); \
	INCQ AX; CMPQ AX, CX; JLT ahead

// FINISH turns the four sums in X0 into scores, stores them and steps to the next group.
#define FINISH \
	VCVTDQ2PS X0, X0; \
	VMOVQ -8(R8)(DX*1), X1; VMOVHPS -8(R9)(DX*1), X1, X1; \
	VMOVQ -8(R10)(DX*1), X2; VMOVHPS -8(R11)(DX*1), X2, X2; \
	VSHUFPS $0x88, X2, X1, X3; VSHUFPS $0xdd, X2, X1, X4; \
	VMULPS X3, X0, X0; VMULPS X15, X0, X0; VADDPS X4, X0, X0; \
	VMOVD CX, X1; VPBROADCASTD X1, X1; VPCMPGTD lanes<>(SB), X1, X1; \
	STORE; \
	ADDQ $16, DI; ADDQ $16, R12; SUBQ $4, CX

// VPDPBUSD multiplies unsigned by signed bytes, so each code is raised by 128 (Z14) and each sum
// starts at -128 times the query's total (Z13).
#define VNNI(r, sum) VPXORD (r)(AX*1), Z14, Z5; VPDPBUSD Z4, Z5, sum
#define STORE VPTESTMD X1, X1, K1; VMOVUPS X0, K1, (R12)

// func scoreCodesAVX512(query, rows []byte, slots []uint32, factor float32, out []float32)
TEXT ·scoreCodesAVX512(SB), NOSPLIT, $0-104
	MOVQ         query_base+0(FP), SI
	MOVQ         query_len+8(FP), DX
	MOVQ         rows_base+24(FP), BX
	MOVQ         slots_base+48(FP), DI
	MOVQ         slots_len+56(FP), CX
	MOVQ         out_base+80(FP), R12
	MOVSS        factor+72(FP), X15
	VBROADCASTSS X15, X15
	PREFETCH_ROWS

	MOVL         $0x80808080, AX
	VPBROADCASTD AX, Z14
	VPXOR        X0, X0, X0
	VPXOR        X13, X13, X13
	XORQ         AX, AX

total:
	VPDPBUSD (SI)(AX*1), Z14, Z0
	ADDQ     $64, AX
	CMPQ     AX, DX
	JLT      total
	VPSUBD   Z0, Z13, Z13

group:
	FOUR_ROWS
	VMOVDQA32 Z13, Z0
	VMOVDQA32 Z13, Z1
	VMOVDQA32 Z13, Z2
	VMOVDQA32 Z13, Z3
	XORQ      AX, AX

line:
	VMOVDQU32 (SI)(AX*1), Z4
	VNNI(R8, Z0)
	VNNI(R9, Z1)
	VNNI(R10, Z2)
	VNNI(R11, Z3)
	ADDQ      $64, AX
	CMPQ      AX, DX
	JLT       line

	// Transpose and add, until each 128-bit lane holds a part of all four sums.
	VPUNPCKLDQ    Z1, Z0, Z4
	VPUNPCKHDQ    Z1, Z0, Z0
	VPADDD        Z4, Z0, Z0
	VPUNPCKLDQ    Z3, Z2, Z4
	VPUNPCKHDQ    Z3, Z2, Z2
	VPADDD        Z4, Z2, Z2
	VPUNPCKLQDQ   Z2, Z0, Z4
	VPUNPCKHQDQ   Z2, Z0, Z0
	VPADDD        Z4, Z0, Z0
	VEXTRACTI64X4 $1, Z0, Y1
	VPADDD        Y1, Y0, Y0
	VEXTRACTI128  $1, Y0, X1
	VPADDD        X1, X0, X0
	FINISH
	JGT           group
	VZEROUPPER
	RET

// VPMADDUBSW wants one side unsigned, so the query's signs move over to the codes. Two products
// of at most 127·127 fit its 16-bit sums; Y14 holds ones, to widen them.
#define SIGNED(r, sum) \
	VMOVDQU (r)(AX*1), Y6; VPSIGNB Y4, Y6, Y6; VPMADDUBSW Y6, Y5, Y6; VPMADDWD Y14, Y6, Y6; VPADDD Y6, sum, sum
#undef STORE
#define STORE VMASKMOVPS X0, X1, (R12)

// func scoreCodesAVX2(query, rows []byte, slots []uint32, factor float32, out []float32)
TEXT ·scoreCodesAVX2(SB), NOSPLIT, $0-104
	MOVQ         query_base+0(FP), SI
	MOVQ         query_len+8(FP), DX
	MOVQ         rows_base+24(FP), BX
	MOVQ         slots_base+48(FP), DI
	MOVQ         slots_len+56(FP), CX
	MOVQ         out_base+80(FP), R12
	MOVSS        factor+72(FP), X15
	VBROADCASTSS X15, X15
	PREFETCH_ROWS
	VPCMPEQW     Y14, Y14, Y14
	VPSRLW       $15, Y14, Y14

group:
	FOUR_ROWS
	VPXOR X0, X0, X0
	VPXOR X1, X1, X1
	VPXOR X2, X2, X2
	VPXOR X3, X3, X3
	XORQ  AX, AX

line:
	VMOVDQU (SI)(AX*1), Y4
	VPABSB  Y4, Y5
	SIGNED(R8, Y0)
	SIGNED(R9, Y1)
	SIGNED(R10, Y2)
	SIGNED(R11, Y3)
	ADDQ    $32, AX
	CMPQ    AX, DX
	JLT     line

	VPHADDD      Y1, Y0, Y0
	VPHADDD      Y3, Y2, Y2
	VPHADDD      Y2, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPADDD       X1, X0, X0
	FINISH
	JGT          group
	VZEROUPPER
	RET
