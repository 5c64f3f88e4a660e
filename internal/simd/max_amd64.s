//go:build !purego

#include "textflag.h"

// func max32(list []uint32) uint32
TEXT ·max32(SB), NOSPLIT, $0-28
	MOVQ  list_base+0(FP), SI
	MOVQ  list_len+8(FP), CX
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1

loop:
	PREFETCHT0 2048(SI)
	PREFETCHT0 2112(SI)
	VPMAXUD    (SI), Y0, Y0
	VPMAXUD    32(SI), Y1, Y1
	VPMAXUD    64(SI), Y0, Y0
	VPMAXUD    96(SI), Y1, Y1
	ADDQ       $128, SI
	SUBQ       $32, CX
	JNZ        loop

	VPMAXUD      Y1, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPMAXUD      X1, X0, X0
	VPSHUFD      $0x4e, X0, X1
	VPMAXUD      X1, X0, X0
	VPSHUFD      $0xb1, X0, X1
	VPMAXUD      X1, X0, X0
	VMOVD        X0, AX
	VZEROUPPER
	MOVL         AX, ret+24(FP)
	RET
