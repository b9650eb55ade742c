//go:build darwin || dragonfly || freebsd || illumos || linux || netbsd || openbsd

package filelock

import (
	"errors"
	"syscall"
	"testing"
)

func TestFileSystemsWithoutLocksAreRecognised(t *testing.T) {
	for errno, unsupported := range map[syscall.Errno]bool{
		524: true, syscall.ENOLCK: true, syscall.ENOSYS: true, syscall.EOPNOTSUPP: true, syscall.EINVAL: true,
		syscall.EWOULDBLOCK: false, syscall.EIO: false,
	} {
		if err := classify(errno); errors.Is(err, errors.ErrUnsupported) != unsupported {
			t.Errorf("error %d gives %v", errno, err)
		}
	}
}
