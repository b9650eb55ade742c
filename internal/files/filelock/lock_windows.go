package filelock

import (
	"errors"
	"fmt"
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

	errInvalidFunction = syscall.Errno(1)
	errLockViolation   = syscall.Errno(33)

	// Windows forbids others to read a locked range, so the lock covers one byte at 2^62, far past
	// the end of any file. This is the upper half of that offset.
	farOffset = 1 << 30
)

func lock(fd uintptr) error {
	at := &syscall.Overlapped{OffsetHigh: farOffset}
	if ok, _, err := lockFileEx.Call(fd, exclusive|failImmediately, 0, 1, 0, uintptr(unsafe.Pointer(at))); ok == 0 {
		return classify(err)
	}
	return nil
}

// classify gives an error of the system the meaning that [Lock] promises. ERROR_NOT_SUPPORTED has
// it already.
func classify(err error) error {
	switch err {
	case errLockViolation:
		return ErrLocked
	case errInvalidFunction: // as on the files of a Linux subsystem, and some shares
		return fmt.Errorf("%w: %w", errors.ErrUnsupported, err)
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
