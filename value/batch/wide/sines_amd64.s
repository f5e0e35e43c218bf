//go:build !amd64.v3

#include "textflag.h"

#define TERM(i, y) VBROADCASTSD (8*i)(DX), y

// LESS_PART takes term i from the angle in Y0, Y2 times.
#define LESS_PART(i) TERM(i, Y3); VMULPD Y2, Y3, Y3; VSUBPD Y3, Y0, Y0

// HORNER takes one step in each polynomial of Y2: that of the sine in Y3, and of the cosine in Y4.
#define HORNER(s, c) \
	VMULPD Y2, Y3, Y3; TERM(s, Y5); VADDPD Y5, Y3, Y3 \
	VMULPD Y2, Y4, Y4; TERM(c, Y5); VADDPD Y5, Y4, Y4

TEXT ·sinesAVX2(SB), NOSPLIT, $0-41
	MOVQ out+0(FP), DI
	MOVQ angles+8(FP), SI
	MOVQ n+16(FP), CX
	MOVQ terms+24(FP), DX

	// Y9 has all bits, Y10 the sign bit, Y11 the quarter turns to add, and Y12 the sign bit for an odd function.
	VPCMPEQQ     Y9, Y9, Y9
	VPSLLQ       $63, Y9, Y10
	VPBROADCASTQ cosine+32(FP), Y11
	VPSLLQ       $63, Y11, Y12
	VPXOR        Y10, Y12, Y12
	VPXOR        Y7, Y7, Y7
	XORQ         AX, AX

loop:
	VMOVUPD (SI)(AX*8), Y0
	VANDPD  Y12, Y0, Y6
	VANDNPD Y0, Y10, Y0
	TERM(0, Y1)
	VCMPPD  $5, Y1, Y0, Y1 // not less, which holds for NaN too
	VORPD   Y1, Y7, Y7

	// Y1 gets the nearest quarter turn, and Y0 what is left of the angle.
	TERM(1, Y1)
	VMULPD      Y0, Y1, Y1
	VCVTTPD2DQY Y1, X1
	VPSUBD      X9, X1, X1
	VPSRLD      $1, X1, X1
	VPADDD      X1, X1, X2
	VCVTDQ2PD   X2, Y2
	VPMOVZXDQ   X1, Y1
	VPADDQ      Y11, Y1, Y1
	LESS_PART(2)
	LESS_PART(3)
	LESS_PART(4)

	VMULPD Y0, Y0, Y2
	TERM(5, Y3)
	TERM(11, Y4)
	HORNER(6, 12)
	HORNER(7, 13)
	HORNER(8, 14)
	HORNER(9, 15)
	HORNER(10, 16)
	VMULPD Y2, Y0, Y5
	VMULPD Y5, Y3, Y3
	VADDPD Y0, Y3, Y3
	VMULPD Y2, Y2, Y5
	VMULPD Y5, Y4, Y4
	TERM(17, Y5)
	VMULPD Y5, Y2, Y2
	TERM(18, Y5)
	VSUBPD Y2, Y5, Y5
	VADDPD Y5, Y4, Y4

	// An odd quarter takes the cosine, and the second half of a turn changes the sign.
	VPSLLQ    $63, Y1, Y2
	VBLENDVPD Y2, Y4, Y3, Y3
	VPSLLQ    $62, Y1, Y1
	VANDPD    Y10, Y1, Y1
	VXORPD    Y6, Y1, Y1
	VXORPD    Y1, Y3, Y3
	VMOVUPD   Y3, (DI)(AX*8)
	ADDQ      $4, AX
	CMPQ      AX, CX
	JLT       loop

	VPTEST Y7, Y7
	SETEQ  fit+40(FP)
	VZEROUPPER
	RET
