//go:build unix && !linux

package main

import "syscall"

// endWithParent does nothing: here a command outlives a tune that is killed outright.
func endWithParent(*syscall.SysProcAttr) {}
