//go:build !purego

package simd

func cpuid(leaf, subleaf uint32) (a, b, c, d uint32)
func xgetbv() uint32

// vectorPaths asks the processor what it has, and the operating system which registers it saves.
func vectorPaths() []path {
	const (
		fmaOSXSaveAVX = 1<<12 | 1<<27 | 1<<28
		hasAVX2       = 1 << 5
		hasAVX512F    = 1 << 16
		savesYMM      = 0x06
		savesZMM      = 0xe6
	)
	leaves, _, _, _ := cpuid(0, 0)
	_, _, basic, _ := cpuid(1, 0)
	if leaves < 7 || basic&fmaOSXSaveAVX != fmaOSXSaveAVX {
		return nil
	}
	_, extended, _, _ := cpuid(7, 0)
	switch saved := xgetbv(); {
	case extended&hasAVX2 == 0 || saved&savesYMM != savesYMM:
		return nil
	case extended&hasAVX512F == 0 || saved&savesZMM != savesZMM:
		return []path{avx2}
	}
	return []path{avx512, avx2}
}
