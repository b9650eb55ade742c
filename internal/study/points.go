package study

import (
	"hash/maphash"

	"github.com/bopro-go/bopro/internal/numeric/floats"
	"github.com/bopro-go/bopro/internal/space"
)

// A pointTable numbers the distinct points of a study. Their values lie in pages that never move or
// change, so a Point can share them.
type pointTable struct {
	width, perPage int
	pages          [][]float64
	holders        []int32 // by point: how many trials are there, abandoned ones aside

	slots []slot // a hash table with linear probing; its length is a power of two
	seed  maphash.Seed
	key   []byte // scratch
}

// A slot stands for one point.
type slot struct {
	hash  uint32
	point int32 // one more than its number; 0 if the slot is free
}

func newPointTable(width int) pointTable {
	const pageValues = 4096
	return pointTable{width: width, perPage: max(pageValues/width, 1), slots: make([]slot, 16), seed: maphash.MakeSeed()}
}

func (t *pointTable) at(point int32) []float64 {
	page, start := int(point)/t.perPage, int(point)%t.perPage*t.width
	return t.pages[page][start : start+t.width : start+t.width]
}

// intern returns the number of a point, which it copies if it is new.
func (t *pointTable) intern(values []float64) int32 {
	if 4*len(t.holders) >= 3*len(t.slots) {
		t.grow()
	}
	s, hash := t.probe(values)
	if s.point == 0 {
		if len(t.holders)%t.perPage == 0 {
			t.pages = append(t.pages, make([]float64, t.perPage*t.width))
		}
		t.holders = append(t.holders, 0)
		*s = slot{hash, int32(len(t.holders))}
		copy(t.at(s.point-1), values)
	}
	return s.point - 1
}

// find returns the number of a point, or -1.
func (t *pointTable) find(values []float64) int32 {
	s, _ := t.probe(values)
	return s.point - 1
}

// probe returns the slot that has the point or is free for it, and the point's hash.
func (t *pointTable) probe(values []float64) (*slot, uint32) {
	t.key = space.AppendKey(t.key[:0], values)
	hash, mask := uint32(maphash.Bytes(t.seed, t.key)), uint32(len(t.slots)-1)
	for i := hash; ; i++ {
		if s := &t.slots[i&mask]; s.point == 0 || s.hash == hash && floats.Equal(t.at(s.point-1), values) {
			return s, hash
		}
	}
}

func (t *pointTable) grow() {
	old := t.slots
	t.slots = make([]slot, 2*len(old))
	mask := uint32(len(t.slots) - 1)
	for _, s := range old {
		if s.point == 0 {
			continue
		}
		i := s.hash
		for t.slots[i&mask].point != 0 {
			i++
		}
		t.slots[i&mask] = s
	}
}
