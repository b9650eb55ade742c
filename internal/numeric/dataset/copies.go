package dataset

import "slices"

// Copies describe the rows that repeat another, value and all. Two readings with noise never agree exactly, so to
// a likelihood one copied row proves that there is no noise.
type Copies struct {
	Counts []int // for each row, how many rows stand for the same reading
	Kept   []int // a row for each reading
}

// FindCopies returns the copies among the values y at the points x. It reports whether there are any, and
// they are not better put down to chance.
func FindCopies(x, y []float64) (c Copies, found bool) {
	n, dim := len(y), len(x)/len(y)
	sites, siteCount := Sites(nil, x, dim)
	if siteCount == n {
		return c, false
	}
	pairs := make([]float64, 0, 2*n)
	for i, v := range y {
		pairs = append(pairs, float64(sites[i]), v)
	}
	first, rowCount := Sites(nil, pairs, 2)
	same := make([]int, n) // by first row
	for _, i := range first {
		same[i]++
	}
	// Dividing a point's counts by their common factor keeps the mean of its values.
	common := make([]int, n)
	for i, count := range same {
		common[sites[i]] = gcd(common[sites[i]], count)
	}
	for i, site := range sites {
		c.Counts, c.Kept = append(c.Counts, common[site]), append(c.Kept, slices.Repeat([]int{i}, same[i]/common[site])...)
	}
	// Readings that take few values, such as 0 and 1, often agree by chance, and then also disagree.
	_, valueCount := Sites(nil, y, 1)
	return c, len(c.Kept) < n && (rowCount == siteCount || 2*valueCount > rowCount)
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
