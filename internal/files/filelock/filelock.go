// Package filelock gives one open file the exclusive use of a path. The operating system holds
// the lock, so it ends with its process, however that ends. It does not hinder readers.
package filelock

import "os"

// ErrLocked means that another open file, in this process or another, holds the lock.
var ErrLocked error = locked{}

type locked struct{}

func (locked) Error() string { return "the file is locked" }

// Temporary tells a caller who cannot see this package that it is worth trying again.
func (locked) Temporary() bool { return true }

// Lock takes the lock without waiting. The error wraps [errors.ErrUnsupported] where the system
// or the file system has no locks.
func Lock(f *os.File) error { return control(f, lock) }

// Unlock releases the lock. Closing the file does too, but not while a child process that is
// being started shares it.
func Unlock(f *os.File) error { return control(f, unlock) }

func control(f *os.File, operation func(fd uintptr) error) error {
	conn, err := f.SyscallConn()
	if err != nil {
		return err
	}
	var result error
	if err := conn.Control(func(fd uintptr) { result = operation(fd) }); err != nil {
		return err
	}
	return result
}
