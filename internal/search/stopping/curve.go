package stopping

import (
	"math"
	"math/bits"
	"sort"
)

// A Reading is a trial's objective so far, at one of its steps.
type Reading struct {
	Step  int
	Value float64
}

// A curve keeps its first denseKept readings, and then half as many in each doubling of their
// number, so a million become about a thousand. It is judged likewise, at fewer.
const (
	denseKept   = 128
	denseJudged = 16
)

// picked reports whether the nth reading, counting from 1, is left after thinning.
func picked(n, dense int) bool { return n%(1<<bits.Len(uint(n/dense))) == 0 }

// A mark is a reading, with the least value up to it.
type mark struct {
	Reading
	least float64
}

// level returns the least value so far, or the latest.
func (m mark) level(least bool) float64 {
	if least {
		return m.least
	}
	return m.Value
}

// A curve is what is known of one trial.
type curve struct {
	id       int
	cells    []int8 // where its point lies in each parameter, or -1
	options  int    // how many of those are options, and come first
	marks    []mark // the kept readings, and the latest
	count    int    // how many were reported
	finished bool
	result   float64
}

func (c *curve) add(r Reading) {
	m := mark{r, r.Value}
	if c.count > 0 {
		m.least = min(m.least, c.last().least)
		if !picked(c.count, denseKept) {
			c.marks = c.marks[:len(c.marks)-1]
		}
	}
	c.marks = append(c.marks, m)
	c.count++
}

func (c *curve) last() mark { return c.marks[len(c.marks)-1] }

// at interpolates the level at a step. The curve is flat beyond its ends.
func (c *curve) at(step float64, least bool) float64 {
	after := sort.Search(len(c.marks), func(i int) bool { return float64(c.marks[i].Step) > step })
	a := c.marks[max(after-1, 0)]
	if after == 0 || after == len(c.marks) {
		return a.level(least)
	}
	b := c.marks[after]
	share := (step - float64(a.Step)) / (float64(b.Step) - float64(a.Step))
	return a.level(least) + share*(b.level(least)-a.level(least))
}

// age returns how many steps the trial has run, wherever their numbering starts. It takes the first
// reading to have needed as many as the second.
func (c *curve) age() float64 {
	first, second := float64(c.marks[0].Step), float64(c.marks[min(1, len(c.marks)-1)].Step)
	return float64(c.last().Step) - first + (second - first)
}

// descends reports whether a finished curve fell towards its result, as a loss does in training.
// A total that mounts does not, nor does a running mean as a rule.
func (c *curve) descends() bool {
	return math.Abs(c.result-c.last().least) < math.Abs(c.result-c.marks[0].Value)/2
}
