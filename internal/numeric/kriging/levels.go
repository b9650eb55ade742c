package kriging

import (
	"math"

	"github.com/bopro-go/bopro/internal/numeric/panel"
	"github.com/bopro-go/bopro/internal/numeric/simd"
)

// levels lists the labels that the data's categorical inputs, or factors, take. A factor has few, so their
// distances are worked out once for a panel of queries, in a table, and each point then picks its rows.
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

// add notes the labels of the next point, which are the given inputs of x.
func (l *levels) add(x []float64, inputs []int) {
	for j, d := range inputs {
		place := l.place(j, x[d])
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

// mismatch returns jump, or 0 if the gap between two labels is 0. A branch would be mispredicted.
func mismatch(jump, gap float64) float64 { return min(jump, math.Abs(gap)*1e300*1e300) }

// tabulate sets w.table to what each level adds to its squared distances, in a term, from up to a panel of points x.
func (m *Model) tabulate(w *workspace, t *term, x []float64) {
	width := simd.Width()
	w.labels = panel.Zeros(w.labels, len(m.labels)*width)
	for lane := 0; len(x) > 0; lane, x = lane+1, x[m.dim:] {
		for j, d := range m.labels {
			w.labels[j*width+lane] = x[d]
		}
	}
	w.table = panel.Resize(w.table, len(m.levels.all)*width)
	for place, l := range m.levels.all {
		jump, row := t.jumps[l.factor], w.table[place*width:][:width]
		for lane, q := range w.labels[l.factor*width:][:width] {
			row[lane] = mismatch(jump, q-l.value)
		}
	}
}

// addJumps adds to each entry of dst what the labels add to that point's squared distance from x.
func (m *Model) addJumps(w *workspace, dst []float64, t *term, x []float64) {
	w.table = w.table[:0]
	for _, l := range m.levels.all {
		w.table = append(w.table, mismatch(t.jumps[l.factor], x[m.labels[l.factor]]-l.value))
	}
	factors := len(m.labels)
	for i, places := 0, m.levels.places; len(places) > 0; i, places = i+1, places[factors:] {
		sum := 0.0
		for _, place := range places[:factors] {
			sum += w.table[place]
		}
		dst[i] += sum
	}
}
