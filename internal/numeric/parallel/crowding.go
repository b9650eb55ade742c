package parallel

import (
	"sync/atomic"
	"time"
)

// crowding tells when other work wants the cores. A helper that is kept off its core in the middle of a job
// holds up the whole run, so the team then works alone for a while. Time is counted in operations, since
// a study may wait for hours between two asks.
type crowding struct {
	stalls atomic.Int32 // that helpers have met, and the team has yet to count
	debt   float64      // the stalls, less one for every forgiven operations since
	alone  float64      // operations still to do without helpers
}

const (
	stall     = 700 * time.Microsecond // less than a time slice, and more than it takes to wake a thread
	forgiven  = 4e8                    // a garbage collection stalls a helper too
	tolerated = 3
	truce     = 3e10 // about a second
)

// note takes the time for which a helper that was free has not looked for work.
func (c *crowding) note(gap time.Duration) {
	if gap > stall {
		c.stalls.Add(1)
	}
}

// shuns reports whether the next operations are better done alone.
func (c *crowding) shuns(operations float64) bool {
	if c.alone > 0 {
		c.alone -= operations
		return true
	}
	c.debt = max(c.debt-operations/forgiven, 0)
	if c.stalls.Load() > 0 {
		c.debt += float64(c.stalls.Swap(0))
	}
	if c.debt > tolerated {
		c.debt, c.alone = tolerated-1, truce
	}
	return c.alone > 0
}
