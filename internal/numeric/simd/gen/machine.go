package main

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

type (
	gpr string // a general register, by its name
	vec int    // a vector register, by its number
)

// An op is a lane-wise operation on two vectors.
type op int

const (
	add op = iota
	sub
	mul
	div
	least
	greatest
	addBits // 64-bit integer addition
	andBits
)

// A machine emits the instructions of one instruction set. Offsets count float64 values.
type machine interface {
	describe() *spec
	prologue()
	ret()

	argument(dst gpr, operand string)
	set(dst gpr, value int)
	move(dst, src gpr)
	increase(n gpr, by int)
	index(dst, p, floats gpr)
	// frame returns in dst an aligned address within the first 64 bytes of the routine's frame.
	frame(dst gpr)
	halve(half, odd, n gpr)
	skipIfZero(n gpr, label string)
	countDown(n gpr, by int, label string)
	prefetch(p gpr, offset int)

	zero(dst vec)
	duplicate(dst, src vec)
	load(dst vec, p gpr, offset int)
	store(src vec, p gpr, offset int)
	storeFirst(src vec, p gpr, offset int)
	splat(dst vec, p gpr, offset int)
	splatArgument(dst vec, operand string)
	splatConstant(dst vec, bits uint64)
	apply(o op, dst, a, b vec)
	// addFrom adds the numbers at p to sum. It may spoil the scratch register.
	addFrom(sum vec, p gpr, offset int)
	sqrt(dst, src vec)
	// shift moves the bits of each lane left, or right if by is negative.
	shift(dst, src vec, by int)
	// mulAdd sets sum += a·b, or sum -= a·b if negate.
	mulAdd(sum, a, b vec, negate bool)
	// horner computes p·x + c in p or in spare, and returns that register and the other.
	horner(p, x, c, spare vec) (result, free vec)
	// subtractSum subtracts the sum of v's lanes from the number at p. It spoils v and spare.
	subtractSum(p gpr, v, spare vec)
	// outer adds to (or subtracts from) a tile the outer product of the numbers at a and the
	// row at b, using the free registers.
	outer(tile []group, free group, a, b gpr, offset int, negate bool)
}

// spec holds what all machines have.
type spec struct {
	name, arch  string
	lanes       int // float64 values in a vector
	width, rows int // the shape of a tile
	vectors     int // vector registers that routines may take
	general     []gpr
	copies      int // how often each constant is repeated in the table

	text      bytes.Buffer
	constants []uint64
}

func (s *spec) describe() *spec { return s }

func (s *spec) emit(format string, args ...any) { fmt.Fprintf(&s.text, "\t"+format+"\n", args...) }

// constant returns the byte offset of a value in the file's table.
func (s *spec) constant(bits uint64) int {
	if !slices.Contains(s.constants, bits) {
		s.constants = append(s.constants, bits)
	}
	return 8 * s.copies * slices.Index(s.constants, bits)
}

func (s *spec) constantTable() string {
	var b strings.Builder
	n := len(s.constants) * s.copies
	for i := range n {
		fmt.Fprintf(&b, "\nDATA constants<>+%d(SB)/8, $0x%016x", 8*i, s.constants[i/s.copies])
	}
	return fmt.Sprintf("%s\nGLOBL constants<>(SB), RODATA|NOPTR, $%d\n", &b, 8*n)
}
