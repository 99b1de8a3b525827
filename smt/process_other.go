//go:build !unix

package smt

import "os/exec"

// Without process groups, cancelling kills just the solver's own process.
func isolate(*exec.Cmd) {}

func lowerPriority(int) {}
