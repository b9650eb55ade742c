package kriging

import (
	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
)

// levels lists the values that the data's factors take. A factor has few, so their terms are worked
// out once for a panel of queries, in a table, and each point of the data then picks its rows.
type levels struct {
	all      []level
	byFactor [][]uint32 // places in all
	places   []uint32   // of each point's values
	picks    simd.Picks
}

type level struct {
	factor int
	value  float64
}

func (l *levels) reset(factors int) {
	if len(l.byFactor) != factors {
		l.byFactor = make([][]uint32, factors)
	}
	for j := range l.byFactor {
		l.byFactor[j] = l.byFactor[j][:0]
	}
	l.all = l.all[:0]
	l.truncate(0)
}

// add notes the values of the next point.
func (l *levels) add(values []float64) {
	for j, v := range values {
		place := l.place(j, v)
		l.places = append(l.places, place)
		l.picks.Append(place)
	}
}

func (l *levels) place(factor int, value float64) uint32 {
	for _, place := range l.byFactor[factor] {
		if l.all[place].value == value {
			return place
		}
	}
	place := uint32(len(l.all))
	l.all, l.byFactor[factor] = append(l.all, level{factor, value}), append(l.byFactor[factor], place)
	return place
}

func (l *levels) truncate(points int) {
	l.places = l.places[:points*len(l.byFactor)]
	l.picks.Reset(max(len(l.byFactor), 1))
	for _, place := range l.places {
		l.picks.Append(place)
	}
}

// tables hold a panel of queries' factors, one to a row, and what each level adds to their squared distances.
type tables struct{ query, terms []float64 }

// tabulate fills t for the points x, of which there are at most a panel's width.
func (m *Model) tabulate(t *tables, x []float64) {
	h, width, smooth := &m.hyper, simd.Width(), len(m.hyper.LengthScales)
	if smooth == m.dim {
		return
	}
	t.query = panel.Zeros(t.query, (m.dim-smooth)*width)
	for lane := 0; len(x) > 0; lane, x = lane+1, x[m.dim:] {
		for j, v := range x[smooth:m.dim] {
			t.query[j*width+lane] = v
		}
	}
	t.terms = panel.Resize(t.terms, len(m.levels.all)*width)
	for place, l := range m.levels.all {
		jump, terms := h.Jumps[l.factor], t.terms[place*width:][:width]
		for lane, q := range t.query[l.factor*width:][:width] {
			terms[lane] = term(jump, q-l.value)
		}
	}
}
