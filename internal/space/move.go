package space

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// Project implements [search.Domain]. It goes to the nearest row of a pool, or else onto the
// linear rules. If Allowed refuses a mixture, it tries leaving out the smallest shares.
func (d *Domain) Project(x []float64) bool {
	s := d.space
	if s.pool != nil {
		copy(x, s.pool.at(s.pool.tree.nearest(x)))
		return true
	}
	if len(s.linear) == 0 {
		return false
	}
	s.Decode(d.before, x)
	copy(d.moved, d.before)
	if !d.repair.run(d.moved, -1) {
		return false
	}
	if d.arrive(x) {
		return true
	}
	const maxDropped = 8
	for range maxDropped {
		if !d.dropSmallestShare(d.moved) || !d.repair.run(d.moved, -1) {
			break
		}
		if d.arrive(x) {
			return true
		}
	}
	return false
}

// dropSmallestShare sets to zero the least of two or more shares that are not.
func (d *Domain) dropSmallestShare(values []float64) bool {
	smallest, count := -1, 0
	for _, i := range d.shares {
		if size := math.Abs(values[i]); size > 0 {
			if count++; smallest < 0 || size < math.Abs(values[smallest]) {
				smallest = i
			}
		}
	}
	if count < 2 {
		return false
	}
	values[smallest] = 0
	return true
}

// arrive changes x from the coordinates of d.before to those of d.moved, if these are admitted.
// The coordinates of values that have not moved keep every bit.
func (d *Domain) arrive(x []float64) bool {
	copy(d.x, x)
	for i, v := range d.moved {
		if axis := d.space.axis[i]; axis >= 0 && !floats.Same(v, d.before[i]) {
			d.x[axis] = min(max(d.space.Params[i].coordinate(v), 0), 1)
		}
	}
	if d.Snap(d.x); slices.Equal(d.x, x) || !d.Admits(d.x) {
		return false
	}
	copy(x, d.x)
	return true
}

// Neighbour implements [search.Domain]. A move changes one parameter, or trades between two. What
// it then breaks of the linear rules is made up by the others, and zeros stay zero if they can.
func (d *Domain) Neighbour(x, from []float64, rng *rand.Rand) bool {
	s := d.space
	if s.pool != nil {
		return s.pool.neighbour(x, from, rng)
	}
	s.Decode(d.before, from)
	copy(d.moved, d.before)
	copy(x, from)
	var changed int
	if len(d.trades) > 0 && rng.IntN(3) > 0 {
		changed = d.trade(d.moved, d.trades[rng.IntN(len(d.trades))], rng)
	} else {
		changed = d.change(d.moved, rng)
	}
	if changed < 0 {
		return false
	}
	for i := changed + 1; i < len(s.Params); i++ { // a switch may have turned others on or off
		if f := &s.Params[i]; !f.Active(d.moved) {
			d.moved[i] = math.NaN()
		} else if math.IsNaN(d.moved[i]) {
			d.moved[i] = f.decode(rng.Float64())
		}
	}
	return d.repair.run(d.moved, changed) && d.arrive(x)
}

// pick returns a random one of n things that is wanted, or -1.
func pick(n int, rng *rand.Rand, wanted func(int) bool) int {
	chosen, count := -1, 0
	for i := range n {
		if wanted(i) {
			if count++; rng.IntN(count) == 0 {
				chosen = i
			}
		}
	}
	return chosen
}

// stride returns a random share of a whole move. Small ones refine, and are as likely as large ones.
func stride(rng *rand.Rand) float64 { return math.Exp2(-12 * rng.Float64() * rng.Float64()) }

// change gives one parameter another value, and returns which, or -1.
func (d *Domain) change(values []float64, rng *rand.Rand) int {
	params := d.space.Params
	i := pick(len(params), rng, func(i int) bool { return params[i].count != 1 && !math.IsNaN(values[i]) })
	if i < 0 {
		return -1
	}
	switch f, v := &params[i], values[i]; {
	case f.Unordered():
		values[i] = float64((int64(v) + 1 + rng.Int64N(f.count-1)) % f.count)
	case v != 0 && f.contains(0) && d.Ruled() && rng.IntN(8) == 0:
		values[i] = 0
	default:
		u, step := f.encode(v), stride(rng)*rng.NormFloat64()/2
		if step < 0 && v == f.low || step > 0 && v == f.high {
			step = -step
		}
		if values[i] = f.decode(u + step); f.count > 0 && values[i] == v {
			values[i] = f.at(min(max(f.nearest(v)+int64(math.Copysign(1, step)), 0), f.count-1))
		}
	}
	return i
}

// trade swaps two of the terms' values, or takes from one what it gives to another, so that their
// sum stays. It returns the giver, or -1.
func (d *Domain) trade(values []float64, terms []term, rng *rand.Rand) int {
	params := d.space.Params
	active := func(k int) bool { return !math.IsNaN(values[terms[k].param]) }
	inUse := func(k int) bool { return active(k) && values[terms[k].param] != params[terms[k].param].rest() }
	giver := pick(len(terms), rng, inUse)
	if giver < 0 {
		return -1
	}
	taker := -1
	if rng.IntN(2) == 0 { // most pairs of a sparse mixture would bring in a new share
		taker = pick(len(terms), rng, func(k int) bool { return k != giver && inUse(k) })
	}
	if taker < 0 {
		if taker = pick(len(terms), rng, func(k int) bool { return k != giver && active(k) }); taker < 0 {
			return -1
		}
	}
	i, j := terms[giver].param, terms[taker].param
	f, g, v, w := &params[i], &params[j], values[i], values[j]
	kind := rng.IntN(4)
	if kind == 0 && v != w && f.contains(w) && g.contains(v) {
		values[i], values[j] = w, v
		return i
	}
	values[i] = f.rest()
	if kind > 1 {
		values[i] = f.closest(v + stride(rng)*(f.rest()-v))
		if f.count > 0 && values[i] == v {
			values[i] = f.at(min(max(f.nearest(v)+int64(math.Copysign(1, f.rest()-v)), 0), f.count-1))
		}
	}
	values[j] = g.closest(w + (v-values[i])*terms[giver].weight/terms[taker].weight)
	return i
}

// rest returns the value at which a parameter adds least to a sum.
func (s *scale) rest() float64 { return s.closest(0) }

// closest returns the scale's nearest value to v.
func (s *scale) closest(v float64) float64 {
	if s.count > 0 {
		return s.at(s.nearest(v))
	}
	return unsigned(min(max(v, s.low), s.high))
}

// trades returns the groups of parameters within which Neighbour trades: those of each linear rule.
// What Allowed wants is unknown, so under it alone all numbers and switches form one group.
func (s *Space) trades() (groups [][]term) {
	add := func(terms []term) {
		terms = slices.DeleteFunc(terms, func(t term) bool { f := &s.Params[t.param]; return f.count == 1 || f.Kind == Choice })
		if len(terms) > 1 {
			groups = append(groups, terms)
		}
	}
	for _, q := range s.linear {
		add(slices.Clone(q.terms))
	}
	if groups == nil && s.allowed != nil {
		all := make([]term, len(s.Params))
		for i := range all {
			all[i] = term{i, 1}
		}
		add(all)
	}
	return groups
}

// shares returns the continuous parameters of equations that can be zero, if Allowed may care.
func (s *Space) shares() []int {
	if s.allowed == nil {
		return nil
	}
	equations := slices.DeleteFunc(slices.Clone(s.linear), func(q inequality) bool { return !q.equation })
	return slices.DeleteFunc(equations.weighed(), func(i int) bool { return s.Params[i].count > 0 || !s.Params[i].contains(0) })
}
