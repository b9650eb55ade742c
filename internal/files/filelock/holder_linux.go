package filelock

import (
	"fmt"
	"os"
	"strings"
	"syscall"
)

// Holder describes the process that holds a file's lock, or returns nothing if that is not known.
func Holder(file os.FileInfo) string {
	locks, _ := os.ReadFile("/proc/locks") // see proc_locks(5)
	stat, ok := file.Sys().(*syscall.Stat_t)
	for line := range strings.Lines(string(locks)) {
		fields := strings.Fields(line)
		if !ok || len(fields) < 6 || fields[1] != "FLOCK" || !strings.HasSuffix(fields[5], fmt.Sprint(":", stat.Ino)) {
			continue
		}
		if name, err := os.ReadFile("/proc/" + fields[4] + "/comm"); err == nil {
			return fmt.Sprintf("process %s (%s)", fields[4], strings.TrimSpace(string(name)))
		}
	}
	return ""
}
