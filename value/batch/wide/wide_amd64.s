#include "textflag.h"

// COMPARE stores eight results at a time. TEST compares a register of a with memory of b.
#define COMPARE(TEST) \
	LEAQ      ·boolsOf(SB), R9   \
	XORQ      AX, AX             \
loop:                            \
	VMOVDQU   (SI)(AX*8), Y0     \
	VMOVDQU   32(SI)(AX*8), Y1   \
	TEST((DX)(AX*8), Y0)         \
	TEST(32(DX)(AX*8), Y1)       \
	VMOVMSKPD Y0, BX             \
	VMOVMSKPD Y1, R10            \
	SHLL      $4, R10            \
	ORL       R10, BX            \
	XORL      R8, BX             \
	MOVQ      (R9)(BX*8), BX     \
	MOVQ      BX, (DI)(AX*1)     \
	ADDQ      $8, AX             \
	CMPQ      AX, CX             \
	JLT       loop               \
	VZEROUPPER

#define EQUAL_INTS(B, A) VPCMPEQQ B, A, A
#define GREATER_INTS(B, A) VPCMPGTQ B, A, A
#define EQUAL_FLOATS(B, A) VCMPPD $0x00, B, A, A
#define LESS_FLOATS(B, A) VCMPPD $0x11, B, A, A
#define AT_MOST_FLOATS(B, A) VCMPPD $0x12, B, A, A

#define COMPARE_ARGS \
	MOVQ out+0(FP), DI \
	MOVQ a+8(FP), SI   \
	MOVQ b+16(FP), DX  \
	MOVQ n+24(FP), CX  \
	MOVQ flip+32(FP), R8

TEXT ·equalIntsAVX2(SB), NOSPLIT, $0-40
	COMPARE_ARGS
	COMPARE(EQUAL_INTS)
	RET

TEXT ·greaterIntsAVX2(SB), NOSPLIT, $0-40
	COMPARE_ARGS
	COMPARE(GREATER_INTS)
	RET

TEXT ·equalFloatsAVX2(SB), NOSPLIT, $0-40
	COMPARE_ARGS
	COMPARE(EQUAL_FLOATS)
	RET

TEXT ·lessFloatsAVX2(SB), NOSPLIT, $0-40
	COMPARE_ARGS
	COMPARE(LESS_FLOATS)
	RET

TEXT ·atMostFloatsAVX2(SB), NOSPLIT, $0-40
	COMPARE_ARGS
	COMPARE(AT_MOST_FLOATS)
	RET

// PLACES stores the places of the set bits among the low eight of BX, and moves on to the next eight.
#define PLACES \
	MOVBLZX   BX, R10            \
	VPMOVZXBD (R9)(R10*8), Y0    \
	VPADDD    Y2, Y0, Y0         \
	VMOVDQU   Y0, (DI)(R8*4)     \
	POPCNTL   R10, R10           \
	ADDQ      R10, R8            \
	SHRL      $8, BX             \
	VPADDD    Y3, Y2, Y2

TEXT ·trueRowsAVX2(SB), NOSPLIT, $0-40
	MOVQ         dst+0(FP), DI
	MOVQ         bools+8(FP), SI
	MOVQ         nulls+16(FP), DX
	MOVQ         n+24(FP), CX
	LEAQ         ·placesOf(SB), R9
	MOVL         $8, AX
	VMOVD        AX, X3
	VPBROADCASTD X3, Y3
	VPXOR        Y2, Y2, Y2        // the place of the block
	XORQ         AX, AX
	XORQ         R8, R8

loop:
	VMOVDQU (SI)(AX*1), Y0
	TESTQ   DX, DX
	JZ      known
	VMOVDQU (DX)(AX*1), Y1
	VPANDN  Y0, Y1, Y0

known:
	VPSLLW    $7, Y0, Y0
	VPMOVMSKB Y0, BX
	PLACES
	PLACES
	PLACES
	PLACES
	ADDQ      $32, AX
	CMPQ      AX, CX
	JLT       loop
	VZEROUPPER
	MOVQ      R8, ret+32(FP)
	RET

TEXT ·differingBitsAVX2(SB), NOSPLIT, $0-24
	MOVQ         ids+0(FP), SI
	MOVQ         n+8(FP), CX
	VPBROADCASTQ (SI), Y0
	VPXOR        Y1, Y1, Y1

loop:
	VPXOR        -32(SI)(CX*8), Y0, Y2
	VPXOR        -64(SI)(CX*8), Y0, Y3
	VPOR         Y2, Y3, Y2
	VPOR         Y2, Y1, Y1
	SUBQ         $8, CX
	JNZ          loop
	VEXTRACTI128 $1, Y1, X2
	VPOR         X2, X1, X1
	VPSHUFD      $0x4e, X1, X2
	VPOR         X2, X1, X1
	VMOVQ        X1, AX
	VZEROUPPER
	MOVQ         AX, ret+16(FP)
	RET

TEXT ·countAVX2(SB), NOSPLIT, $0-24
	MOVQ         dst+0(FP), DI
	MOVQ         n+8(FP), CX
	VPBROADCASTQ first+16(FP), Y0
	VPMOVZXBQ    ·placesOf+(255*8+4)(SB), Y1 // 4 to 7
	VPADDQ       Y0, Y1, Y1
	VPMOVZXBQ    ·placesOf+(255*8)(SB), Y2   // 0 to 3
	VPADDQ       Y0, Y2, Y0
	MOVL         $8, AX
	VMOVQ        AX, X2
	VPBROADCASTQ X2, Y2

loop:
	VMOVDQU Y0, (DI)
	VMOVDQU Y1, 32(DI)
	VPADDQ  Y2, Y0, Y0
	VPADDQ  Y2, Y1, Y1
	ADDQ    $64, DI
	SUBQ    $8, CX
	JNZ     loop
	VZEROUPPER
	RET

TEXT ·spreadAVX2(SB), NOSPLIT, $0-44
	MOVQ         ids+0(FP), DI
	MOVQ         rows+8(FP), DX
	MOVQ         offsets+16(FP), SI
	MOVQ         n+24(FP), CX
	VPBROADCASTQ base+32(FP), Y0
	MOVL         row+40(FP), AX
	VMOVD        AX, X1
	VPBROADCASTD X1, Y1
	XORQ         AX, AX

loop:
	VPMOVZXDQ (SI)(AX*4), Y2
	VPMOVZXDQ 16(SI)(AX*4), Y3
	VPADDQ    Y0, Y2, Y2
	VPADDQ    Y0, Y3, Y3
	VMOVDQU   Y2, (DI)(AX*8)
	VMOVDQU   Y3, 32(DI)(AX*8)
	VMOVDQU   Y1, (DX)(AX*4)
	ADDQ      $8, AX
	CMPQ      AX, CX
	JLT       loop
	VZEROUPPER
	RET

TEXT ·findEndsAVX2(SB), NOSPLIT, $0-44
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

// LEAST keeps in acc the lesser of it and four integers, whose bits Y0 may turn round.
#define LEAST(offset, acc) \
	VPXOR     offset(SI)(CX*8), Y0, Y5 \
	VPCMPGTQ  Y5, acc, Y6 \
	VBLENDVPD Y6, Y5, acc, acc

TEXT ·leastAVX2(SB), NOSPLIT, $0-32
	MOVQ         ints+0(FP), SI
	MOVQ         n+8(FP), CX
	VPBROADCASTQ flip+16(FP), Y0
	VPXOR        (SI), Y0, Y1
	VMOVDQA      Y1, Y2
	VMOVDQA      Y1, Y3
	VMOVDQA      Y1, Y4

loop:
	LEAST(-32, Y1)
	LEAST(-64, Y2)
	LEAST(-96, Y3)
	LEAST(-128, Y4)
	SUBQ    $16, CX
	JNZ     loop
	MOVQ    lanes+24(FP), DI
	VMOVDQU Y1, (DI)
	VMOVDQU Y2, 32(DI)
	VMOVDQU Y3, 64(DI)
	VMOVDQU Y4, 96(DI)
	VZEROUPPER
	RET

// PROBE leaves in a register a bit for each of 32 places at which the four bytes are as in the part.
#define PROBE(at, bits) \
	VPCMPEQB at(SI), Y0, Y4; \
	VPCMPEQB at(SI)(R8*1), Y1, Y5; \
	VPCMPEQB at(SI)(R10*1), Y2, Y6; \
	VPCMPEQB at(SI)(R9*1), Y3, Y7; \
	VPAND Y4, Y5, Y4; \
	VPAND Y6, Y7, Y6; \
	VPAND Y4, Y6, Y4; \
	VPMOVMSKB Y4, bits

// func screenAVX2(marks *byte, texts, parts *string, n int)
TEXT ·screenAVX2(SB), NOSPLIT, $0-32
	MOVQ marks+0(FP), R11
	MOVQ texts+8(FP), R12
	MOVQ parts+16(FP), R13
	MOVQ n+24(FP), R15
	ADDQ R11, R15

text:
	MOVQ (R12), SI
	MOVQ 8(R12), CX
	MOVQ (R13), DI
	MOVQ 8(R13), R9
	LEAQ -1(SI)(CX*1), BX
	XORL AX, AX
	SUBQ R9, CX // the last place at which the part can start
	JLT  store

	// The loads run up to 63 bytes past the text, and must stay on its last page.
	MOVL $2, AX
	ANDL $4095, BX
	CMPL BX, $4032
	JHI  store
	CMPQ CX, $4096
	JHI  store
	DECQ R9
	JLT  store

	// R8, R10 and R9 are the places of the part's second byte and of its last two.
	XORL         R8, R8
	TESTQ        R9, R9
	SETNE        R8
	MOVQ         R9, R10
	SUBQ         R8, R10
	VPBROADCASTB (DI), Y0
	VPBROADCASTB (DI)(R8*1), Y1
	VPBROADCASTB (DI)(R10*1), Y2
	VPBROADCASTB (DI)(R9*1), Y3

block:
	PROBE(0, AX)
	PROBE(32, BX)
	SHLQ  $32, BX
	ORQ   BX, AX
	CMPQ  CX, $64
	JLT   last
	TESTQ AX, AX
	JNZ   judge
	ADDQ  $64, SI
	SUBQ  $64, CX
	JMP   block

last:
	NOTL CX
	SHLQ CX, AX

judge:
	TESTQ AX, AX
	SETNE AX
	CMPQ  R9, $3
	SETHI CX
	SHLB  CX, AX

store:
	MOVB AX, (R11)
	ADDQ $16, R12
	ADDQ $16, R13
	INCQ R11
	CMPQ R11, R15
	JNE  text
	VZEROUPPER
	RET
