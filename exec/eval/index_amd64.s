#include "textflag.h"

// func findEnds(text string, gap int, first, last byte) (skipped int, candidates uint32)
TEXT ·findEnds(SB), NOSPLIT, $0-44
	MOVQ         text_base+0(FP), SI
	MOVQ         text_len+8(FP), CX
	MOVQ         gap+16(FP), DX
	MOVBLZX      first+24(FP), AX
	VMOVD        AX, X0
	VPBROADCASTB X0, Y0
	MOVBLZX      last+25(FP), AX
	VMOVD        AX, X1
	VPBROADCASTB X1, Y1
	LEAQ         (SI)(DX*1), DI
	SUBQ         DX, CX
	SUBQ         $32, CX        // the last place at which a block fits
	XORQ         AX, AX
	XORL         BX, BX

loop:
	CMPQ      AX, CX
	JGT       done
	VPCMPEQB  (SI)(AX*1), Y0, Y2
	VPCMPEQB  (DI)(AX*1), Y1, Y3
	VPAND     Y2, Y3, Y2
	VPMOVMSKB Y2, BX
	TESTL     BX, BX
	JNZ       done
	ADDQ      $32, AX
	JMP       loop

done:
	VZEROUPPER
	MOVQ AX, skipped+32(FP)
	MOVL BX, candidates+40(FP)
	RET
