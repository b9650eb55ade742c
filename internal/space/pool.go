package space

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// MaxPool is the most rows that a pool may have.
const MaxPool = 1_000_000

// A pool holds the distinct rows that keep the rules. Each keeps its own values, which a round trip
// through the cube could change in the last digit.
type pool struct {
	rows [][]float64
	x    []float64 // the rows' coordinates, one after another
	dims int
	tree tree

	byValues, byX hashIndex
}

// newPool calls the rules once for each distinct row, and they are never needed again.
func newPool(s *Space, rows [][]float64) (*pool, error) {
	if len(rows) == 0 {
		return nil, errors.New("Options.Pool is empty: give it a row, or make it nil to search the whole space")
	}
	p := &pool{dims: s.dims}
	seen := newHashIndex(len(rows))
	for i, row := range rows {
		if err := s.checkInside(row); err != nil {
			return nil, fmt.Errorf("Options.Pool[%d]: %w", i, err)
		}
		if !seen.add(i, func(j int) []float64 { return rows[j] }) {
			continue
		}
		if barred, err := s.Bars(row); err != nil {
			return nil, fmt.Errorf("Options.Pool[%d]: %w", i, err)
		} else if !barred {
			p.rows = append(p.rows, row)
		}
	}
	if len(p.rows) == 0 {
		return nil, errors.New("no row of Options.Pool meets the rules on inputs (Options.Allowed and Options.Linear)")
	}
	p.x = make([]float64, len(p.rows)*p.dims)
	for i, row := range p.rows {
		_ = s.Encode(p.at(i), row) // every point of the space has coordinates
	}
	p.tree = newTree(p, s.axes())
	p.byValues, p.byX = newHashIndex(len(p.rows)), newHashIndex(len(p.rows))
	for i := range p.rows {
		p.byValues.add(i, p.row)
		p.byX.add(i, p.at)
	}
	return p, nil
}

func (p *pool) row(i int) []float64 { return p.rows[i] }
func (p *pool) at(i int) []float64  { return p.x[i*p.dims:][:p.dims] }

func (p *pool) swap(i, j int) {
	p.rows[i], p.rows[j] = p.rows[j], p.rows[i]
	a, b := p.at(i), p.at(j)
	for k := range a {
		a[k], b[k] = b[k], a[k]
	}
}

func (p *pool) has(values []float64) bool { return *p.byValues.slot(values, p.row) != 0 }

// rowAt returns the values of the row with exactly these coordinates, or nil.
func (p *pool) rowAt(x []float64) []float64 {
	if i := *p.byX.slot(x, p.at); i != 0 {
		return p.rows[i-1]
	}
	return nil
}

// neighbour writes to x a row near from: the nearest once a coordinate or two are another row's.
// Where rows are so sparse that this leads back, it takes one from the same part of the tree.
func (p *pool) neighbour(x, from []float64, rng *rand.Rand) bool {
	copy(x, from)
	for range 1 + rng.IntN(2) {
		axis := rng.IntN(p.dims)
		x[axis] = p.at(rng.IntN(len(p.rows)))[axis]
	}
	if p.rowAt(x) != nil && !slices.Equal(x, from) {
		return true
	}
	i := p.tree.nearest(x)
	if slices.Equal(p.at(i), from) {
		first, end := max(i-leafSize, 0), min(i+leafSize+1, len(p.rows))
		i = first + rng.IntN(end-first)
	}
	copy(x, p.at(i))
	return !slices.Equal(x, from)
}

// A hashIndex finds numbered vectors by their contents, without a copy of them. It is an open hash
// table whose slots hold a vector's number plus one.
type hashIndex []int32

func newHashIndex(vectors int) hashIndex { return make(hashIndex, 2<<bits.Len(uint(vectors))) }

// slot returns the slot of the vector that equals v, or else the empty one where it would go.
func (h hashIndex) slot(v []float64, vector func(int) []float64) *int32 {
	var hash uint64
	for _, a := range v {
		if math.IsNaN(a) {
			a = math.Inf(1) // NaN has many bit patterns
		}
		high, low := bits.Mul64(hash^math.Float64bits(unsigned(a))^0x2545f4914f6cdd1d, 0x9e3779b97f4a7c15)
		hash = high ^ low
	}
	for ; ; hash++ {
		slot := &h[hash&uint64(len(h)-1)]
		if *slot == 0 || slices.EqualFunc(v, vector(int(*slot-1)), floats.Same) {
			return slot
		}
	}
}

// add adds vector i, and reports false if an equal one is there.
func (h hashIndex) add(i int, vector func(int) []float64) bool {
	slot := h.slot(vector(i), vector)
	if *slot != 0 {
		return false
	}
	*slot = int32(i + 1)
	return true
}
