package main

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestSplitWords(t *testing.T) {
	for line, want := range map[string]string{
		`gcc  -O{o} a.c`:              `["gcc" "-O{o}" "a.c"] ""`,
		`a 'b c'"d e" '' \  "\"\n\$"`: `["a" "b cd e" "" " " "\"\\n$"] ""`,
		"a \\\n b 'c\\'":              `["a" "b" "c\\"] ""`,
		`make && ./x '>' $y`:          `["make" "&&" "./x" ">" "$y"] "&&$"`,
		`a "b`:                        "not closed",
		`a\`:                          "backslash",
		" ":                           "no command",
	} {
		if words, special, err := splitWords(line); err != nil {
			wantText(t, err, want)
		} else {
			wantEqual(t, line, fmt.Sprintf("%q %q", words, special), want)
		}
	}
}

// prepared starts tune with a puppet as its -prepare, which has the words as arguments.
func (s *stage) prepared(flags, words string, args ...string) *coordinator {
	line := quote(s.self, true) + " as-puppet " + s.listener.Addr().String() + " " + words
	return s.start(append([]string{"-prepare", line}, s.commandLine(flags, args...)...))
}

func TestPrepareGetsValuesAsTextAndAFolderOfItsOwn(t *testing.T) {
	s := newStage(t)
	tune := s.prepared("-choice c=a;b'$x,{dir} -default c=a;b'$x -budget 2 -workers 2 -csv out.csv", `{dir} "c is {c}"`, "{dir}")
	good, bad := s.next(), s.next()
	if good.Args[1] != "c is a;b'$x" {
		good, bad = bad, good
	}
	wantEqual(t, "the values", good.Args[1]+"|"+bad.Args[1], `c is a;b'$x|c is {dir}`)
	if info, err := os.Stat(good.Args[0]); err != nil || !info.IsDir() || good.Args[0] == bad.Args[0] {
		t.Errorf("the folders are %q and %q (%v)", good.Args[0], bad.Args[0], err)
	}
	bad.do(order{Stderr: "no such flag\n", Exit: true, Status: 1})
	good.finish("7")
	command := s.next()
	wantEqual(t, "the command's folder", command.Args[0], good.Args[0])
	command.finish("3")
	tune.wantExit(0)
	wantEqual(t, "results", s.results(), "done:3 failed:")
	wantText(t, s.read("out.csv"), "-prepare: exit status 1", "no such flag")
	wantText(t, &tune.stdout, "prepare: ", "'{dir}'")
	if _, err := os.Stat(good.Args[0]); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the folder is still there: %v", err)
	}
}

func TestEachTakesTheGeometricMeanAndTheWorstLimit(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-bool b -each file=x,y,z -goal time -limit size<=5 -warmup 1 -budget 1 -csv out.csv", "{file}", "{b}")
	var order []string
	for i := range 6 {
		p := s.next()
		if order = append(order, p.Args[0]); i < 3 {
			p.finish("warming up")
		} else {
			p.finish(map[string]string{"x": "time=1 size=4", "y": "time=10 size=2", "z": "time=100 size=3"}[p.Args[0]])
		}
	}
	tune.wantExit(0)
	wantEqual(t, "the order", fmt.Sprint(order[3:]), fmt.Sprint(order[:3]))
	wantEqual(t, "the inputs", fmt.Sprint(slices.Sorted(slices.Values(order[3:]))), "[x y z]")
	if mean, err := strconv.ParseFloat(strings.TrimPrefix(s.results(), "done:"), 64); err != nil || math.Abs(mean-10) > 1e-12 {
		t.Errorf("the results are %s, want 10", s.results())
	}
	wantText(t, &tune.stdout, "limits:  4 size (at most 5)", "'{file}'")
}

func TestEachEndsAHopelessTrialEarly(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-float x=0:1 -each n=1,2,3,4 -budget 9 -csv out.csv", "{n}", "{x}")
	for trial := range 8 {
		for range 4 {
			s.next().finish(fmt.Sprint(2 - float64(trial)/10))
		}
	}
	s.next().finish("1000")
	tune.wantExit(0)
	wantText(t, s.results(), " stopped:")
}

func TestEachRefusesAResultOfZero(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-bool b -each n=1 -budget 1", "{n}", "{b}")
	s.next().finish("0")
	tune.wantExit(exitFailure)
	wantText(t, &tune.stderr, "with n=1", "above 0")
}

func TestFlagsThatDoNotGoWithPrepareOrEach(t *testing.T) {
	for flags, want := range map[string]string{
		"-each b=1,2 ./{b}":                      "already stands for",
		"-each f=1,2 ./{b}":                      "does not use the input",
		"-each f=1,,2 ./{b}":                     "no empty value",
		"-each f=1,1 ./{b}":                      "twice",
		"-each f=1 -each g=1 ./{b}":              "only once",
		"-each f=1 -prepare ./{f} ./{b}":         "cannot use {f}",
		"-each f=1 -goal wall -cutoff {b}{f}":    "-each cannot go with",
		"-prepare no-such-program-at-all ./{b}":  "-prepare: exec",
		"-prepare {b} -prepare {b} some-program": "only once",
		"-warmup -1 {b}":                         "-warmup",
	} {
		_, err := parseFlags(strings.Fields("-bool b "+flags), nil)
		wantText(t, err, want)
	}
}

func TestAGainIsClaimedOnlyFromTheComparison(t *testing.T) {
	for _, c := range []struct {
		other float64
		want  []string
	}{
		{80, []string{"value:   80 (typical", "point:   b=true", "default: 100 (typical", "better than the default by 20.0% (95% interval ", "3 pairs"}},
		{100, []string{"point:   b=false", "default: it stands, against b=true", "No gain over the default was shown in 3 pairs"}},
	} {
		s := newStage(t)
		tune := s.tune("-bool b -default b=false -noisy -budget 12", "{b}")
		s.next().finish("150") // a cold start
		for range 11 {
			p := s.next()
			p.finish(fmt.Sprint(map[string]float64{"false": 100, "true": c.other}[p.Args[0]]))
		}
		tune.wantExit(0)
		wantText(t, &tune.stdout, c.want...)
	}
}

func TestABacklogDoesNotWaitForItsReader(t *testing.T) {
	for _, live := range []bool{false, true} {
		release, lines := make(chan struct{}), 0
		w := &lineWriter{each: func(string) { <-release; lines++ }}
		b := newBacklog(w, live)
		for range 5000 {
			fmt.Fprintln(b, strings.Repeat("loss=1 ", 150))
		}
		close(release)
		b.finish()
		wantEqual(t, "lines", lines, 5000)
	}
}
