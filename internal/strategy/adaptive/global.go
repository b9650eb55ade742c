package adaptive

// globalSearch maximises the global model's expected gain over the whole cube.
type globalSearch struct {
	deaf
	*study
}

func newGlobalSearch(s *study) proposer { return globalSearch{study: s} }

func (globalSearch) bid(t *turn) bid { return bid{t.shares.Global, t.shares.Global / 1000} }

func (p globalSearch) propose(t *turn) bool {
	v := t.global()
	if v == nil {
		return false
	}
	most := p.Constants.GlobalCandidates
	if p.Rough() {
		most = p.Constants.RoughCandidates
	}
	// Fewer candidates as the experts grow.
	count := int(min(max(p.Constants.SearchEffort/v.posterior.Cost(), 96), most))
	return t.take(t.search(v, count), -p.Constants.GlobalHopeless)
}
