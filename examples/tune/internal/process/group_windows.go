package process

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

// StopSignals lists what should end a caller cleanly.
func StopSignals() []os.Signal { return []os.Signal{os.Interrupt, syscall.SIGTERM} }

// ownGroup keeps the console's Ctrl-C from a command, which would otherwise look
// like a failure if it ended before its caller noticed.
func ownGroup() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

// stop kills a command and its descendants, which can be found only through a live parent.
func (g group) stop() {
	_ = exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(g.leader.Pid)).Run() // kill follows
}

func endedFromOutside(state *os.ProcessState) bool {
	const statusControlCExit = 0xC000013A
	return uint32(state.ExitCode()) == statusControlCExit
}
