package main

import (
	"strconv"
	"strings"
	"testing"
)

func TestGoalsAndLimitsAreReadByName(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-int gc=1:999 -default gc=100 -env TUNED=gc:{gc} -goal ns/op -limit B/op<=64 -limit hits>=0.5 -budget 4 -csv out.csv")
	first := s.next()
	wantEqual(t, "the first trial's variable", first.Env, "gc:100")
	first.finish("BenchmarkA-2 10 200 ns/op 8 B/op\nhits=0.9\nPASS")
	best := s.next()
	best.do(order{Stdout: "ns/op: 1\n{\"ns/op\":150,\"B/op\":64}\n", Stderr: "hits: 0.7\nns/op=2\n", Exit: true})
	s.next().finish("ns/op=10 B/op=8 hits=0.1")
	s.next().finish("10 ns/op 3 allocs/op hits=1")
	tune.wantExit(0)

	wantEqual(t, "results", s.results(), "done:200 done:150 done:10 failed:")
	wantText(t, s.read("out.csv"), "id,state,ns/op,gc,B/op,hits,error,cost\n0,done,200,100,8,0.9,,")
	wantText(t, &tune.stderr, "ns/op=150", "no `B/op`; it has allocs/op, hits, ns/op")
	wantText(t, &tune.stdout, "value:   150 ns/op\nlimits:  64 B/op (at most 64), 0.7 hits (at least 0.5)\n",
		"command: TUNED="+best.Env+" ", "default: 200 ns/op; the best is 25% better (unchecked)\n")
	wantEqual(t, "a pipe has a live line", strings.Contains(tune.stderr.String(), "\r"), false)
}

func TestBuiltInMeasuresTakeBinaryOutput(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-bool b -goal stdout_bytes -limit wall>=1e-6 -limit cpu<=1000 -budget 1 -csv out.csv -verbose", "{b}")
	data := strings.Repeat("\x00\x01", maxLine) + "\nstdout_bytes=1\n"
	s.next().do(order{Stdout: data, Exit: true})
	tune.wantExit(0)
	wantEqual(t, "results", s.results(), "done:"+strconv.Itoa(len(data)))
	wantEqual(t, "binary data is shown", strings.Contains(tune.stderr.String(), "\x00"), false)
}

func TestSeveralGoalsGiveTheFront(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-int n=1:99 -default n=1 -goal size -goal speed:max -budget 4 -csv out.csv", "{n}")
	for _, line := range []string{"size=40 speed=4", "size=10 speed=1", "size=20 speed=8", "size=90 speed=9"} {
		s.next().finish(line)
	}
	tune.wantExit(0)
	wantText(t, s.read("out.csv"), "id,state,size,speed,n,error,cost\n0,done,40,4,1,")
	wantText(t, &tune.stderr, "size=90 speed=9")
	wantText(t, strings.Join(strings.Fields(tune.stdout.String()), " "), "front: 3 of 4", "size speed 10 1 n=", "* 20 8 n=",
		"value: 20 size, 8 speed", "50% better in size, 100% better in speed")
}

func TestFailuresExplainThemselves(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-float x=0:1 -goal time -limit heat<=1 -budget 5", "{x}")
	s.next().finish("time=900ms heat=3")
	s.next().finish("time=800ms heat=2")
	s.next().finish("time=1.2MB heat=0")
	s.next().do(order{Stderr: "panic: no such file\n\ngoroutine 1:\nmain.main()\n\tmain.go:3\n", Exit: true, Status: 2})
	s.next().do(order{Stdout: "FAIL\n", Exit: true, Status: 1})
	tune.wantExit(exitFailure)
	wantText(t, &tune.stderr, "1.2 MB cannot be converted to ms", "`panic: no such file`", "ended with `FAIL`", "the nearest has 2 heat (at most 1)")
}

func TestAHopelessCommandIsEndedEarly(t *testing.T) {
	t.Run("one goal", func(t *testing.T) { endHopeless(t, "-goal loss") })
	t.Run("the first of two", func(t *testing.T) { endHopeless(t, "-goal loss -goal epoch:max") })
}

func endHopeless(t *testing.T, goals string) {
	const trials, epochs = 30, 10
	s := newStage(t)
	tune := s.tune("-float x=0:1 "+goals+" -step epoch -budget "+strconv.Itoa(trials+1)+" -csv out.csv", "{x}")
	curve := func(level float64, epochs int) string {
		var lines string
		for epoch := 1; epoch <= epochs; epoch++ {
			line := "epoch=" + strconv.Itoa(epoch) + " loss=" + formatNumber(level+1/float64(epoch)) + "\n"
			lines += "epoch=" + strconv.Itoa(epoch) + " loss=nan\n" + line + line
		}
		return lines
	}
	for i := range trials { // each is the best so far, so none is stopped
		s.next().finish(curve(float64(trials-i), epochs))
	}
	hopeless := s.next()
	hopeless.do(order{Stdout: curve(trials, epochs-2), Linger: true})
	tune.wantExit(0)
	wantEqual(t, "trials done", strings.Count(s.results(), "done"), trials)
	wantText(t, s.results(), "done:1.1 stopped:")
}

func TestGain(t *testing.T) {
	for _, test := range []struct {
		from, to float64
		maximize bool
		want     string
	}{
		{200, 150, false, "25% better"}, {200, 150, true, "25% worse"}, {-10, -11, false, "10% better"}, {1, 31, true, "3000% better"},
		{0, -2, false, "better by 2"}, {-1, 2, true, "better by 3"}, {0, 0, true, "the same"},
	} {
		wantEqual(t, "gain", gain(test.from, test.to, test.maximize), test.want)
	}
}
