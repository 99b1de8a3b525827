//go:build unix

package smt

import (
	"os/exec"
	"syscall"
)

// isolate gives the solver a process group, so that a wrapper script's children die with it.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}

func lowerPriority(pid int) {
	const niceness = 10
	_ = syscall.Setpriority(syscall.PRIO_PROCESS, pid, niceness) // only speed depends on it
}
