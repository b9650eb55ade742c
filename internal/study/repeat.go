package study

import (
	"cmp"
	"slices"

	"github.com/bopro-go/bopro/internal/study/trial"
)

// Repeat takes the point of a trial for another reading, and reports whether it could.
func (d *Draft) Repeat(id int) bool {
	t, ok := d.l.Trial(id)
	if ok = ok && d.Wanted() > 0 && !t.Barred && t.State != trial.Failed; ok {
		d.Take(t.Point)
	}
	return ok
}

// Remeasure fills the draft with points that have been tried. Those with the fewest trials go first.
func (d *Draft) Remeasure() {
	if d.Wanted() == 0 {
		return
	}
	d.l.mu.Lock()
	defer d.l.mu.Unlock()
	type candidate struct {
		point   []float64
		holders int
	}
	var candidates []candidate
	for _, point := range d.repeatable() {
		candidates = append(candidates, candidate{point, d.holders(point)})
	}
	slices.SortStableFunc(candidates, func(p, q candidate) int { return cmp.Compare(p.holders, q.holders) })
	for level := 0; len(candidates) > 0 && d.Wanted() > 0; level++ {
		for i := 0; i < len(candidates) && candidates[i].holders <= candidates[0].holders+level && d.Wanted() > 0; i++ {
			d.Take(candidates[i].point)
		}
	}
}

// repeatable returns the distinct points of the draft and of the latest trials that have a result
// or may yet have one. The caller holds l.mu.
func (d *Draft) repeatable() (points [][]float64) {
	const latest = 4096
	seen := map[string]bool{}
	consider := func(t trial.Trial) bool {
		usable := !t.Barred && (t.State == trial.Done || t.State == trial.Pending || t.State == trial.Stopped)
		if key := d.keyOf(t.Point); usable && !seen[string(key)] {
			seen[string(key)], points = true, append(points, t.Point)
		}
		return usable
	}
	for id, found := d.l.history.len()-1, 0; id >= 0 && found < latest; id-- {
		if consider(d.l.history.at(id)) {
			found++
		}
	}
	for e := range d.l.unsyncedAsks {
		consider(e.Trial)
	}
	for _, e := range d.change.entries {
		consider(e.Trial)
	}
	return points
}
