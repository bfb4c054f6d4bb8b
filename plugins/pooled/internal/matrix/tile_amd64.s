#include "textflag.h"

// ROW adds one entry of a, times 16 entries of b in Y8 and Y9, to a row of the tile.
#define ROW(entry, left, right) \
	VBROADCASTSS entry, Y10; \
	VFMADD231PS  Y8, Y10, left; \
	VFMADD231PS  Y9, Y10, right

// STORE adds a row of the tile to the row of sum at DI, and moves on to the next.
#define STORE(left, right) \
	VADDPS  (DI), left, left; \
	VADDPS  32(DI), right, right; \
	VMOVUPS left, (DI); \
	VMOVUPS right, 32(DI); \
	LEAQ    (DI)(DX*4), DI

// func addTile(sum, a, b *float32, inner, columns, down, across int)
TEXT ·addTile(SB), NOSPLIT, $0-56
	MOVQ sum+0(FP), DI
	MOVQ a+8(FP), AX
	MOVQ b+16(FP), BX
	MOVQ inner+24(FP), CX
	MOVQ columns+32(FP), DX
	MOVQ down+40(FP), R8
	MOVQ across+48(FP), R9
	LEAQ (R8)(R8*2), R10
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3
	VXORPS Y4, Y4, Y4
	VXORPS Y5, Y5, Y5
	VXORPS Y6, Y6, Y6
	VXORPS Y7, Y7, Y7

next:
	VMOVUPS (BX), Y8
	VMOVUPS 32(BX), Y9
	ROW((AX), Y0, Y1)
	ROW((AX)(R8*4), Y2, Y3)
	ROW((AX)(R8*8), Y4, Y5)
	ROW((AX)(R10*4), Y6, Y7)
	LEAQ (AX)(R9*4), AX
	LEAQ (BX)(DX*4), BX
	DECQ CX
	JNZ  next

	STORE(Y0, Y1)
	STORE(Y2, Y3)
	STORE(Y4, Y5)
	STORE(Y6, Y7)
	VZEROUPPER
	RET
