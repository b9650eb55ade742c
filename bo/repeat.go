package bo

import (
	"cmp"
	"slices"
)

// repeat takes the point of a result that the searcher has observed, for another reading.
func (b *batch) repeat(result int) bool {
	if b.full() || result < 0 || result >= len(b.m.ids) {
		return false
	}
	e, _ := b.o.entry(int(b.m.ids[result]))
	if e.barred || e.State == Failed {
		return false
	}
	b.take(e.Point.values)
	return true
}

// remeasure fills a noisy study's batch when no new point can be found and the searcher has asked
// for too few repeats. Points with the fewest trials go first.
func (b *batch) remeasure() {
	if b.full() {
		return
	}
	b.o.mu.Lock()
	defer b.o.mu.Unlock()
	type candidate struct {
		values  []float64
		holders int
	}
	var candidates []candidate
	for _, values := range b.repeatable() {
		candidates = append(candidates, candidate{values, b.holders(values)})
	}
	slices.SortStableFunc(candidates, func(p, q candidate) int { return cmp.Compare(p.holders, q.holders) })
	for level := 0; len(candidates) > 0 && !b.full(); level++ {
		for i := 0; i < len(candidates) && candidates[i].holders <= candidates[0].holders+level && !b.full(); i++ {
			b.take(candidates[i].values)
		}
	}
}

// repeatable returns the distinct points of the batch and of the latest trials that have a result
// or may yet have one. The caller holds o.mu.
func (b *batch) repeatable() (points [][]float64) {
	const latest = 4096
	seen := map[string]bool{}
	consider := func(e entry) bool {
		usable := !e.barred && (e.State == Done || e.State == Pending)
		if key := b.keyOf(e.Point.values); usable && !seen[string(key)] {
			seen[string(key)], points = true, append(points, e.Point.values)
		}
		return usable
	}
	for id, found := b.o.history.len()-1, 0; id >= 0 && found < latest; id-- {
		if consider(b.o.history.at(id)) {
			found++
		}
	}
	for _, c := range b.o.unsynced {
		for i := 0; i < len(c.entries) && c.entries[i].State == Pending; i++ {
			consider(c.entries[i])
		}
	}
	for _, e := range b.entries {
		consider(e)
	}
	return points
}
