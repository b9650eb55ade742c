package filelock

import (
	"errors"
	"syscall"
	"testing"
)

func TestFileSystemsWithoutLocksAreRecognised(t *testing.T) {
	for errno, unsupported := range map[syscall.Errno]bool{
		errInvalidFunction: true, 50: true, errLockViolation: false, syscall.ERROR_ACCESS_DENIED: false,
	} {
		if err := classify(errno); errors.Is(err, errors.ErrUnsupported) != unsupported {
			t.Errorf("error %d gives %v", errno, err)
		}
	}
}
