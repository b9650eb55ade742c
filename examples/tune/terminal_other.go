//go:build !(linux || darwin || dragonfly || freebsd || netbsd || openbsd || windows)

package main

import "os"

// terminalWidth reports that f is not known to be a terminal.
func terminalWidth(*os.File) (int, bool) { return 0, false }
