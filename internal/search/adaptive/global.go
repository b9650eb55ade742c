package adaptive

// globalSearch maximises the global model's expected gain over the whole cube.
type globalSearch struct {
	deaf
	*study
}

func newGlobalSearch(s *study) proposer { return globalSearch{study: s} }

func (globalSearch) bid(t *turn) bid { return bid{t.shares.global, t.shares.global} }

// Limits on the time of a global search. One trial of a long history or a large batch is worth less.
const (
	searchEffort, longSearchEffort   = 4e7, 1.5e7 // operations
	fewestCandidates, mostCandidates = 72, 480
	dearCandidate                    = 1e6 // with hundreds of axes half as many do as well
)

func (p globalSearch) propose(t *turn) bool {
	v, effort := t.global(), searchEffort
	if v == nil {
		return false
	}
	if p.global.Divided() || t.busy() {
		effort = longSearchEffort
	}
	cost := v.posterior.Cost()
	count := int(min(max(effort/cost, fewestCandidates), mostCandidates))
	if cost > dearCandidate && p.global.Divided() {
		count /= 2
	}
	return t.take(t.search(v, count), nil)
}
