//go:build unix

package main

import (
	"os"
	"runtime"
	"syscall"
)

// peakMegabytes is the largest resident set of a process or of any one of its children.
func peakMegabytes(state *os.ProcessState) float64 {
	if state == nil {
		return 0
	}
	peak := float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024
	if runtime.GOOS == "darwin" {
		return peak / 1024
	}
	return peak
}
