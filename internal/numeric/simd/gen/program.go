package main

import (
	"fmt"
	"math"
	"strings"
)

// A group is several vector registers that hold consecutive numbers and are treated alike, so
// that their dependency chains overlap.
type group []vec

// A program is one routine being written.
type program struct {
	machine
	width, rows, lanes int

	operands map[string]string // arguments by name
	general  int               // general registers taken
	taken    int               // vector registers taken; register 0 is the scratch
	labels   int
	stack    int // bytes taken
}

// scratch holds whichever number was last spread over all lanes.
const scratch vec = 0

// routine returns the text of a routine whose arguments are of the types int and float64, or slices of them.
func routine(m machine, name, signature string, body func(*program)) string {
	s := m.describe()
	s.text.Reset()
	p := &program{machine: m, width: s.width, rows: s.rows, lanes: s.lanes, operands: map[string]string{}, taken: 1}
	var names []string
	size := 0
	for _, field := range strings.Split(signature, ", ") {
		arg, kind, typed := strings.Cut(field, " ")
		if names = append(names, arg); !typed {
			continue
		}
		suffix, bytes := "", 8
		if strings.HasPrefix(kind, "[]") {
			suffix, bytes = "_base", 24
		}
		for _, n := range names {
			p.operands[n] = fmt.Sprintf("%s%s+%d(FP)", n, suffix, size)
			size += bytes
		}
		names = nil
	}
	m.prologue()
	body(p)
	m.ret()
	flags := "NOSPLIT"
	if p.stack > 0 {
		flags = "0"
	}
	return fmt.Sprintf("\n// func %s(%s)\nTEXT ·%[1]s(SB), %[3]s, $%d-%d\n%s", name, signature, flags, p.stack, size, &s.text)
}

// reserve takes room on the stack for some numbers, and returns their address.
func (p *program) reserve(floats int) gpr {
	r := p.register()
	p.stack = 8*floats + 64
	p.frame(r)
	return r
}

// register takes a general register.
func (p *program) register() gpr {
	p.general++
	return p.describe().general[p.general-1]
}

// arg loads an integer, or a slice's address, into a new register.
func (p *program) arg(name string) gpr {
	r := p.register()
	p.argument(r, p.operands[name])
	return r
}

func (p *program) clone(src gpr) gpr {
	r := p.register()
	p.move(r, src)
	return r
}

func (p *program) counter(n int) gpr {
	r := p.register()
	p.set(r, n)
	return r
}

// vectors takes n vector registers.
func (p *program) vectors(n int) group {
	g := make(group, n)
	for i := range g {
		g[i] = vec(p.taken)
		p.taken++
	}
	if p.taken > p.describe().vectors {
		panic("out of vector registers")
	}
	return g
}

// row takes the registers for one row of a panel.
func (p *program) row() group { return p.vectors(p.width / p.lanes) }

// zeroRows takes and clears the registers for n rows.
func (p *program) zeroRows(n int) []group {
	rows := make([]group, n)
	for i := range rows {
		rows[i] = p.row()
		for _, v := range rows[i] {
			p.zero(v)
		}
	}
	return rows
}

// repeat runs body n/step times, perhaps never, and uses up n.
func (p *program) repeat(n gpr, step int, body func()) {
	loop, done := p.newLabel("loop"), p.newLabel("done")
	p.skipIfZero(n, done)
	p.place(loop)
	body()
	p.countDown(n, step, loop)
	p.place(done)
}

func (p *program) newLabel(kind string) string {
	p.labels++
	return fmt.Sprint(kind, p.labels)
}

func (p *program) place(label string) { fmt.Fprintf(&p.describe().text, "%s:\n", label) }

func (p *program) advance(pointer gpr, floats int) { p.increase(pointer, 8*floats) }

func (p *program) advanceBy(pointer, floats gpr) { p.index(pointer, pointer, floats) }

func (p *program) read(g group, from gpr, offset int) group {
	for i, v := range g {
		p.load(v, from, offset+i*p.lanes)
	}
	return g
}

func (p *program) write(g group, to gpr, offset int) {
	for i, v := range g {
		p.store(v, to, offset+i*p.lanes)
	}
}

// addMemory adds the numbers at from to g.
func (p *program) addMemory(g group, from gpr, offset int) {
	for i, v := range g {
		p.addFrom(v, from, offset+i*p.lanes)
	}
}

// The next four spread a number over the scratch register, and return that as a group.

func (p *program) bits(b uint64) group {
	p.splatConstant(scratch, b)
	return group{scratch}
}

func (p *program) number(x float64) group { return p.bits(math.Float64bits(x)) }

func (p *program) scalar(name string) group {
	p.splatArgument(scratch, p.operands[name])
	return group{scratch}
}

func (p *program) at(from gpr, offset int) group {
	p.splat(scratch, from, offset)
	return group{scratch}
}

// do sets dst = a o b. Here and below, a group of one register stands for every position.
func (p *program) do(o op, dst, a, b group) {
	for i, v := range dst {
		p.apply(o, v, a[i%len(a)], b[i%len(b)])
	}
}

// accumulate sets sum += a·b, or sum -= a·b.
func (p *program) accumulate(sum, a, b group, negate bool) {
	for i, v := range sum {
		p.mulAdd(v, a[i%len(a)], b[i%len(b)], negate)
	}
}

func (p *program) shifted(dst, src group, by int) {
	for i, v := range dst {
		p.shift(v, src[i], by)
	}
}

// hornerStep sets dst = dst·x + c. It may trade dst's registers with the spare one.
func (p *program) hornerStep(dst, x, c, spare group) {
	for i := range dst {
		dst[i], spare[0] = p.horner(dst[i], x[i%len(x)], c[0], spare[0])
	}
}

// polynomial sets dst = c₀ + c₁x + ... up to the degree. Coefficient spreads cₖ over a register.
func (p *program) polynomial(dst, x, spare group, degree int, coefficient func(dst vec, k int)) {
	for _, v := range dst {
		coefficient(v, degree-1)
	}
	coefficient(scratch, degree)
	p.accumulate(dst, x, group{scratch}, false)
	for k := degree - 2; k >= 0; k-- {
		coefficient(scratch, k)
		p.hornerStep(dst, x, group{scratch}, spare)
	}
}

// series is polynomial for constant coefficients.
func (p *program) series(dst, x, spare group, c []float64) {
	p.polynomial(dst, x, spare, len(c)-1, func(v vec, k int) { p.splatConstant(v, math.Float64bits(c[k])) })
}
