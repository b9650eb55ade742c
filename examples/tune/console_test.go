package main

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/bopro-go/bopro/bo"
)

// screen returns what a terminal would show.
func screen(output string) string {
	var rows []string
	for line := range strings.SplitSeq(output, "\n") {
		var row []rune
		for part := range strings.SplitSeq(line, "\r") {
			over := []rune(part)
			row = append(over, row[min(len(over), len(row)):]...)
		}
		rows = append(rows, strings.TrimRight(string(row), " "))
	}
	return strings.Join(rows, "\n")
}

func TestTheLiveLineStaysBelowMessagesAndFits(t *testing.T) {
	var out strings.Builder
	c := &console{out: &out, live: true, width: func() int { return 13 }}
	c.draw("größe is longer than the terminal")
	wantEqual(t, "screen", screen(out.String()), "größe is l")
	fmt.Fprintln(c, "oh")
	wantEqual(t, "screen", screen(out.String()), "oh\ngröße is l")
	out.WriteString("^C")
	c.draw("short")
	wantEqual(t, "screen", screen(out.String()), "oh\nshort")
	c.show(func() string { return "live" })()
	wantText(t, &out, "live")
	wantEqual(t, "screen", screen(out.String()), "oh\n")
}

func TestTheNullDeviceIsNoTerminal(t *testing.T) {
	f, err := os.Open(os.DevNull)
	check(t, err)
	defer f.Close()
	wantEqual(t, "live", newConsole(f).live, false)
}

func TestTheLiveLinesWords(t *testing.T) {
	c, err := parseFlags(strings.Fields("-float x=0:1 -goal loss -budget 41 -workers 4 {x}"), nil)
	check(t, err)
	o, err := bo.New(c.space, c.options)
	check(t, err)
	wantText(t, newMeter(c, o).line(false), "0/41 trials | 0 running | ", " so far | no best yet")

	p, err := c.space.Point(map[string]any{"x": 0.5})
	check(t, err)
	check(t, o.Add(p, 0.123456789))
	m := newMeter(c, o)
	c.evaluator.running.Store(4)
	m.count()
	wantText(t, m.line(false), "2/41 trials | 4 running | ", " left | best 0.123457 loss")
	wantText(t, m.line(true), "stopping")

	// Four workers take a minute for each trial.
	for finished, want := range map[int]string{1: "9m25s", 4: "8m40s", 36: "40s"} {
		m.finished, m.latest = finished, m.began.Add(time.Duration(finished+3)/4*time.Minute)
		wantEqual(t, "time left, 20s later", clock(m.left(m.latest.Add(20*time.Second))), want)
	}
	wantEqual(t, "hours", clock(130*time.Minute), "2h10m")
}

func TestASmallSpaceEndsBeforeItsBudget(t *testing.T) {
	for flags, want := range map[string]string{
		"-int n=0:9 -bool b":                 "0/20 trials",
		"-float n=0.1:0.7:0.2 -choice b=x,y": "0/8 trials",
		"-levels n=1,2,4 -bool b -budget 0":  "0/6 trials",
		"-int n=0:9 -bool b -noisy":          "0/100 trials",
		"-float n=0:1 -bool b -budget 0":     "0 trials",
	} {
		c, err := parseFlags(strings.Fields(flags+" {n} {b}"), nil)
		check(t, err)
		o, err := c.scratchStudy()
		check(t, err)
		got, _, _ := strings.Cut(newMeter(c, o).line(false), " |")
		wantEqual(t, flags, got, want)
	}
}
