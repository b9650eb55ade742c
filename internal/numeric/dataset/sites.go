package dataset

import (
	"math"
	"math/bits"
	"slices"
)

// Sites finds the repeats among the points x. It writes to dst's memory, for each row, the first row
// with the same point, and also returns how many different points there are.
func Sites(dst []int32, x []float64, dim int) (first []int32, count int) {
	n := len(x) / dim
	shift := bits.LeadingZeros64(uint64(2 * n))
	size := 1 << (64 - shift)
	dst = slices.Grow(dst[:0], n+size)[:n+size]
	first, table := dst[:n], dst[n:] // open addressing; an entry is a row plus one
	clear(table)
	for i := range first {
		point := x[i*dim:][:dim]
		var hash uint64
		for _, v := range point {
			hash = (bits.RotateLeft64(hash, 27) ^ math.Float64bits(v+0)) * 0x9e3779b97f4a7c15 // adding 0 turns -0 into 0
			hash ^= hash >> 32
		}
		slot := int(hash * 0x9e3779b97f4a7c15 >> shift)
		for table[slot] != 0 && !slices.Equal(point, x[int(table[slot]-1)*dim:][:dim]) {
			slot = (slot + 1) & (size - 1)
		}
		if table[slot] == 0 {
			table[slot] = int32(i + 1)
			count++
		}
		first[i] = table[slot] - 1
	}
	return first, count
}

// Column writes input d of the points x to dst's memory, in increasing order.
func Column(dst, x []float64, dim, d int) []float64 {
	dst = dst[:0]
	for i := d; i < len(x); i += dim {
		dst = append(dst, x[i])
	}
	slices.Sort(dst)
	return dst
}
