//go:build !purego

package neural

import "golang.org/x/sys/cpu"

func kernel(to, from, tiles []float32, floor float32) {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		portableKernel(to, from, tiles, floor)
		return
	}
	inputs, count := len(from)/lanes, len(to)/lanes/tileNeurons
	_ = tiles[count*(inputs+1)*tileNeurons-1]
	vectorKernel(&to[0], &from[0], &tiles[0], inputs, count, floor)
}

//go:noescape
func vectorKernel(to, from, tiles *float32, inputs, count int, floor float32)
