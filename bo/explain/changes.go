package explain

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/bo"
)

// Limits on the work of sharing out a gain.
const (
	mostPredictions = 2000
	mostConstraints = 8 // with more, no change is called needless
)

// negligible is the share of the gain that the needless changes may cost together.
const negligible = 0.1

// A path is the way from the default to the answer, by changes that can be made in any order.
type path struct {
	*study
	from, to map[string]any
	changes  []Change
}

// mix returns the default with some of the changes made. A parameter that only one end has comes with its parent.
func (p *path) mix(made []bool) map[string]any {
	values := maps.Clone(p.to)
	maps.Copy(values, p.from)
	for i, c := range p.changes {
		if made[i] {
			values[c.Name] = c.To
		}
	}
	return values
}

// changes shares out the first gain that a reliable model bears out, and names its goal.
func (s *study) changes() ([]Change, string) {
	if s.base == nil {
		return nil, ""
	}
	p := &path{study: s, from: s.base[0].Point.Values(), to: s.answer.Point.Values()}
	for _, info := range s.params {
		if from, to := p.from[info.Name], p.to[info.Name]; from != nil && to != nil && from != to {
			p.changes = append(p.changes, Change{Name: info.Name, From: from, To: to})
		}
	}
	for i, m := range s.goals {
		if p.changes == nil || !s.opts.Noisy && m.of(&s.answer) >= m.of(&s.base[0]) || !m.reliable() {
			continue
		}
		if gain := p.share(m); gain > 0 && (s.opts.Noisy || math.Abs(gain/(m.of(&s.base[0])-m.of(&s.answer))-1) < 0.5) {
			slices.SortStableFunc(p.changes, func(a, b Change) int { return cmp.Compare(b.Share, a.Share) })
			if p.markNeedless(m, gain); s.opts.Goals == nil {
				return p.changes, ""
			}
			return p.changes, s.opts.Goals[i].Name
		}
	}
	return nil, ""
}

// share sets the shares from random orders of the changes, each also in reverse, and returns the modelled gain.
func (p *path) share(m *model) (gain float64) {
	n, rng, known := len(p.changes), rand.New(rand.NewPCG(1, 1)), map[string]float64{}
	value := func(made []bool) float64 {
		key := fmt.Sprint(made)
		if _, ok := known[key]; !ok {
			known[key], _ = m.at(p.mix(made))
		}
		return known[key]
	}
	effects, order := make([]float64, n), rng.Perm(n)
	for round := 0; round%2 == 1 || round < 400 && len(known) < mostPredictions; round++ {
		if slices.Reverse(order); round%2 == 0 {
			order = rng.Perm(n)
		}
		made := make([]bool, n)
		for _, i := range order {
			before := value(made)
			made[i] = true
			effects[i] += before - value(made)
		}
	}
	total := 0.0
	for _, effect := range effects {
		total += effect
	}
	for i := range p.changes {
		p.changes[i].Share = effects[i] / total
	}
	if math.IsNaN(total) {
		return 0
	}
	return value(make([]bool, n)) - value(slices.Repeat([]bool{true}, n))
}

// markNeedless undoes changes, the least first, while the models are sure enough that it does no harm.
func (p *path) markNeedless(shared *model, gain float64) {
	made := slices.Repeat([]bool{true}, len(p.changes))
	var harmless []func(values map[string]any) bool
	for _, m := range p.goals {
		if !m.reliable() {
			return
		}
		best, doubt := m.at(p.mix(made))
		room := negligible * m.spread()
		if m == shared {
			room = negligible * gain
		}
		harmless = append(harmless, func(values map[string]any) bool {
			mean, stddev := m.at(values)
			return mean+max(stddev-doubt, 0) <= best+room
		})
	}
	for i := range p.answer.Constraints {
		m := &model{study: p.study, of: func(t *bo.Trial) float64 { return append(t.Constraints, math.NaN())[min(i, len(t.Constraints))] }}
		if i == mostConstraints || !m.reliable() {
			return
		}
		harmless = append(harmless, func(values map[string]any) bool {
			mean, stddev := m.at(values)
			return mean+stddev <= 0
		})
	}
	rules, err := bo.New(p.space, bo.Options{Linear: p.opts.Linear, Allowed: p.opts.Allowed})
	for i := len(made) - 1; i >= 0 && err == nil; i-- {
		made[i] = false
		values := p.mix(made)
		point, err := p.space.Point(values)
		made[i] = err != nil || rules.Enqueue(point) != nil || slices.ContainsFunc(harmless, func(f func(map[string]any) bool) bool { return !f(values) })
		p.changes[i].Needless = !made[i]
	}
}
