//go:build darwin || dragonfly || freebsd || illumos || linux || netbsd || openbsd

package filelock

import (
	"errors"
	"fmt"
	"syscall"
)

func lock(fd uintptr) error { return flock(fd, syscall.LOCK_EX|syscall.LOCK_NB) }

func unlock(fd uintptr) error { return flock(fd, syscall.LOCK_UN) }

func flock(fd uintptr, how int) error {
	for {
		if err := syscall.Flock(int(fd), how); err != syscall.EINTR {
			return classify(err)
		}
	}
}

// errNotSupported is Linux's ENOTSUPP, which is meant to stay in the kernel but comes out of some
// network and cluster file systems.
const errNotSupported = syscall.Errno(524)

// classify gives an error of the system the meaning that [Lock] promises. ENOSYS and EOPNOTSUPP
// have it already.
func classify(err error) error {
	switch err {
	case syscall.EWOULDBLOCK:
		return ErrLocked
	case syscall.ENOLCK, syscall.EINVAL, errNotSupported: // no lock service, or no locks on such a file
		return fmt.Errorf("%w: %w", errors.ErrUnsupported, err)
	}
	return err
}
