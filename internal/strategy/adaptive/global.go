package adaptive

// globalSearch maximises the global model's expected gain over the whole cube.
type globalSearch struct{ deaf }

func newGlobalSearch(*study) proposer { return globalSearch{} }

func (globalSearch) bid(t *turn) bid { return bid{t.shares.global, t.shares.global} }

// Limits on the time of a global search: fewer candidates as the experts grow.
const (
	searchEffort                     = 5e7 // operations
	fewestCandidates, mostCandidates = 192, 480
)

func (globalSearch) propose(t *turn) bool {
	v := t.global()
	return v != nil && t.take(t.search(v, int(min(max(searchEffort/v.posterior.Cost(), fewestCandidates), mostCandidates))))
}
