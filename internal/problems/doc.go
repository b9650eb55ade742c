// Package problems holds what the search is measured and fitted on: test functions with their
// protocols, and tables of real measurements, which are read from a folder.
package problems
