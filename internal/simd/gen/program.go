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
}

// scratch holds whichever number was last spread over all lanes.
const scratch vec = 0

// begin opens a routine whose arguments are of the types int and float64, or slices of them.
func begin(m machine, name, signature string) *program {
	s := m.describe()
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
	fmt.Fprintf(&s.text, "\n// func %s(%s)\nTEXT ·%[1]s(SB), NOSPLIT, $0-%[3]d\n", name, signature, size)
	m.prologue()
	return p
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

// eachRow runs body over the argument "rows", moving the pointers along. The body takes up to
// five groups from the function it is given. Where registers allow, it gets two rows at a time.
func (p *program) eachRow(pointers []gpr, body func(take func() group)) {
	pass := func(n gpr, rows int) {
		taken := p.taken
		p.repeat(n, 1, func() {
			body(func() group { return p.vectors(rows * p.width / p.lanes) })
			for _, pointer := range pointers {
				p.advance(pointer, rows*p.width)
			}
		})
		p.taken = taken
	}
	n := p.arg("rows")
	if 10*p.width/p.lanes < p.describe().vectors {
		pairs, odd := p.register(), p.register()
		p.halve(pairs, odd, n)
		pass(pairs, 2)
		n = odd
	}
	pass(n, 1)
}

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
		p.load(scratch, from, offset+i*p.lanes)
		p.apply(add, v, v, scratch)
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

// polynomial sets dst = c(0) + c(1)·x + ... + c(degree)·x^degree.
func (p *program) polynomial(dst, x group, degree int, c func(int) group) {
	p.do(mul, dst, x, c(degree))
	p.do(add, dst, dst, c(degree-1))
	for k := degree - 2; k >= 0; k-- {
		coefficient := c(k)[0]
		for i := range dst {
			dst[i] = p.horner(dst[i], x[i], coefficient)
		}
	}
}
