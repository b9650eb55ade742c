//go:build unix

package main

import (
	"os"
	"syscall"
)

// stopSignals lists what ends a study cleanly. Commands run outside the
// terminal's process group, so they would not notice these for themselves.
func stopSignals() []os.Signal {
	return []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGPIPE}
}

// ownGroup makes a command the leader of a process group, through which one
// signal reaches everything it starts.
func ownGroup() *syscall.SysProcAttr {
	attr := &syscall.SysProcAttr{Setpgid: true}
	endWithParent(attr)
	return attr
}

func stopGroup(p *os.Process) error { return syscall.Kill(-p.Pid, syscall.SIGTERM) }

// killGroup ends what is left of a command's group, which is usually nothing.
func killGroup(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGKILL) }

// endedFromOutside reports whether someone asked the command to end. Shells and
// srun pass on a child's signal as the exit status 128 + n. SIGKILL is not such
// a request: it is how a program that takes too much memory ends.
func endedFromOutside(state *os.ProcessState) bool {
	sig := syscall.Signal(state.ExitCode() - 128)
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		sig = status.Signal()
	}
	return sig == syscall.SIGTERM || sig == syscall.SIGINT || sig == syscall.SIGHUP
}
