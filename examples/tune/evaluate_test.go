package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func TestParseResult(t *testing.T) {
	for _, test := range []struct {
		line        string
		constraints int
		want        string
	}{
		{"-1.5e3", 0, "{-1500 []}"},
		{"1\t-2  3", 2, "{1 [-2 3]}"},
		{"", 0, "printed no result"},
		{"1 2", 0, "want one number"},
		{"1", 1, "want 2 numbers"},
		{"1,5", 0, "`1,5` is not a finite number"},
		{"1 nan", 1, "`nan` is not a finite number"},
	} {
		outcome, err := parseResult(test.line, test.constraints)
		wantText(t, fmt.Sprint(outcome, err), test.want)
	}
}

func TestLinesAreJoinedAcrossWritesAndCut(t *testing.T) {
	var got []string
	w := &lineWriter{each: func(line string) { got = append(got, line) }}
	long := strings.Repeat("x", maxLine)
	for _, part := range []string{"1.", "5\r\n \n", long, "more\r", " end"} {
		fmt.Fprint(w, part)
	}
	w.flush()
	if want := []string{"1.5", long, "end"}; !slices.Equal(got, want) {
		t.Errorf("got %.20q, want %.20q", got, want)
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
