package adaptive

// coordinateSearch moves the incumbent far along one axis, where the global model expects most. It
// finds the better basins of a function that is nearly a sum over its inputs.
type coordinateSearch struct {
	deaf
	*study
}

func newCoordinateSearch(s *study) proposer { return coordinateSearch{study: s} }

func (coordinateSearch) bid(t *turn) bid { return bid{share: t.shares.Coordinate} }

func (p coordinateSearch) propose(t *turn) bool {
	v := t.global()
	if v == nil {
		return false
	}
	m := t.begin(v)
	m.Lines(48, p.Constants.CoordinateGap)
	return t.take(m, -p.Constants.CoordinateHopeless)
}
