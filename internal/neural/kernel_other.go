//go:build !amd64 || purego

package neural

func kernel(to, from, tiles []float32, floor float32) { portableKernel(to, from, tiles, floor) }
