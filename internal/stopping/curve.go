package stopping

import (
	"math/bits"
	"sort"
)

// A Reading is a trial's objective so far, at one of its steps.
type Reading struct {
	Step  int
	Value float64
}

// dense is how many readings a curve keeps whole. After those it keeps dense/2 in each doubling of
// their number, so a million readings become about a thousand.
const dense = 128

// kept reports whether the nth reading of a curve, counting from 1, is kept and judged.
func kept(n int) bool { return n%(1<<bits.Len(uint(n/dense))) == 0 }

// A curve is what is known of one trial.
type curve struct {
	readings []Reading // the kept ones, and the latest
	count    int       // how many were reported
	final    float64   // the trial's result, once it has finished
}

func (c *curve) add(r Reading) {
	if c.count > 0 && !kept(c.count) {
		c.readings = c.readings[:len(c.readings)-1]
	}
	c.readings = append(c.readings, r)
	c.count++
}

func (c *curve) last() Reading { return c.readings[len(c.readings)-1] }

// at returns the latest value at or before a step, or else the first.
func (c *curve) at(step int) float64 {
	after := sort.Search(len(c.readings), func(i int) bool { return c.readings[i].Step > step })
	return c.readings[max(after-1, 0)].Value
}
