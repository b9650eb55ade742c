//go:build !purego

package simd

// vectorPaths needs no test: every arm64 processor that Go supports has NEON.
func vectorPaths() []path { return []path{neon} }
