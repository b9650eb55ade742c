//go:build !linux

package filelock

import "os"

// Holder returns nothing, since this system does not say who holds a lock.
func Holder(os.FileInfo) string { return "" }
