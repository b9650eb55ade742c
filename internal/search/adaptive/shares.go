package adaptive

import "math"

// shares say how the trials are split among the main proposers. Only their ratios count.
type shares struct{ global, local, restart float64 }

func (s shares) total() float64 { return s.global + s.local + s.restart }

// usedUp is the promise of a basin, as a part of the typical variation, that is mere rounding.
const usedUp = 1e-13

// assess works out the stage of the search, and so the shares. The trust region earns its turns by its
// skill at predicting, and takes most of them late: precision is worth little while the basin may change.
func (t *turn) assess() {
	s, c := t.study, t.study.Constants
	t.modelled = s.Valued() >= 3 && s.Varied() || s.Valued() >= 2 && len(s.Related) > 0
	t.coverage = 1 - math.Exp(-float64(t.Trials)/(c.Horizon*float64(len(s.Axes))))
	t.progress = t.coverage
	left := 0.5 // of the budget if there is none, and the most that makes a difference
	if t.ending = false; s.Budget > t.Spent {
		t.progress = float64(t.Spent) / float64(s.Budget)
		t.ending, left = t.progress > 1-c.Ending, min(1-t.progress, left)
	}
	if t.shares = (shares{}); !t.modelled {
		return
	}
	if t.shares.global = 1; s.front != nil || !s.descend(t) {
		return
	}
	b := s.basin
	miss, promise := b.Miss()/c.Predictable, b.promise/s.typical
	skill := c.LeastSkill + 1/(1+miss*miss)
	t.shares.local = c.LocalShare*skill*math.Exp(c.LocalGrowth*(t.progress-1)) + s.headStart()
	// A descent of another basin needs many more values, and this one may yet need its last digits.
	left *= float64(s.Valued()) / float64(s.Len())
	if promise < c.Settled || b.stalled > float64(4*len(s.Axes)+8) {
		t.shares.restart = c.RestartShare * skill * left * left
	}
	if !(promise > usedUp) {
		t.shares.local /= 100
	} else if t.ending { // as far as its model can polish, nothing else is worth a turn
		t.shares.local /= max(1-skill, c.LeastSkill)
	}
}
