package study

import "github.com/bopro-go/bopro/internal/study/trial"

// A Judge keeps the trials' curves, and says which are not worth finishing. Lower values are better.
// The ledger makes one call at a time.
type Judge interface {
	// Begin starts a trial's curve. Its point is given as space.Schema.Cells does.
	Begin(id int, options, eighths []int8)
	// Report adds a reading to a trial's curve, whose steps rise.
	Report(id, step int, value float64)
	// Finish records the result of a trial that ran to its end and can be the best.
	Finish(id int, value float64)
	// Forget drops all that is known of a trial.
	Forget(id int)
	// Readings calls yield with each step and value that it has kept of a trial's curve.
	Readings(id int, yield func(step int, value float64))
	// ShouldStop reports whether a trial should stop at its latest reading. Results up to bar are of
	// interest besides the best. Noise is the standard deviation of a result, or NaN if that is unknown.
	ShouldStop(id int, bar, noise float64) bool
	// Estimate returns the result that a trial with readings would probably have had.
	Estimate(id int) (value float64, ok bool)
}

// A Reading is a trial's value so far.
type Reading struct {
	Step  int
	Value float64
}

// curves holds the progress of a study's trials.
type curves struct {
	Judge
	latest map[int]latestReading // of each unfinished trial that has any
}

type latestReading struct {
	Reading      // as it was told
	live    bool // it came from the evaluation that is under way
}

func newCurves(j Judge) curves { return curves{j, map[int]latestReading{}} }

// curve returns a trial's readings, each times sign.
func (c *curves) curve(id int, sign float64) (readings []Reading) {
	c.Readings(id, func(step int, value float64) { readings = append(readings, Reading{step, sign * value}) })
	return readings
}

// report adds a reading to a curve, in place of any from its step on. The caller holds both locks.
func (l *Ledger) report(id int, r Reading, live bool) {
	c := &l.history.curves
	latest, started := c.latest[id]
	c.latest[id] = latestReading{r, live}
	if started && r == latest.Reading {
		return
	}
	if !started || r.Step <= latest.Step {
		earlier := c.curve(id, 1)
		c.Forget(id)
		options, eighths := l.Space.Cells(l.history.at(id).Point)
		c.Begin(id, options, eighths)
		for _, kept := range earlier {
			if kept.Step < r.Step {
				c.Report(id, kept.Step, kept.Value)
			}
		}
	}
	c.Report(id, r.Step, l.Goals.Signs[0]*r.Value)
}

// restart lets a trial's next reading go back to an earlier step.
func (c *curves) restart(id int) {
	if latest, ok := c.latest[id]; ok {
		c.latest[id] = latestReading{Reading: latest.Reading}
	}
}

func (c *curves) finish(e *trial.Trial, sign float64) {
	if e.Eligible() {
		c.Finish(e.ID, sign*e.Value)
	}
	delete(c.latest, e.ID)
}
