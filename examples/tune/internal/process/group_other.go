//go:build !unix && !windows

package process

import (
	"os"
	"syscall"
)

// StopSignals lists what should end a caller cleanly.
func StopSignals() []os.Signal { return []os.Signal{os.Interrupt} }

func ownGroup() *syscall.SysProcAttr         { return nil }
func (g group) stop()                        { g.kill() }
func endedFromOutside(*os.ProcessState) bool { return false }
