//go:build !purego

#include "textflag.h"

// Each of a tile's five neurons has its 16 sums in a pair of registers. Y10 and Y11 hold an input.

#define CLEAR(low, high) \
	VXORPS low, low, low; \
	VXORPS high, high, high

#define ACCUMULATE(offset, low, high) \
	VBROADCASTSS offset(DX), Y12; \
	VFMADD231PS  Y10, Y12, low;   \
	VFMADD231PS  Y11, Y12, high

// The order of VMAXPS's operands lets a NaN through, as Go's max does.
#define FINISH(offset, to, low, high) \
	VBROADCASTSS offset(DX), Y12; \
	VADDPS       Y12, low, low;   \
	VADDPS       Y12, high, high; \
	VMAXPS       low, Y13, low;   \
	VMAXPS       high, Y13, high; \
	VMOVUPS      low, to(DI);     \
	VMOVUPS      high, (to+32)(DI)

// func vectorKernel(to, from, tiles *float32, inputs, count int, floor float32)
TEXT ·vectorKernel(SB), NOSPLIT, $0-44
	MOVQ         to+0(FP), DI
	MOVQ         tiles+16(FP), DX
	MOVQ         count+32(FP), BX
	VBROADCASTSS floor+40(FP), Y13

tile:
	MOVQ from+8(FP), SI
	MOVQ inputs+24(FP), CX
	CLEAR(Y0, Y1)
	CLEAR(Y2, Y3)
	CLEAR(Y4, Y5)
	CLEAR(Y6, Y7)
	CLEAR(Y8, Y9)

	PCALIGN $32

input:
	VMOVUPS (SI), Y10
	VMOVUPS 32(SI), Y11
	ACCUMULATE(0, Y0, Y1)
	ACCUMULATE(4, Y2, Y3)
	ACCUMULATE(8, Y4, Y5)
	ACCUMULATE(12, Y6, Y7)
	ACCUMULATE(16, Y8, Y9)
	ADDQ    $64, SI
	ADDQ    $20, DX
	DECQ    CX
	JNZ     input

	FINISH(0, 0, Y0, Y1)
	FINISH(4, 64, Y2, Y3)
	FINISH(8, 128, Y4, Y5)
	FINISH(12, 192, Y6, Y7)
	FINISH(16, 256, Y8, Y9)
	ADDQ $20, DX
	ADDQ $320, DI
	DECQ BX
	JNZ  tile

	VZEROUPPER
	RET
