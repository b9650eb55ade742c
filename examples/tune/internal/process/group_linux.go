package process

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// endWithParent has the kernel ask a command to end if its caller is killed outright.
func endWithParent(attr *syscall.SysProcAttr) { attr.Pdeathsig = syscall.SIGTERM }

func (g group) empty() bool { return len(g.members()) == 0 }

// members lists the living processes of the group. A signal would count the
// dead too, and in a container there may be nobody to reap them.
func (g group) members() []int {
	if !g.signal(0) {
		return nil
	}
	entries, _ := os.ReadDir("/proc")
	if len(entries) == 0 {
		return []int{g.leader.Pid} // someone is there
	}
	var members []int
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		if id, err := syscall.Getpgid(pid); err != nil || id != g.leader.Pid {
			continue
		}
		stat, err := os.ReadFile(filepath.Join("/proc", entry.Name(), "stat"))
		if state := stat[bytes.LastIndexByte(stat, ')')+1:]; err == nil && !bytes.HasPrefix(state, []byte(" Z")) {
			members = append(members, pid)
		}
	}
	return members
}

// spareFilters kills what a finished command has left running, except for
// processes that read from a pipe, such as the tee of "exec > >(tee log)". Those
// may still hold some of its output, and end once their input does. It returns
// how long to wait for them.
func (g group) spareFilters(grace time.Duration) time.Duration {
	if !g.signal(syscall.SIGSTOP) { // or a shell would see its child die, and go on to its next command
		return 0
	}
	inherited := pipesRead(os.Getpid())
	var patience time.Duration
	for _, pid := range g.members() {
		if slices.ContainsFunc(pipesRead(pid), func(pipe string) bool { return !slices.Contains(inherited, pipe) }) {
			patience = grace
		} else {
			_ = syscall.Kill(pid, syscall.SIGKILL)
		}
	}
	g.signal(syscall.SIGCONT)
	return patience
}

// pipesRead names the pipes that a process has open for reading and not for
// writing. With both ends it is only talking to itself.
func pipesRead(pid int) []string {
	dir := filepath.Join("/proc", strconv.Itoa(pid), "fd")
	entries, _ := os.ReadDir(dir)
	var read, written []string
	for _, entry := range entries {
		name, _ := os.Readlink(filepath.Join(dir, entry.Name()))
		switch info, err := entry.Info(); {
		case err != nil || !strings.HasPrefix(name, "pipe:"):
		case info.Mode()&0o200 != 0:
			written = append(written, name)
		default:
			read = append(read, name)
		}
	}
	return slices.DeleteFunc(read, func(name string) bool { return slices.Contains(written, name) && !justForked(pid) })
}

// justForked reports whether a process has run no program of its own yet. A
// shell's child holds both ends of its pipe until it has set itself up.
func justForked(pid int) bool {
	const flagsField, forkedWithoutExec = 6, 0x40 // see proc_pid_stat(5)
	stat, _ := os.ReadFile(filepath.Join("/proc", strconv.Itoa(pid), "stat"))
	fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
	if len(fields) <= flagsField {
		return false
	}
	flags, _ := strconv.ParseUint(fields[flagsField], 10, 64)
	return flags&forkedWithoutExec != 0
}
