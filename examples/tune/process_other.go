//go:build !unix && !windows

package main

import (
	"os"
	"syscall"
)

// Without process groups and signals, only the command itself can be ended.

func stopSignals() []os.Signal               { return []os.Signal{os.Interrupt} }
func ownGroup() *syscall.SysProcAttr         { return nil }
func stopGroup(p *os.Process) error          { return p.Kill() }
func killGroup(*os.Process)                  {}
func endedFromOutside(*os.ProcessState) bool { return false }
