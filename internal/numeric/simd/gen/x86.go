package main

import "fmt"

// x86 emits AVX2 with FMA, or AVX-512F. They differ only in their registers and two mnemonics.
type x86 struct {
	*spec
	prefix   string
	and, xor string
}

var x86General = []gpr{"AX", "BX", "CX", "DX", "SI", "DI", "R8", "R9", "R10", "R11", "R12", "R13"}

// A 4×12 tile is 12 sums, with 3 registers for the row and 1 for the factor: all 16.
func newAVX2() machine {
	return x86{&spec{name: "AVX2", arch: "amd64", lanes: 4, width: 12, rows: 4, vectors: 16, general: x86General, copies: 1}, "Y", "VPAND", "VPXOR"}
}

// An 8×24 tile is 24 sums, and reads one whole cache line of factors per step.
func newAVX512() machine {
	return x86{&spec{name: "AVX512", arch: "amd64", lanes: 8, width: 24, rows: 8, vectors: 32, general: x86General, copies: 1}, "Z", "VPANDQ", "VPXORQ"}
}

func (m x86) v(r vec) string { return fmt.Sprint(m.prefix, r) }

func (m x86) prologue() {}
func (m x86) ret()      { m.emit("VZEROUPPER\n\tRET") }

func (m x86) argument(dst gpr, operand string) { m.emit("MOVQ %s, %s", operand, dst) }
func (m x86) set(dst gpr, value int)           { m.emit("MOVQ $%d, %s", value, dst) }
func (m x86) move(dst, src gpr)                { m.emit("MOVQ %s, %s", src, dst) }
func (m x86) increase(n gpr, by int)           { m.emit("ADDQ $%d, %s", by, n) }
func (m x86) index(dst, p, floats gpr)         { m.emit("LEAQ (%s)(%s*8), %s", p, floats, dst) }
func (m x86) frame(dst gpr)                    { m.emit("LEAQ 63(SP), %s\n\tANDQ $-64, %[1]s", dst) }
func (m x86) prefetch(p gpr, offset int)       { m.emit("PREFETCHT0 %d(%s)", 8*offset, p) }

func (m x86) halve(half, odd, n gpr) {
	m.move(half, n)
	m.move(odd, n)
	m.emit("SHRQ $1, %s\n\tANDQ $1, %s", half, odd)
}

func (m x86) skipIfZero(n gpr, label string) { m.emit("TESTQ %s, %[1]s\n\tJEQ %s", n, label) }

func (m x86) countDown(n gpr, by int, label string) { m.emit("SUBQ $%d, %s\n\tJGT %s", by, n, label) }

func (m x86) zero(dst vec) { m.emit("%s %s, %[2]s, %[2]s", m.xor, m.v(dst)) }

func (m x86) duplicate(dst, src vec) { m.emit("VMOVUPD %s, %s", m.v(src), m.v(dst)) }

func (m x86) load(dst vec, p gpr, offset int) { m.emit("VMOVUPD %d(%s), %s", 8*offset, p, m.v(dst)) }

func (m x86) store(src vec, p gpr, offset int) { m.emit("VMOVUPD %s, %d(%s)", m.v(src), 8*offset, p) }

func (m x86) storeFirst(src vec, p gpr, offset int) { m.emit("VMOVSD X%d, %d(%s)", src, 8*offset, p) }

func (m x86) splat(dst vec, p gpr, offset int) {
	m.splatArgument(dst, fmt.Sprintf("%d(%s)", 8*offset, p))
}

func (m x86) splatArgument(dst vec, operand string) { m.emit("VBROADCASTSD %s, %s", operand, m.v(dst)) }

func (m x86) splatConstant(dst vec, bits uint64) {
	m.splatArgument(dst, fmt.Sprintf("constants<>+%d(SB)", m.constant(bits)))
}

func (m x86) three(mnemonic string, dst, a, b vec) {
	m.emit("%s %s, %s, %s", mnemonic, m.v(b), m.v(a), m.v(dst))
}

func (m x86) apply(o op, dst, a, b vec) {
	m.three([]string{"VADDPD", "VSUBPD", "VMULPD", "VDIVPD", "VMINPD", "VMAXPD", "VPADDQ", m.and}[o], dst, a, b)
}

func (m x86) sqrt(dst, src vec) { m.emit("VSQRTPD %s, %s", m.v(src), m.v(dst)) }

func (m x86) shift(dst, src vec, by int) {
	if by < 0 {
		m.emit("VPSRLQ $%d, %s, %s", -by, m.v(src), m.v(dst))
	} else {
		m.emit("VPSLLQ $%d, %s, %s", by, m.v(src), m.v(dst))
	}
}

func (m x86) mulAdd(sum, a, b vec, negate bool) {
	if negate {
		m.three("VFNMADD231PD", sum, a, b)
	} else {
		m.three("VFMADD231PD", sum, a, b)
	}
}

func (m x86) horner(p, x, c, spare vec) (result, free vec) {
	m.three("VFMADD213PD", p, x, c)
	return p, spare
}

func (m x86) addFrom(sum vec, p gpr, offset int) {
	m.emit("VADDPD %d(%s), %s, %[3]s", 8*offset, p, m.v(sum))
}

// subtractSum needs both registers below 16: narrower forms of the others take AVX-512VL.
func (m x86) subtractSum(p gpr, v, spare vec) {
	if m.lanes == 8 {
		m.emit("VEXTRACTF64X4 $1, Z%d, Y%d\n\tVADDPD Y%[2]d, Y%[1]d, Y%[1]d", v, spare)
	}
	m.emit("VEXTRACTF128 $1, Y%d, X%d\n\tVADDPD X%[2]d, X%[1]d, X%[1]d", v, spare)
	m.emit("VUNPCKHPD X%d, X%[1]d, X%d\n\tVADDSD X%[2]d, X%[1]d, X%[1]d", v, spare)
	m.emit("VMOVSD 0(%s), X%d\n\tVSUBSD X%d, X%[2]d, X%[2]d\n\tVMOVSD X%[2]d, 0(%[1]s)", p, spare, v)
}

func (m x86) outer(tile []group, free group, a, b gpr, offset int, negate bool) {
	row, factor := free[:len(tile[0])], free[len(tile[0])]
	for j, v := range row {
		m.load(v, b, offset+j*m.lanes)
	}
	for i, sums := range tile {
		m.splat(factor, a, offset+i)
		for j, sum := range sums {
			m.mulAdd(sum, factor, row[j], negate)
		}
	}
}
