package polytope

import (
	"math"

	"github.com/bopro-go/bopro/internal/numeric/floats"
)

// deepest returns the point of the cube whose least slack among the faces is greatest, and that
// slack, which is negative if no point meets them all. It solves
//
//	maximise r  subject to  Normal·x + r <= Offset,  0 <= x <= 1
//
// by the simplex method. With r counted from the least Offset, the origin is a feasible start.
func deepest(dims int, faces []Face) (x []float64, depth float64) {
	x = make([]float64, dims)
	if len(faces) == 0 {
		return x, math.Inf(1)
	}
	floor := math.Inf(1)
	for _, f := range faces {
		floor = min(floor, f.Offset)
	}
	t := newTableau(len(faces)+dims, dims+1)
	for i, f := range faces {
		copy(t.rows[i], f.Normal)
		t.rows[i][dims], t.rows[i][dims+1] = 1, f.Offset-floor
	}
	for j := range dims {
		row := t.rows[len(faces)+j]
		row[j], row[dims+1] = 1, 1
	}
	t.cost[dims] = -1
	t.solve()
	for i, v := range t.basic {
		if v < dims {
			x[v] = min(max(t.rows[i][dims+1], 0), 1)
		}
	}
	return x, floor + t.cost[dims+1]
}

// A tableau is a linear program in condensed form. Row i says that variable basic[i] equals the
// row's last number less its other numbers times the free variables; cost says the same of the
// objective. Variables are numbered with the program's own first, and then one slack per row.
type tableau struct {
	rows        [][]float64
	cost        []float64
	basic, free []int
}

func newTableau(rows, variables int) *tableau {
	t := &tableau{cost: make([]float64, variables+1)}
	for j := range variables {
		t.free = append(t.free, j)
	}
	for i := range rows {
		t.rows, t.basic = append(t.rows, make([]float64, variables+1)), append(t.basic, variables+i)
	}
	return t
}

// solve pivots on the steepest column. After many pivots it changes to the lowest-numbered one
// (Bland's rule), which is slower but cannot cycle.
func (t *tableau) solve() {
	last, patience := len(t.free), 4*len(t.rows)
	for pivots := range 50 * patience {
		col := -1
		for j, c := range t.cost[:last] {
			if c < -1e-14 && (col < 0 || pivots < patience && c < t.cost[col] || pivots >= patience && t.free[j] < t.free[col]) {
				col = j
			}
		}
		if col < 0 {
			return
		}
		row, least := -1, math.Inf(1)
		for i, r := range t.rows {
			if r[col] > tiny {
				if ratio := max(r[last], 0) / r[col]; ratio < least || ratio == least && t.basic[i] < t.basic[row] {
					row, least = i, ratio
				}
			}
		}
		if row < 0 {
			return
		}
		t.pivot(row, col)
	}
}

// pivot exchanges the basic variable of a row with the free variable of a column.
func (t *tableau) pivot(row, col int) {
	p := t.rows[row]
	lead := p[col]
	p[col] = 1
	for j := range p {
		p[j] /= lead
	}
	eliminate := func(r []float64) {
		if factor := r[col]; factor != 0 {
			r[col] = 0
			floats.AddScaled(r, -factor, p)
		}
	}
	for i, r := range t.rows {
		if i != row {
			eliminate(r)
		}
	}
	eliminate(t.cost)
	t.basic[row], t.free[col] = t.free[col], t.basic[row]
}
