//go:build unix && !linux

package process

import "syscall"

// endWithParent does nothing: here a command outlives a caller that is killed outright.
func endWithParent(*syscall.SysProcAttr) {}

func (g group) empty() bool { return !g.signal(0) }
