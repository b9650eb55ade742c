package reading

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestAmbiguityAndOddNumbers(t *testing.T) {
	const diverged = `{"val":{"loss":0.5}}` + "\n" + `{"val":{"loss":NaN}}`
	check(t, []example{
		{"took 10ms-20ms", "ms", "!"}, {"t=10ms-20ms", "t", "!range"},
		{"45.678 ± 0.123 ns/op", "ns/op", "45.678"}, {"avgt 5 45.678 ±(99.9%) 0.123 ns/op", "ns/op", "45.678"},
		{"1.0023 +- 0.0001 seconds time elapsed ( +- 0.01% )", "seconds", "1.0023"}, {"12.3 ms ± 1.2 ms", "ms", "12.3"},
		{"time: 12 +/- 1 ms", "time", "12 ms"},
		{"1.52s user 0.31s system 98% cpu 1.858 total", "user", "1.52 s"}, {"took 3s loss 0.5 saved", "loss", "0.5"},
		{"time = 900 [ms]", "time", "900 ms"}, {"time = 900 (ms)", "time", "900 ms"}, {"time: 900\tms", "time", "900 ms"},
		{"time: 2 s 300 ms", "time", "2300 ms"}, {"Latency 2.00ms 695.00us", "Latency", "2 ms"},
		{"lat (usec): avg=104\nlat (nsec): avg=27", "avg", "27 nsec"}, {"clat (usec): avg=104\nlat (usec): avg=105", "avg", "!several"},
		{diverged, "val.loss", "!finite"}, {diverged, "loss", "!finite"},
		{`{"loss":0.5,"val":{"loss":2},"g":Infinity}`, "loss", "0.5"}, {`{'loss': 0.5, 'val': {'loss': 2}}`, "loss", "0.5"},
		{"{\n \"loss\": 0.5,\n \"val\": {\n  \"loss\": 2\n },\n \"g\": -Infinity\n}", "loss", "0.5"},
		{`12:00 INFO epoch=3 {"loss":0.5,"val":{"loss":2}}`, "loss", "0.5"}, {`epoch=3 {"loss":0.5}`, "epoch", "3"},
		{`{"loss":0.9}` + "\n" + `{"val":{"loss":2}}`, "loss", "0.9"}, {`{"a":{"n":1},"b":{"n":1}}`, "n", "!write 'b.n'"},
		{"Stats {\nloss: 0.5,\n}", "loss", "0.5"}, {"{\n\"loss\": 0.5,", "loss", "0.5"},
		{"accuracy: 45/50", "accuracy", "!fraction"}, {"loss: 1.#INF", "loss", "!finite"}, {"loss=1\n\x1b(B\x1b[mloss=2", "loss", "2"},
		{bench + "\nx_test.go:9: was 5 ns/op", "ns/op", "11537"}, {"BenchmarkEnc/size=10-2 \t5\t 7 ns/op", "BenchmarkEnc/size=10-2 ns/op", "7"},
		{"100%|##| 100/100 [00:05<00:00, 19.5it/s]", "it/s", "19.5"},
		{"train loss 0.5, val loss 0.7", "loss", "!several"}, {"train loss 0.5, val loss 0.7", "val loss", "0.7"},
		{"1048576 bytes (1.0 MB, 1.0 MiB) copied", "bytes", "1.048576e+06"},
		{"loss=0.9 loss=0.5", "loss", "0.5"}, {"epoch 1 loss=0.9\nfinal loss=0.3", "loss", "0.3"},
	})
}

func TestRowsOfAReportAreDifferentThings(t *testing.T) {
	const perf = "1.23 seconds time elapsed\n1.10 seconds user\n0.09 seconds sys"
	check(t, []example{
		{"Test accuracy: 0.93\nTrain accuracy: 0.99", "accuracy", "!^Test"}, {"Test accuracy: 0.93\nTrain accuracy: 0.99", "Test accuracy", "0.93"},
		{"Val loss: 0.9\nVal loss: 0.5", "loss", "0.5"}, {"Initial loss: 0.9\nFinal loss: 0.3", "loss", "0.3"},
		{"Using loss: mse\nTest loss: 0.3", "loss", "0.3"}, {"Train loss: 0.3\nTest loss: diverged", "loss", "!print a number"},
		{"train: loss=0.9 acc=0.5\nval: loss=0.3 acc=0.9", "loss", "!several"}, {"train: loss=0.9 acc=0.5\nfinal: loss=0.3 acc=0.9", "loss", "0.3"},
		{"INFO: step=1 loss=0.9\nRESULT: loss=0.3 time=5", "loss", "0.3"},
		{perf, "seconds", "!several"}, {"time (ms): 57", "ms", "57 ms"}, {"{\"ms\": 5}\ntook 3 ms", "ms", "!a pattern of your own"},
	})
}

func TestABadNumberSpoilsOnlyItself(t *testing.T) {
	check(t, []example{
		{"took 5ms\ntook 1,5ms", "ms", "!plain number"}, {"time=0.05 ms\nrtt = 0.04/0.05/0.06 ms", "ms", "!0.04/0.05/0.06"},
		{"3/10 20 MB/s", "MB/s", "20"}, {"2026-01-01 100 rows", "rows", "100"}, {"loss=0.5 2026-01-01 12:30:01", "loss", "0.5"},
		{"100/100 loss 0.5 acc 0.9", "loss", "0.5"}, {"45/50 passed 2 skipped", "passed", "!fraction"},
	})
}

// tools has, for the real output of each tool in testdata, every word that gives a number. Any other gives none, or an error.
var tools = map[string]string{
	"bash.txt": `real=2.293s sys=0.084s user=2.208s`,
	"fio.json": `ctx=1021 elapsed=1 error=0 eta=2.147483647e+09 groupid=0 in_queue=0 job_runtime=53 latency_depth=1
		latency_percentile=100 latency_target=0 latency_window=0 majf=0 minf=10 read_ios=0 read_merges=0 read_ticks=0 size=4m
		sys_cpu=52.830189 timestamp=1.798214283e+09 timestamp_ms=1.798214283001e+12 usr_cpu=0 util=0 write_ios=0 write_merges=0
		write_ticks=0`,
	"fio.txt": `Dec=25 Starting=1 ctx=22725 depth=1 err=0 g=0 group=0 groupid=0 in_queue=9177 iodepth=1 jobs=1 majf=0 minf=12 per=100%
		percentile=100% pid=21797 process=1 sys=45.41% target=0 usr=7.38% util=61.34% window=0 zone=0`,
	"hyperfine.json": `max=0.052584844000000006 mean=0.0524130536 median=0.052431797 min=0.052188751000000005 stddev=0.00014217969678473766
		system=0.0011788 user=0.0008274`,
	"hyperfine.txt": `Benchmark=1 System=1.2ms Time=52.4ms User=0.8ms runs=5 sleep=0.05`,
	"openssl.txt":   `Oct=21 UTC=2026 in=1000s ms=1e+06 s=1000 second=1000`,
	"sqlite3.txt":   `real=0.303 sys=0 user=0.302594`,
	"sysbench.txt":  `avg=0.32 limit=10000 max=0.42 min=0.28 percentile=0.37 s=1.0005 second=3069.64 sum=995.66 threads=1`,
	"time-v.txt":    `Swaps=0 bytes=4096bytes delivered=0 got=99% inputs=0 outputs=0 received=0 sent=0 status=0`,
	"time.txt":      ``,
	"wrk.txt": `Latency=1.51ms Req/Sec=1.25k Requests/sec=1242.27 Running=1s Transfer/sec=511.95KB and=2 connections=2 in=1.1s
		requests=1367 threads=1`,
	"xz.txt":   ``,
	"zsh.txt":  `total=2.154`,
	"zstd.txt": ``,
}

func output(t *testing.T, name string) string {
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func wordsOf(text string) []string {
	words := append(regexp.MustCompile(`[\pL_][\pL\d_/]*`).FindAllString(text, -1), "ms", "s", "MB/s", "kB")
	slices.Sort(words)
	return slices.Compact(words)
}

func TestRealToolsGiveTheRightNumberOrNone(t *testing.T) {
	for tool, want := range tools {
		text, got := output(t, tool), []string(nil)
		for _, word := range wordsOf(text) {
			if r := last(text, word); r != "" && r[0] != '!' {
				got = append(got, word+"="+strings.ReplaceAll(r, " ", ""))
			}
		}
		if !slices.Equal(got, strings.Fields(want)) {
			t.Errorf("%s gives %s", tool, got)
		}
	}
}

// Each flag that an error offers must give its own candidate, unless that is a range or a later line looks the same.
func TestOfferedPatternsChooseTheirCandidates(t *testing.T) {
	offer, checked := regexp.MustCompile("for `(.*)` in .*: -read '[^=]*=(.*)'"), 0
	for tool := range tools {
		text := output(t, tool)
		for _, word := range wordsOf(text) {
			for _, m := range offer.FindAllStringSubmatch(last(text, word), -1) {
				want, err := ParseQuantity(m[1])
				if err != nil || tool == "fio.txt" && !strings.Contains(m[0], "IOPS") { // which has a block for reads and one for writes
					continue
				}
				g := NewLog([]string{word}, map[string]*regexp.Regexp{word: regexp.MustCompile(m[2])})
				for line := range strings.Lines(text) {
					g.Add(strings.TrimSpace(line))
				}
				checked++
				if r, ok := g.Last(word); !ok || r.Quantity != want {
					t.Errorf("%s, %s: got %v", tool, m[0], r)
				}
			}
		}
	}
	if checked < 30 {
		t.Errorf("only %d flags were offered", checked)
	}
}

// A flag is offered for one trial's output, and must hold for the next.
func TestOfferedPatternsHoldForOtherSettings(t *testing.T) {
	offer := regexp.MustCompile("for `.*` in .*: -read '[^=]*=(.*)'")
	for _, c := range []struct{ tool, name, next, want string }{
		{"zsh.txt", "user", "xz --mf=bt4 -e -c data.txt > /dev/null  12.50s user 0.30s system 99% cpu 12.9 total", "12.5s 0.3s"},
		{"zstd.txt", "MB/s", `\-data.txt          :   4000000 ->   1396516 (x2.864),   9.81 MB/s,  965.4 MB/s`, "9.81MB/s 965.4MB/s"},
		{"xz.txt", "KiB", "data.txt: 1.2 MiB / 3906.2 KiB = 0.315, 0:11", "1.2MiB 3906.2KiB"},
	} {
		var got []string
		for _, m := range offer.FindAllStringSubmatch(last(output(t, c.tool), c.name), -1) {
			r := NewLog([]string{c.name}, map[string]*regexp.Regexp{c.name: regexp.MustCompile(m[1])}).Add(c.next)[c.name]
			got = append(got, strings.ReplaceAll(r.String(), " ", ""))
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("the flags for %s read %q, want %s", c.tool, got, c.want)
		}
	}
}
