package main

import (
	"os"
	"syscall"
	"unsafe"
)

var screenBufferInfo = syscall.NewLazyDLL("kernel32.dll").NewProc("GetConsoleScreenBufferInfo")

// terminalWidth reports whether f is a terminal, and its columns or 0.
func terminalWidth(f *os.File) (int, bool) {
	var info struct { // CONSOLE_SCREEN_BUFFER_INFO
		columns int16
		_       [10]int16
	}
	ok, _, _ := screenBufferInfo.Call(f.Fd(), uintptr(unsafe.Pointer(&info)))
	return int(info.columns), ok != 0
}
