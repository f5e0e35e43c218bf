#include "textflag.h"

// WIDEN fills four registers a round. Each takes so many bytes from SI, and a round so many elements of CX.
#define WIDEN(extend, bytes, elements) \
loop: \
	extend  (SI), Y0 \
	extend  (1*bytes)(SI), Y1 \
	extend  (2*bytes)(SI), Y2 \
	extend  (3*bytes)(SI), Y3 \
	VMOVDQU Y0, (DI) \
	VMOVDQU Y1, 32(DI) \
	VMOVDQU Y2, 64(DI) \
	VMOVDQU Y3, 96(DI) \
	ADDQ    $(4*bytes), SI \
	ADDQ    $128, DI \
	SUBQ    $elements, CX \
	JNZ     loop \
	VZEROUPPER

TEXT ·widen8AVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	WIDEN(VPMOVSXBQ, 4, 16)
	RET

TEXT ·widen16AVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	WIDEN(VPMOVSXWQ, 8, 16)
	RET

TEXT ·widen32AVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	WIDEN(VPMOVSXDQ, 16, 16)
	RET

TEXT ·widenCodesAVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	WIDEN(VPMOVSXBW, 16, 64)
	RET
