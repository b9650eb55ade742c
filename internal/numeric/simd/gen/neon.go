package main

import "fmt"

// neon emits arm64. Go's assembler lacks most vector floating-point instructions, so those are
// written as words, each beside its mnemonic in the standard syntax.
type neon struct{ *spec }

const (
	neonAddress   = "R19" // holds an address for VLD1R, which takes no offset
	neonConstants = "R20"
)

// A 4×12 tile is 24 sums, with 6 registers for the row and 2 for the four factors: all 32. That
// covers four multiply-add pipes with a latency of four, at one load per three instructions.
func newNEON() machine {
	s := &spec{name: "NEON", arch: "arm64", lanes: 2, width: 12, rows: 4, vectors: 32, copies: 2}
	for i := range 16 {
		s.general = append(s.general, gpr(fmt.Sprint("R", i)))
	}
	return &neon{spec: s}
}

func (m *neon) prologue() {
	m.emit("MOVD $constants<>(SB), %s", neonConstants)
}

func (m *neon) ret() { m.emit("RET") }

func (m *neon) argument(dst gpr, operand string) { m.emit("MOVD %s, %s", operand, dst) }
func (m *neon) set(dst gpr, value int)           { m.emit("MOVD $%d, %s", value, dst) }
func (m *neon) move(dst, src gpr)                { m.emit("MOVD %s, %s", src, dst) }
func (m *neon) increase(n gpr, by int)           { m.emit("ADD $%d, %s", by, n) }
func (m *neon) index(dst, p, floats gpr)         { m.emit("ADD %s<<3, %s, %s", floats, p, dst) }
func (m *neon) frame(dst gpr)                    { m.emit("ADD $16, RSP, %s", dst) }
func (m *neon) prefetch(p gpr, offset int)       { m.emit("PRFM %d(%s), PLDL1KEEP", 8*offset, p) }
func (m *neon) skipIfZero(n gpr, label string)   { m.emit("CBZ %s, %s", n, label) }

func (m *neon) halve(half, odd, n gpr) {
	m.emit("AND $1, %s, %s\n\tLSR $1, %[1]s, %[3]s", n, odd, half)
}

func (m *neon) countDown(n gpr, by int, label string) { m.emit("SUBS $%d, %s\n\tBGT %s", by, n, label) }

func (m *neon) zero(dst vec)                     { m.emit("VMOVI $0, V%d.B16", dst) }
func (m *neon) duplicate(dst, src vec)           { m.emit("VMOV V%d.B16, V%d.B16", src, dst) }
func (m *neon) load(dst vec, p gpr, offset int)  { m.emit("FMOVQ %d(%s), F%d", 8*offset, p, dst) }
func (m *neon) store(src vec, p gpr, offset int) { m.emit("FMOVQ F%d, %d(%s)", src, 8*offset, p) }

func (m *neon) storeFirst(src vec, p gpr, offset int) { m.emit("FMOVD F%d, %d(%s)", src, 8*offset, p) }

func (m *neon) splat(dst vec, p gpr, offset int) {
	if offset != 0 {
		m.emit("ADD $%d, %s, %s", 8*offset, p, neonAddress)
		p = neonAddress
	}
	m.emit("VLD1R (%s), [V%d.D2]", p, dst)
}

func (m *neon) splatArgument(dst vec, operand string) {
	m.emit("FMOVD %s, F%d\n\tVDUP V%[2]d.D[0], V%[2]d.D2", operand, dst)
}

func (m *neon) splatConstant(dst vec, bits uint64) { m.load(dst, neonConstants, m.constant(bits)/8) }

func (m *neon) word(opcode uint32, d, n, r vec, mnemonic string) {
	m.emit("WORD $0x%08x // %s", opcode|uint32(r)<<16|uint32(n)<<5|uint32(d), mnemonic)
}

func (m *neon) apply(o op, dst, a, b vec) {
	switch o {
	case addBits:
		m.emit("VADD V%d.D2, V%d.D2, V%d.D2", b, a, dst)
	case andBits:
		m.emit("VAND V%d.B16, V%d.B16, V%d.B16", b, a, dst)
	default:
		opcode := []uint32{0x4e60d400, 0x4ee0d400, 0x6e60dc00, 0x6e60fc00, 0x4ee0f400, 0x4e60f400}[o]
		name := []string{"fadd", "fsub", "fmul", "fdiv", "fmin", "fmax"}[o]
		m.word(opcode, dst, a, b, fmt.Sprintf("%s v%d.2d, v%d.2d, v%d.2d", name, dst, a, b))
	}
}

func (m *neon) sqrt(dst, src vec) {
	m.word(0x6ee1f800, dst, src, 0, fmt.Sprintf("fsqrt v%d.2d, v%d.2d", dst, src))
}

func (m *neon) shift(dst, src vec, by int) {
	if by < 0 {
		m.emit("VUSHR $%d, V%d.D2, V%d.D2", -by, src, dst)
	} else {
		m.emit("VSHL $%d, V%d.D2, V%d.D2", by, src, dst)
	}
}

func (m *neon) mulAdd(sum, a, b vec, negate bool) {
	name := "VFMLA"
	if negate {
		name = "VFMLS"
	}
	m.emit("%s V%d.D2, V%d.D2, V%d.D2", name, b, a, sum)
}

// horner copies c first, because FMLA overwrites its addend.
func (m *neon) horner(p, x, c, spare vec) (result, free vec) {
	m.duplicate(spare, c)
	m.mulAdd(spare, p, x, false)
	return spare, p
}

func (m *neon) addFrom(sum vec, p gpr, offset int) {
	m.load(scratch, p, offset)
	m.apply(add, sum, sum, scratch)
}

func (m *neon) subtractSum(p gpr, v, spare vec) {
	m.word(0x7e70d800, v, v, 0, fmt.Sprintf("faddp d%d, v%[1]d.2d", v))
	m.emit("FMOVD (%s), F%d\n\tFSUBD F%d, F%[2]d\n\tFMOVD F%[2]d, (%[1]s)", p, spare, v)
}

func (m *neon) outer(tile []group, free group, a, b gpr, offset int, negate bool) {
	factors, row := free[:2], free[2:][:len(tile[0])]
	m.emit("FLDPQ %d(%s), (F%d, F%d)", 8*offset, a, factors[0], factors[1])
	name, opcode := "fmla", uint32(0x4fc01000)
	if negate {
		name, opcode = "fmls", 0x4fc05000
	}
	for j, v := range row {
		if j%2 == 0 {
			m.emit("FLDPQ %d(%s), (F%d, F%d)", 8*(offset+2*j), b, v, row[j+1])
		}
		for i, sums := range tile {
			factor, lane := factors[i/2], i%2
			m.word(opcode|uint32(lane)<<11, sums[j], v, factor, fmt.Sprintf("%s v%d.2d, v%d.2d, v%d.d[%d]", name, sums[j], v, factor, lane))
		}
	}
}
