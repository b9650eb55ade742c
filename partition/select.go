package partition

// selectRank reorders keys, and index with them, so that no key before rank is
// larger than keys[rank] and none after it smaller. It is Hoare's selection,
// which takes linear time on average, also when keys repeat.
func selectRank(keys []float64, index []int, rank int) {
	// Pivots come from a fixed pseudo-random stream, so that the result is
	// repeatable and no natural order of the keys is a bad case.
	var state uint64
	for low, high := 0, len(keys)-1; low < high; {
		state = state*6364136223846793005 + 1442695040888963407
		pivot := keys[low+int(state>>32%uint64(high-low+1))]
		i, j := low, high
		for i <= j {
			for keys[i] < pivot {
				i++
			}
			for keys[j] > pivot {
				j--
			}
			if i <= j {
				keys[i], keys[j] = keys[j], keys[i]
				index[i], index[j] = index[j], index[i]
				i++
				j--
			}
		}
		switch {
		case rank <= j:
			high = j
		case rank >= i:
			low = i
		default:
			return
		}
	}
}
