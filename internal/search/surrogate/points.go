package surrogate

import "math"

// points holds those of a history, in chunks, so that it grows without being copied. A long one keeps
// only its first and its latest, since the study has them all.
type points struct {
	chunks  [][]float64
	dropped int // chunks after the first that are kept
}

const chunkRows, keptChunks = 1024, 32

// keep stores the point of the new result i.
func (h *History) keep(i int, x []float64) {
	if i%chunkRows == 0 {
		h.chunks = append(h.chunks, make([]float64, 0, min(i, chunkRows)*len(h.Axes)))
	}
	chunk := &h.chunks[i/chunkRows]
	*chunk = append(*chunk, x...)
	confine((*chunk)[len(*chunk)-len(x):])
}

// confine brings a barred point, which may lie anywhere, near enough for distances not to overflow.
func confine(x []float64) {
	for d, v := range x {
		if math.Abs(v) > 1e6 {
			x[d] = math.Copysign(1e6, v)
		}
	}
}

// X returns the point of a result.
func (h *History) X(i int) []float64 {
	dim := len(h.Axes)
	if chunk := h.chunks[i/chunkRows]; chunk != nil {
		return chunk[i%chunkRows*dim:][:dim:dim]
	}
	x := make([]float64, dim)
	h.Recall(i, x)
	confine(x)
	return x
}

// shed drops the points that are seldom read again, if they can be recalled.
func (h *History) shed() {
	for ; h.Recall != nil && h.dropped < len(h.chunks)-2*keptChunks; h.dropped++ {
		h.chunks[keptChunks+h.dropped] = nil
	}
}
