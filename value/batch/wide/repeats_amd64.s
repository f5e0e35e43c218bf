#include "textflag.h"

// HALVES turns four distances into the places of the halves of those integers. Y5 has a 1 in each upper half.
#define HALVES(x, y) \
	VPMOVZXDQ x, y      \
	VPSHUFD   $0xa0, y, y \
	VPADDD    y, y, y   \
	VPOR      Y5, y, y

TEXT ·gatherNearAVX2(SB), NOSPLIT, $0-48
	MOVQ     dst+0(FP), DI
	MOVQ     src+8(FP), SI
	MOVQ     rows+16(FP), DX
	MOVQ     n+24(FP), CX
	MOVQ     lastFirst+32(FP), R8
	VPCMPEQD Y6, Y6, Y6
	VPSRLQ   $63, Y6, Y5
	VPSLLQ   $32, Y5, Y5
	VPSLLD   $2, Y6, Y6
	XORQ     AX, AX

loop:
	MOVLQSX      (DX)(AX*4), BX
	CMPQ         BX, R8
	JHI          done
	VPBROADCASTD (DX)(AX*4), Y1
	VMOVDQU      (DX)(AX*4), Y0
	VPSUBD       Y1, Y0, Y0
	VPTEST       Y6, Y0
	JNZ          done
	VEXTRACTI128 $1, Y0, X1
	HALVES(X0, Y0)
	HALVES(X1, Y1)
	VMOVDQU      (SI)(BX*8), Y2
	VPERMD       Y2, Y0, Y0
	VPERMD       Y2, Y1, Y1
	VMOVDQU      Y0, (DI)(AX*8)
	VMOVDQU      Y1, 32(DI)(AX*8)
	ADDQ         $8, AX
	CMPQ         AX, CX
	JLT          loop

done:
	MOVQ AX, done+40(FP)
	VZEROUPPER
	RET
