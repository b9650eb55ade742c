package simd

import (
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// Few machines that run these tests have AVX-512, and qemu-user does not offer it. So the x86
// assembly is also run as text, by an interpreter that knows just the instructions in use and
// traps any access outside a slice. Running AVX2 through it too checks the interpreter itself.
func TestX86TextAgreesWithTwins(t *testing.T) {
	agreeWithTwin(t, interpreted(t, "avx2", 12, 4))
	agreeWithTwin(t, interpreted(t, "avx512", MaxWidth, MaxRows))
}

type listing struct {
	code      [][]string
	labels    map[string]int // by routine, and by routine and label
	stacks    map[string]int // bytes, by routine
	constants []float64
}

func interpreted(t *testing.T, name string, width, rows int) path {
	text, err := os.ReadFile(name + "_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	l := listing{labels: map[string]int{}, stacks: map[string]int{}}
	routine := ""
	for _, line := range strings.Split(string(text), "\n") {
		f := strings.Fields(strings.ReplaceAll(line, ",", " "))
		switch {
		case len(f) == 0 || f[0][0] == '/' || f[0][0] == '#' || f[0] == "GLOBL":
		case f[0] == "TEXT":
			routine = f[1][len("·"):strings.Index(f[1], "AVX")]
			l.labels[routine] = len(l.code)
			l.stacks[routine], _ = strconv.Atoi(f[3][1:strings.Index(f[3], "-")])
		case f[0] == "DATA":
			bits, _ := strconv.ParseUint(f[2][1:], 0, 64)
			l.constants = append(l.constants, math.Float64frombits(bits))
		case strings.HasSuffix(f[0], ":"):
			l.labels[routine+f[0]] = len(l.code)
		default:
			l.code = append(l.code, f)
		}
	}
	three := func(name string) func(int, []float64, []float64, []float64) {
		return func(n int, a, b, c []float64) { l.run(name, []int{n}, nil, a, b, c) }
	}
	block := func(name string) func(int, int, int, []float64, []float64, []float64) {
		return func(n, lanes, depth int, a, b, c []float64) { l.run(name, []int{n, lanes, depth}, nil, a, b, c) }
	}
	geometry := func(name string) func(int, int, []float64, []float64, []float64) {
		return func(n, dim int, a, b, c []float64) { l.run(name, []int{n, dim}, nil, a, b, c) }
	}
	weighted := func(name string) func(int, int, []float64, []float64, []float64, []float64) {
		return func(n, dim int, a, b, c, d []float64) { l.run(name, []int{n, dim}, nil, a, b, c, d) }
	}
	scaled := func(name string) func(int, float64, []float64, []float64) {
		return func(n int, x float64, a, b []float64) { l.run(name, []int{n}, []float64{x}, a, b) }
	}
	lookup := func(name string) func(int, int, []int, []float64, []float64) {
		return func(n, dim int, picks []int, a, b []float64) { l.run(name, []int{n, dim}, nil, asBits(picks), a, b) }
	}
	return path{
		gather: lookup("gather"), scatter: lookup("scatter"),
		name: name + " as text", width: width, rows: rows,
		mulAdd: block("mulAdd"), mulSub: block("mulSub"), substitute: block("substitute"),
		factorize: func(lanes, depth int, a, b []float64) { l.run("factorize", []int{lanes, depth}, nil, a, b) },
		copyRows:  func(n, lanes, to, from int, a, b []float64) { l.run("copyRows", []int{n, lanes, to, from}, nil, a, b) },
		combine:   three("combine"), dots: three("dots"),
		subRowDots: three("subRowDots"), outerLess: three("outerLess"),
		distances: geometry("distances"), pointDistances: geometry("pointDistances"),
		spreads: weighted("spreads"), bumps: weighted("bumps"),
		matern52: scaled("matern52"), matern32: scaled("matern32"), rbf: scaled("rbf"), exp: scaled("exp"),
		warp:       func(dim int, a, b, c []float64) { l.run("warp", []int{dim}, nil, a, b, c) },
		terms:      func(n, dim int, a, b, c, d, e []float64) { l.run("terms", []int{n, dim}, nil, a, b, c, d, e) },
		mismatches: func(n, dim int, a, b, c, d, e []float64) { l.run("mismatches", []int{n, dim}, nil, a, b, c, d, e) },
		blend: func(n int, w, x, y, z float64, a, b, c []float64) {
			l.run("blend", []int{n}, []float64{w, x, y, z}, a, b, c)
		},
		solve:      func(n, stride int, a, b, c, d, e []float64) { l.run("solve", []int{n, stride}, nil, a, b, c, d, e) },
		pulls:      func(n, dim int, a, b, c, d, e []float64) { l.run("pulls", []int{n, dim}, nil, a, b, c, d, e) },
		add:        func(n int, a, b []float64) { l.run("add", []int{n}, nil, a, b) },
		multiply:   func(n int, a, b []float64) { l.run("multiply", []int{n}, nil, a, b) },
		divide:     func(n int, a, b []float64) { l.run("divide", []int{n}, nil, a, b) },
		poolScaled: func(n int, a, b, c, d, e, f, g []float64) { l.run("poolScaled", []int{n}, nil, a, b, c, d, e, f, g) },
		log:        func(n int, x, y, z float64, a, b []float64) { l.run("log", []int{n}, []float64{x, y, z}, a, b) },
		pool:       func(n int, a, b, c, d, e, f []float64) { l.run("pool", []int{n}, nil, a, b, c, d, e, f) },
	}
}

// A processor's addresses hold the number of a slice in their upper half.
type processor struct {
	memory  [][]float64 // the arguments, the constants, each slice, then the stack
	general map[string]int64
	vector  [32][8]float64
	result  int64 // of the last comparison
}

var address = regexp.MustCompile(`^(?:.*\+)?(\d*)\((\w+)\)(?:\((\w+)\*8\))?$`)

func (p *processor) address(operand string) int64 {
	m := address.FindStringSubmatch(operand)
	offset, _ := strconv.ParseInt(m[1], 10, 64)
	return offset + p.general[m[2]] + 8*p.general[m[3]]
}

// lanes returns the numbers of a vector register, or those from an address onwards.
func (p *processor) lanes(operand string) []float64 {
	if strings.HasSuffix(operand, ")") {
		a := p.address(operand)
		return p.memory[a>>32][uint32(a)/8:]
	}
	n, _ := strconv.Atoi(operand[1:])
	if n >= 16 && operand[0] != 'Z' {
		panic(operand + " needs AVX-512VL")
	}
	return p.vector[n][:2<<(operand[0]-'X')]
}

func (p *processor) integer(operand string) int64 {
	switch {
	case operand[0] == '$':
		n, _ := strconv.ParseInt(operand[1:], 0, 64)
		return n
	case strings.HasSuffix(operand, ")"):
		return int64(math.Float64bits(p.lanes(operand)[0]))
	}
	return p.general[operand]
}

func asBits(ints []int) (words []float64) {
	for _, n := range ints {
		words = append(words, math.Float64frombits(uint64(n)))
	}
	return words
}

func (l listing) run(routine string, ints []int, floats []float64, buffers ...[]float64) {
	frame := append(asBits(ints), floats...)
	for i := range buffers {
		frame = append(frame, math.Float64frombits(uint64(i+2)<<32), 0, 0)
	}
	p := processor{memory: append([][]float64{frame, l.constants}, buffers...), general: map[string]int64{"SB": 1 << 32}}
	// The stack pointer is as badly aligned as it can be.
	p.memory, p.general["SP"] = append(p.memory, make([]float64, 1+l.stacks[routine]/8)), int64(len(p.memory))<<32+8
	for pc := l.labels[routine]; l.code[pc][0] != "RET"; pc++ {
		switch f := l.code[pc]; f[0] {
		case "VZEROUPPER", "PREFETCHT0":
		case "JEQ", "JGT":
			if f[0] == "JEQ" && p.result == 0 || f[0] == "JGT" && p.result > 0 {
				pc = l.labels[routine+f[1]+":"] - 1
			}
		case "LEAQ":
			p.general[f[2]] = p.address(f[1])
		case "MOVQ", "ADDQ", "SUBQ", "SHRQ", "ANDQ", "TESTQ":
			a, b := p.general[f[2]], p.integer(f[1])
			p.result = map[string]int64{"MOVQ": b, "ADDQ": a + b, "SUBQ": a - b, "SHRQ": a >> (b & 63), "ANDQ": a & b, "TESTQ": a & b}[f[0]]
			if f[0] != "TESTQ" {
				p.general[f[2]] = p.result
			}
		default:
			p.step(f[0], f[1:len(f)-1], f[len(f)-1])
		}
	}
}

// step runs one vector instruction. A write to a register clears its upper lanes.
func (p *processor) step(mnemonic string, sources []string, target string) {
	dst, a := p.lanes(target), p.lanes(sources[len(sources)-1])
	var out [8]float64
	n, toMemory := len(dst), strings.HasSuffix(target, ")")
	if toMemory {
		n = len(a)
	}
	if mnemonic == "VMOVSD" {
		n = 1
	}
	for i := range n {
		bits := func() uint64 { return math.Float64bits(a[i]) }
		switch mnemonic {
		case "VMOVUPD", "VMOVSD":
			out[i] = a[i]
		case "VBROADCASTSD":
			out[i] = a[0]
		case "VSQRTPD":
			out[i] = math.Sqrt(a[i])
		case "VEXTRACTF128", "VEXTRACTF64X4":
			out[i] = a[n*int(p.integer(sources[0]))+i]
		case "VUNPCKHPD":
			out[i] = []float64{a[1], p.lanes(sources[0])[1]}[i]
		case "VPSLLQ":
			out[i] = math.Float64frombits(bits() << p.integer(sources[0]))
		case "VPSRLQ":
			out[i] = math.Float64frombits(bits() >> p.integer(sources[0]))
		default:
			if out[i] = a[i]; i == 0 || !strings.HasSuffix(mnemonic, "SD") {
				out[i] = arithmetic(mnemonic, a[i], p.lanes(sources[0])[i], dst[i])
			}
		}
	}
	if !toMemory {
		dst, n = dst[:8], 8
	}
	for i := range n {
		dst[i] = out[i]
	}
}

func arithmetic(mnemonic string, a, b, dst float64) float64 {
	x, y := math.Float64bits(a), math.Float64bits(b)
	switch mnemonic {
	case "VADDPD", "VADDSD":
		return a + b
	case "VSUBPD", "VSUBSD":
		return a - b
	case "VMULPD":
		return a * b
	case "VDIVPD":
		return a / b
	case "VMINPD":
		return min(a, b)
	case "VMAXPD":
		return max(a, b)
	case "VFMADD231PD":
		return math.FMA(a, b, dst)
	case "VFNMADD231PD":
		return math.FMA(-a, b, dst)
	case "VFMADD213PD":
		return math.FMA(a, dst, b)
	case "VPADDQ":
		return math.Float64frombits(x + y)
	case "VPAND", "VPANDQ":
		return math.Float64frombits(x & y)
	case "VPXOR", "VPXORQ":
		return math.Float64frombits(x ^ y)
	}
	panic("unknown instruction " + mnemonic)
}
