package main

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

func stopSignals() []os.Signal { return []os.Signal{os.Interrupt, syscall.SIGTERM} }

// ownGroup keeps the console's Ctrl-C from a command, which would otherwise look
// like a failure if it ended before tune noticed.
func ownGroup() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

// stopGroup kills a command and its descendants.
func stopGroup(p *os.Process) error {
	return exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(p.Pid)).Run()
}

// killGroup does nothing: descendants can be found only through a live parent.
func killGroup(*os.Process) {}

func endedFromOutside(state *os.ProcessState) bool {
	const statusControlCExit = 0xC000013A
	return uint32(state.ExitCode()) == statusControlCExit
}
