package gp

import "github.com/bopro-go/bopro/internal/numeric/parallel"

// threads keeps a model's team from fit to fit, since a team learns when other work wants the cores.
type threads struct {
	count int
	kept  *parallel.Team
}

// team returns one of so many threads. The caller must let it Rest.
func (t *threads) team(count int) *parallel.Team {
	if count != t.count {
		t.count, t.kept = count, parallel.NewTeam(count)
	}
	return t.kept
}
