package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/examples/tune/internal/reading"
)

func TestParseLastLine(t *testing.T) {
	for _, test := range []struct {
		line        string
		constraints int
		want        string
	}{
		{"-1.5e3", 0, "-1500 [] <nil>"},
		{"57.0 ms", 0, "57 ms [] <nil>"},
		{"1\t-2  3", 2, "1 [-2 3] <nil>"},
		{"", 0, "printed no result"},
		{"1 2", 0, "want one number"},
		{"1", 1, "want 2 numbers"},
		{"1,5", 0, "`1,5`; want one number"},
		{"1 nan", 1, "`nan`: it is not a finite number"},
	} {
		r, constraints, err := parseLastLine(test.line, test.constraints)
		wantText(t, fmt.Sprintln(r.Quantity, constraints, err), test.want)
	}
}

func TestLinesAreJoinedAcrossWrites(t *testing.T) {
	var got []string
	w := &lineWriter{each: func(line string) { got = append(got, line) }}
	for _, part := range []string{"1.", "5\r\n \n", "more\r", " end"} {
		fmt.Fprint(w, part)
	}
	w.flush()
	if want := []string{"1.5", "more", "end"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAnEndlessLineLosesNoReading(t *testing.T) {
	for _, cut := range []int{-2, 3, 8, overlap + 3} {
		log := reading.NewLog([]string{"first", "loss"}, nil)
		w := &lineWriter{each: func(line string) { log.Add(line) }}
		fmt.Fprint(w, "first=1 ", strings.Repeat("#", maxLine-cut-8), " loss=0.125 val_loss=9 ", strings.Repeat("#", maxLine))
		w.flush()
		first, _ := log.Last("first")
		loss, _ := log.Last("loss")
		wantEqual(t, "readings", fmt.Sprint(first.Value, loss.Value), "1 0.125")
		wantEqual(t, "bounded memory", cap(w.partial) < 2*maxLine, true)
	}
}

func TestAProgramThatCannotStartBlamesThePointOnlyIfThatNamesIt(t *testing.T) {
	newStage(t)
	c, err := parseFlags([]string{"-choice", "c=no-such-program", "{c}"}, nil)
	check(t, err)
	p, err := c.space.Point(map[string]any{"c": "no-such-program"})
	check(t, err)
	for _, fixed := range []bool{false, true} {
		c.evaluator.command.fixedProgram = fixed
		_, err := c.evaluator.Evaluate(t.Context(), p)
		wantText(t, err, "no-such-program")
		wantEqual(t, "lost", errors.Is(err, bo.ErrLost), fixed)
	}
}
