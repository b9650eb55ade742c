package bo

import "slices"

// convert returns f of each item, or nil if there are none.
func convert[A, B any](items []A, f func(A) B) (converted []B) {
	converted = slices.Grow(converted, len(items))
	for _, item := range items {
		converted = append(converted, f(item))
	}
	return converted
}
