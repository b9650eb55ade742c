package reading

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

const bench = "BenchmarkTree-8   \t     100\t  11537 ns/op\t 88.7 MB/s\t  4096 B/op\t       3 allocs/op"

// last returns the reading of a name in some output: its quantity, its error after a "!", or nothing.
func last(output, name string) string {
	g := NewLog([]string{name}, nil)
	for text := range strings.Lines(output) {
		g.Add(strings.TrimSpace(text))
	}
	switch r, ok := g.Last(name); {
	case !ok:
		return ""
	case r.Err != nil:
		return "!" + fmt.Sprintf("%#q: %v", r.Line, r.Err)
	default:
		return r.String()
	}
}

type example struct{ output, name, want string }

// check wants each reading. After a "!" comes a part of its error.
func check(t *testing.T, examples []example) {
	t.Helper()
	for _, e := range examples {
		got := last(e.output, e.name)
		if part, fails := strings.CutPrefix(e.want, "!"); got != e.want && !(fails && strings.HasPrefix(got, "!") && strings.Contains(got, part)) {
			t.Errorf("%s in %q: got %q, want %q", e.name, e.output, got, e.want)
		}
	}
}

func TestAssignments(t *testing.T) {
	check(t, []example{
		{"loss: -1.5e-3, acc = .5.", "loss", "-0.0015"},
		{"loss: -1.5e-3, acc = .5.", "acc", "0.5"},
		{"a=1,b=2;c=3", "b", "2"},
		{"loss=1 val_loss=2 val/loss=3 loss2=4 loss.max=5 --loss=6 éloss=7", "loss", "1"},
		{"loss=0.5 s=3", "loss", "0.5"},
		{"step=3/100", "step", "!fraction"},
		{"Test accuracy: 93.5%", "Test accuracy", "93.5 %"},
		{"time (ms): 57", "time", "57 ms"},
		{"Time (mean ± σ):  1.058 s ±  0.01 s", "Time", "1.058 s"},
		{"rate: 1.5k req/s", "rate", "1.5 k req/s"},
		{"\x1b[1;32mloss\x1b[0m: \x1b[1m2\x1b[0m", "loss", "2"},
		{"\x00\xff\x01loss=2", "loss", "2"},
		{`{"note":"loss=9","loss":1e-2,"val":{"loss":3},"all":[{"loss":4}]}`, "loss", "0.01"},
		{`{"loss":1,"val":{"loss":3}}`, "val.loss", "3"},
		{`{"ns\/op":"7"}`, "ns/op", "7"},
		{`{"took":"1m30s"}`, "took", "90 s"},
		{`INFO {'loss': 0.25, 'epoch': 1.0}`, "loss", "0.25"},
	})
}

func TestNamesBesideTheirNumbers(t *testing.T) {
	check(t, []example{
		{"epoch 3 loss 0.52 acc 91.2%", "loss", "0.52"},
		{"epoch 3 loss 0.52 acc 91.2%", "acc", "91.2 %"},
		{"epoch 3 loss 0.52 acc 91.2%", "epoch", "3"},
		{"epoch 3/10 loss 0.52 (best so far)", "loss", "0.52"},
		{"Epoch 3 acc 0.9 loss 0.52 saved", "loss", "0.52"},
		{"12:30:01 acc 91% loss 0.5 lr=0.1", "loss", "0.5"},
		{"size=3 loss 0.5 done", "loss", "0.5"},
		{"epoch 3 loss improved", "loss", ""},
		{"avg 5 min 3 max 9", "min", "3"},
		{"real\t1m1.5s", "real", "61.5 s"},
		{"Latency   2.72ms  695.00us  9.1ms", "Latency", "2.72 ms"},
		{"Epoch 1: 100%|##| 2/2 [00:01<00:00, 2.0it/s, val_loss=0.5]", "Epoch", "1"},
		{"100 rows 5 errors", "rows", "100"},
		{"100 rows 5 errors", "errors", "5"},
		{"wrote 100 rows in 3 s", "rows", "100"},
		{"read 100 rows 5 errors", "rows", "!several numbers"},
		{"3 loss 0.5", "loss", "!several numbers"},
		{"2nd place", "place", ""},
	})
}

func TestNamesThatAreUnits(t *testing.T) {
	const transfer = "[ 4] 0.00-1.00 sec 110 MBytes 922 Mbits/sec\n[ 4] 0.00-9.00 sec 1.2 GBytes 1.14 Gbits/sec receiver"
	check(t, []example{
		{"it took 1.5 seconds.", "seconds", "1.5"},
		{"(12 ms, 3 tries)", "ms", "12"},
		{"took 57.0 ms\ntook 1.058 s", "ms", "1058"},
		{transfer, "Mbits/sec", "1140"},
		{transfer, "MB/s", "142.5"},
		{"latency 12 ms\ntotal 30 s", "ms", "12"},
		{"latency 1.2 s\ntotal 30 s", "ms", "!several numbers"},
		{"1.2 s of 30 s", "ms", "!several numbers"},
		{"took 1,5 ms", "ms", "!plain number"},
		{"took 1 234 ms", "ms", "!plain number"},
	})
}

func TestNoEarlierReadingStandsInForABadOne(t *testing.T) {
	for text, want := range map[string]string{
		`{"loss":null}`: "!finite", `{"step": 1, "loss": NaN}`: "!finite", "{'loss': None}": "!finite", "loss=-Inf": "!finite", "loss=1e999": "!finite",
		"epoch 4 loss nan": "!finite", "loss=tensor(nan)": "!finite", "loss=": "!`loss=`", "loss: diverged": "!print a number", `{"loss":true}`: "!",
		"{'loss': np.float64(0.3)}": "0.3", "loss=tensor(0.3, grad_fn=<Mean>)": "0.3", "loss=array([0.3])": "0.3", "loss: Some(0.3)": "0.3",
		"loss=Decimal('0.3')": "0.3", "epoch 4 loss tensor(0.3)": "0.3", "loss=[0.3, 0.4]": "!list", `{"loss":[1,2]}`: "!", "loss=tensor([0.3 0.4])": "!list", "loss=exp(2)": "!",
	} {
		check(t, []example{{`{"loss":0.9}` + "\n" + text, "loss", want}})
	}
}

func TestANumberIsReadWholeOrNotAtAll(t *testing.T) {
	for text, want := range map[string]string{
		"2.": "2", "1e3µs": "1000 µs", "-1.234D+02": "-123.4", "−2": "-2", "1'234'567": "1.234567e+06", "1,234,567": "1.234567e+06", "1,234.5": "1234.5",
		"1_000": "1000", "1\u202f234": "1234", "1.5M": "1.5 M", "2 million": "2 million", "0.5±0.1": "0.5",
		"1m30s": "90 s", "1 min 30 s": "90 s", "1h2m": "62 m", "-1m30s": "-90 s", "1 hour, 2 minutes and 3 seconds": "3723 seconds", "1s500ms": "1500 ms",
		"1,234": "!", "1,5": "!", "1 234 567": "!", "1.234,5": "!", "12:30": "!1m30s", "1.2.3": "!", "0x1f": "!", "1m30": "!", "1.5×10^3": "!", "2^10": "!",
		"1.5-100": "!", "1 day, 2:03:04": "!",
	} {
		check(t, []example{{"x=" + text + " y=0", "x", want}})
	}
	check(t, []example{{"1 234 567 rows", "rows", "!"}, {"1,234 rows", "rows", "!"}})
}

func TestBenchmarks(t *testing.T) {
	const one = "BenchmarkA-2 \t5\t 50 ns/op\t 2 MB/s\nBenchmarkA-2 \t5\t 90 ns/op\t 1 MB/s\nBenchmarkA-2 \tchatter\n   5\t 60 ns/op\t 3 MB/s\n"
	const two = one + "BenchmarkAB-2 \t5\t 3 ns/op\nPASS\nok  \tpkg\t0.1s"
	check(t, []example{
		{bench, "ns/op", "11537"}, {bench, "allocs/op", "3"}, {bench, "op", ""}, {bench, "ns", ""},
		{one, "ns/op", "60"}, {two, "MB/s", "2"}, {two, "BenchmarkA ns/op", "60"}, {two, "BenchmarkAB-2 ns/op", "3"},
		{two, "ns/op", "!for 60, write 'BenchmarkA-2 ns/op' in place of ns/op\n  for 3, write 'BenchmarkAB-2 ns/op'"},
		{"pkg: a\n" + bench + "\npkg: b\n" + bench, "ns/op", "!for 11537 in b, write 'BenchmarkTree-8 ns/op'"},
	})
}

func TestConversions(t *testing.T) {
	for text, want := range map[string]float64{
		"695.00us ms": 0.695, "2h min": 120, "1GiB MB": 1073.741824, "8Mbps MB/s": 1, "60req/min req/s": 1, "2ms/op ns/op": 2e6, "0 ms": 0, "1.2k ": 1200, "900 k": 0.9, "3Seconds s": 3,
		"1ms MB": -1, "1ms ": -1, "1 ms": -1, "5% ": -1, "2it/s s/it": -1, "1furlong mile": -1, "1kb KB": -1,
	} {
		from, unit, _ := strings.Cut(text, " ")
		q, _ := ParseQuantity(from)
		if got, err := q.In(unit); (err != nil) != (want < 0) || err == nil && got != want {
			t.Errorf("%s in %q: got %v, %v; want %v", from, unit, got, err, want)
		}
	}
}

func TestAnyValueReadsBackInAnyUnitAndStyle(t *testing.T) {
	styles := []string{
		"x=%s", "x: %s, y: 2", "{'x': %s}", `{"x":"%s"}`, "epoch 3 x %s acc 91.2%%", "12:00:01 INFO x = %s (best)", "x\t%s", "x=tensor(%s)", "a=1 x=%s b=2",
	}
	units, rng := slices.Sorted(maps.Keys(measures)), rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		v, unit := rng.NormFloat64()*math.Pow(10, float64(rng.IntN(20)-10)), units[rng.IntN(len(units))]
		digits := strconv.FormatFloat(v, "efgE"[rng.IntN(4)], -1, 64)
		if rng.IntN(4) == 0 {
			digits = strings.Replace(digits, "E", "D", 1)
		}
		base := measures[unit]
		if rng.IntN(4) == 0 && base.dimension != "" && !strings.Contains(base.dimension, "/") {
			unit, base = unit+"/min", measure{base.dimension + "/s", base.size / 60}
		}
		if strings.HasPrefix(unit, "%/") {
			continue
		}
		text := fmt.Sprintf(styles[rng.IntN(len(styles))], digits+" "[:rng.IntN(2)]+unit)
		r := NewLog([]string{"x"}, nil).Add(text)["x"]
		if got, err := r.In(base.dimension); r.Err != nil || err != nil || math.Abs(got/(v*base.size)-1) > 1e-13 {
			t.Fatalf("%q reads as %v, %v, %v", text, r.Quantity, r.Err, err)
		}
	}
	for range 1000 {
		d := time.Duration(math.Exp(32 * rng.Float64()))
		q, err := ParseQuantity(d.String())
		if got, _ := q.In("ns"); err != nil || math.Abs(got-float64(d)) > 0.5 {
			t.Fatalf("%v reads as %v, %v", d, q, err)
		}
	}
}

func TestLogListsNames(t *testing.T) {
	g := NewLog([]string{"speed"}, nil)
	for _, line := range []string{"goos: linux", "12:30:01 loss=1", bench, "\xff\xfe q=1", `{"a":{"b":1},"c":"text"}`} {
		g.Add(line)
	}
	for range maxSample / 4 {
		g.Add("filler")
	}
	g.Add("final=3")
	if want := []string{"loss", "ns/op", "MB/s", "B/op", "allocs/op", "a.b", "final"}; !slices.Equal(g.Names(), want) {
		t.Errorf("got the names %q, want %q", g.Names(), want)
	}
}

func FuzzReading(f *testing.F) {
	for _, text := range []string{bench, "a=1 b: 2, 3 c.", `{"a":{"b":1}}`, "epoch 3 x 1 min 30 s", "x=tensor([1e308k])"} {
		f.Add(text, "x")
	}
	f.Fuzz(func(t *testing.T, text, name string) {
		g := NewLog(nil, nil)
		g.Add(text)
		members, around := new(jsonReader).read(text)
		for _, name := range append(g.Names(), cmp.Or(name, "ms")) {
			for _, c := range candidatesOf(text, around, members, name) {
				if c.Err == nil && c.Value-c.Value != 0 {
					t.Errorf("%q has %s as %v", text, name, c.Value)
				}
			}
			last(text, name)
		}
		if all := candidatesIn(text+" ; zz=1.5ms", "zz"); all[len(all)-1].Err != nil || all[len(all)-1].Quantity != (Quantity{1.5, "ms"}) {
			t.Errorf("after %q, an assignment reads as %v", text, all)
		}
	})
}
