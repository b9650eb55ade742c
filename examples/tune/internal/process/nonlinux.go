//go:build !linux

package process

import (
	"os/exec"
	"time"
)

// lag is how far behind a finished command a filter such as tee may be.
const lag = 250 * time.Millisecond

// spareFilters returns how long to wait for output that is still on its way.
// Here a filter cannot be told from anything else that a command left running.
func (group) spareFilters(grace time.Duration) time.Duration { return min(lag, grace) }

// startApart is start: only Linux counts a parent's memory as its child's.
func startApart(cmd *exec.Cmd) (func() (Result, error), error) { return start(cmd) }
