//go:build !amd64.v3

#include "go_asm.h"
#include "textflag.h"

// These take a constant by its offset, through Y13. WITH sets dst to src op constant.
#define WITH(op, constant, src, dst) \
	VBROADCASTSD (constant)(R9), Y13 \
	op           Y13, src, dst

// LINE sets dst to first + x * second.
#define LINE(first, second, x, dst) \
	WITH(VMULPD, second, x, dst) \
	WITH(VADDPD, first, dst, dst)

#define GATHER(offset, places, dst) \
	VPCMPEQQ   Y13, Y13, Y13 \
	VPXOR      dst, dst, dst \
	VGATHERDPD Y13, (offset)(R8)(places*8), dst

// The steps and their order are those of log, scaled and exp, so that the results are the same.
TEXT ·rootsAVX2(SB), NOSPLIT, $0-49
	MOVQ         out+0(FP), DI
	MOVQ         xs+8(FP), SI
	MOVQ         ys+16(FP), DX
	MOVQ         n+24(FP), CX
	MOVQ         t+32(FP), R8
	MOVQ         c+40(FP), R9
	VBROADCASTSD (DX), Y14
	XORQ         AX, AX
	XORL         R10, R10

loop:
	// Y1 is m, and Y2 is e.
	VMOVUPD (SI)(AX*8), Y0
	WITH(VPSUBQ, rootConstants_threeQuarters, Y0, Y2)
	WITH(VPAND, rootConstants_exponentBits, Y2, Y2)
	VPSUBQ  Y2, Y0, Y1
	WITH(VPADDQ, rootConstants_bias, Y2, Y2)
	VPSRLQ  $52, Y2, Y2
	WITH(VPOR, rootConstants_wholes, Y2, Y2)
	WITH(VSUBPD, rootConstants_wholesAndBias, Y2, Y2)

	// Y4 is the reciprocal, and Y5 and Y6 are the parts of its logarithm. Any bits give an m within the table.
	LINE(rootConstants_half, rootConstants_steps, Y1, Y3)
	VCVTTPD2DQY Y3, X3
	GATHER(logAndExp_reciprocals, X3, Y4)
	VPADDD      X3, X3, X3
	GATHER(logAndExp_logs+twofold_high, X3, Y5)
	GATHER(logAndExp_logs+twofold_low, X3, Y6)

	// Y3 is r, Y7 is rLow and Y1 the series.
	VMULPD      Y4, Y1, Y7
	WITH(VSUBPD, rootConstants_one, Y7, Y3)
	VFMSUB231PD Y4, Y1, Y7
	VMULPD      Y3, Y3, Y4
	WITH(VMULPD, rootConstants_log+48, Y4, Y1)
	LINE(rootConstants_log+32, rootConstants_log+40, Y3, Y8)
	VADDPD      Y8, Y1, Y1
	VMULPD      Y4, Y1, Y1
	LINE(rootConstants_log+16, rootConstants_log+24, Y3, Y8)
	VADDPD      Y8, Y1, Y1
	VMULPD      Y4, Y1, Y1
	LINE(rootConstants_log, rootConstants_log+8, Y3, Y8)
	VADDPD      Y8, Y1, Y1
	VMULPD      Y4, Y1, Y1

	// Y4 and Y5 are the logarithm.
	WITH(VMULPD, rootConstants_ln2High, Y2, Y8)
	VADDPD       Y5, Y8, Y8
	VADDPD       Y3, Y8, Y4
	VSUBPD       Y4, Y8, Y5
	VADDPD       Y3, Y5, Y5
	WITH(VMULPD, rootConstants_ln2Low, Y2, Y8)
	VADDPD       Y6, Y8, Y8
	VBROADCASTSD rootConstants_one(R9), Y6
	VSUBPD       Y3, Y6, Y6
	VMULPD       Y7, Y6, Y6
	VADDPD       Y6, Y8, Y8
	VADDPD       Y1, Y8, Y8
	VADDPD       Y8, Y5, Y5

	// Y1 and Y5 are that times y.
	VMULPD      Y14, Y4, Y1
	VFMSUB213PD Y1, Y14, Y4
	VMULPD      Y14, Y5, Y5
	VADDPD      Y4, Y5, Y5

	// Y2 is k, Y1 is z and Y5 the growth.
	WITH(VMULPD, rootConstants_perStep, Y1, Y2)
	VROUNDPD $8, Y2, Y2
	WITH(VMULPD, rootConstants_stepHigh, Y2, Y8)
	VSUBPD   Y8, Y1, Y1
	WITH(VMULPD, rootConstants_stepLow, Y2, Y8)
	VSUBPD   Y8, Y5, Y5
	VADDPD   Y5, Y1, Y1
	VMULPD   Y1, Y1, Y4
	WITH(VMULPD, rootConstants_exp+24, Y4, Y5)
	LINE(rootConstants_exp+8, rootConstants_exp+16, Y1, Y8)
	VADDPD   Y8, Y5, Y5
	VMULPD   Y4, Y5, Y5
	LINE(rootConstants_half, rootConstants_exp, Y1, Y8)
	VADDPD   Y8, Y5, Y5
	VMULPD   Y4, Y5, Y5
	VADDPD   Y1, Y5, Y5

	// Y5 becomes the power. The low six bits of k, doubled, pick an entry.
	VCVTTPD2DQY Y2, X2
	VPSLLD      $26, X2, X3
	VPSRLD      $25, X3, X3
	GATHER(logAndExp_powers+twofold_high, X3, Y6)
	GATHER(logAndExp_powers+twofold_low, X3, Y7)
	VMULPD      Y6, Y5, Y5
	VADDPD      Y7, Y5, Y5
	VADDPD      Y6, Y5, Y5
	VPSRAD      $6, X2, X2
	VPMOVSXDQ   X2, Y2
	VPSLLQ      $52, Y2, Y2
	WITH(VPADDQ, rootConstants_bias, Y2, Y2)
	VMULPD      Y2, Y5, Y5

	// Y1 marks the ordinary. Y2 also marks a zero with a positive y, which is what a null holds, and gives zero.
	VBROADCASTSD rootConstants_least(R9), Y1
	VCMPPD       $0x1e, Y1, Y0, Y1
	VBROADCASTSD rootConstants_greatest(R9), Y2
	VCMPPD       $0x11, Y2, Y0, Y2
	VANDPD       Y2, Y1, Y1
	VANDPD       Y1, Y5, Y5
	VPXOR        Y3, Y3, Y3
	VPCMPEQQ     Y3, Y0, Y2
	VCMPPD       $0x1e, Y3, Y14, Y4
	VANDPD       Y4, Y2, Y2
	VORPD        Y1, Y2, Y2
	VPCMPEQQ     (DX)(AX*8), Y14, Y4
	VANDPD       Y4, Y2, Y2
	VPCMPEQQ     Y3, Y2, Y2
	VMOVMSKPD    Y2, BX
	ORL          BX, R10
	VORPD        Y2, Y5, Y5
	VMOVUPD      Y5, (DI)(AX*8)

	ADDQ $4, AX
	CMPQ AX, CX
	JLT  loop
	VZEROUPPER
	TESTL R10, R10
	SETNE left+48(FP)
	RET
