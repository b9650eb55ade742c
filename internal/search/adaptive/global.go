package adaptive

// globalSearch maximises the global model's expected gain over the whole cube.
type globalSearch struct {
	modelOnly
	*study
}

func newGlobalSearch(s *study) proposer { return globalSearch{study: s} }

func (globalSearch) bid(r *request) bid {
	if !r.modelled {
		return bid{}
	}
	return bid{share: 1, standby: 1}
}

// Limits on the time of a global search. One trial of a long history or a large batch is worth less.
const (
	axisEffort, mostEffort           = 1e6, 4e7 // operations: for each axis, and in all
	fewestCandidates, mostCandidates = 72.0, 240.0
	fewestLongCandidates             = 48.0
)

// candidates returns how many an effort pays for, within bounds.
func candidates(a *acquisition, effort, fewest, most float64) int {
	return int(min(max(effort/a.posterior.Cost(), fewest), most))
}

func (p globalSearch) propose(r *request) bool {
	a := r.global()
	if a == nil {
		return false
	}
	effort, fewest := min(axisEffort*float64(max(len(p.Axes), 8)), mostEffort), fewestCandidates
	if p.global.Divided() || r.busy() {
		effort, fewest = effort/2, fewestLongCandidates
	}
	return r.take(r.search(a, candidates(a, effort, fewest, mostCandidates)), nil)
}
