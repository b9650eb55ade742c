//go:build !unix

package process

import "os"

// HasRSS reports whether this system gives Result.RSS.
const HasRSS = false

func peakRSS(*os.ProcessState) int64 { return 0 }

// Without process groups, only the command itself can be seen and killed.

func (group) empty() bool { return true }
func (g group) kill()     { _ = g.leader.Kill() }
