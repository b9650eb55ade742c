package main

import "syscall"

// endWithParent has the kernel ask a command to end if tune is killed outright.
func endWithParent(attr *syscall.SysProcAttr) { attr.Pdeathsig = syscall.SIGTERM }
