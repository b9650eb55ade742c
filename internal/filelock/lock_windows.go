package filelock

import (
	"syscall"
	"unsafe"
)

var (
	kernel32     = syscall.NewLazyDLL("kernel32.dll")
	lockFileEx   = kernel32.NewProc("LockFileEx")
	unlockFileEx = kernel32.NewProc("UnlockFileEx")
)

const (
	failImmediately = 0x1
	exclusive       = 0x2

	errLockViolation = syscall.Errno(33)

	// Windows forbids others to read a locked range, so the lock covers one byte at 2^62, far past
	// the end of any file. This is the upper half of that offset.
	farOffset = 1 << 30
)

func lock(fd uintptr) error {
	at := &syscall.Overlapped{OffsetHigh: farOffset}
	ok, _, err := lockFileEx.Call(fd, exclusive|failImmediately, 0, 1, 0, uintptr(unsafe.Pointer(at)))
	switch {
	case ok != 0:
		return nil
	case err == errLockViolation:
		return ErrLocked
	}
	return err
}

func unlock(fd uintptr) error {
	at := &syscall.Overlapped{OffsetHigh: farOffset}
	if ok, _, err := unlockFileEx.Call(fd, 0, 1, 0, uintptr(unsafe.Pointer(at))); ok == 0 {
		return err
	}
	return nil
}
