package main

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/files"
)

func TestAFilledSheetFinishesItsTrials(t *testing.T) {
	s := newStage(t)
	const flags = "-float heat=0:100 -choice metal=Pd,Ni -goal yield:max -limit waste<=2 -journal lab.jsonl"
	rows := strings.Fields(s.alone(flags + " -suggest 3").stdout.String())
	wantEqual(t, "rows", len(rows), 4)
	wantEqual(t, "header", rows[0], "id,heat,metal,yield,waste")
	cells := strings.Split(rows[2], ",")
	planned, err := strconv.ParseFloat(cells[1], 64)
	check(t, err)
	actual := formatNumber(planned + (50-planned)/100)
	rows[1] = strings.TrimSuffix(rows[1], ",") + "90,3"
	rows[2] = strings.Join([]string{"1", actual, cells[2], "70", "1.5"}, ",")
	s.write("sheet.csv", strings.Join(rows, "\n"))

	next := s.alone(flags + " -import sheet.csv -suggest 1")
	wantEqual(t, "lines of the next sheet", strings.Count(next.stdout.String(), "\n"), 2)
	wantText(t, &next.stdout, "\n3,")
	wantText(t, &next.stderr, "value:   70 yield", "heat="+actual)
	again := s.alone(flags + " -import sheet.csv -csv out.csv")
	wantText(t, &again.stdout, "value:   70 yield")
	wantEqual(t, "results", s.results(), "done:90 done:70 pending: pending:")
}

func TestARunningStudyCanBeReported(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-float x=0:1 -goal loss -budget 2 -journal study.jsonl -report live.html", "{x}")
	s.next().finish("loss=1.25")
	running := s.next()
	wantText(t, s.read("live.html"), "1.25", "</html>")

	before := s.read("study.jsonl")
	reader := s.alone("-journal study.jsonl -report out.html -csv out.csv")
	wantText(t, &reader.stdout, "value:   1.25 loss")
	wantText(t, s.read("out.html"), "1.25", "</html>")
	wantEqual(t, "results", s.results(), "done:1.25 pending:")
	s.start([]string{"-journal", "study.jsonl", "-report", "study.jsonl"}).wantExit(exitFailure)
	wantEqual(t, "the journal", s.read("study.jsonl"), before)

	running.finish("loss=0.625")
	tune.wantExit(0)
	wantText(t, s.read("live.html"), "0.625")
}

func TestOnlyAPoolsPointsAreTried(t *testing.T) {
	s := newStage(t)
	s.write("pool.csv", "n,note\n17,\n4,\n80,against the rule\n")
	const flags = "-int n=1:99 -rule n<50 -suggest 9 -pool "
	for _, rest := range []string{"pool.csv -journal study.jsonl", "study.jsonl"} {
		sheet := s.alone(flags + rest).stdout.String()
		wantEqual(t, "lines", strings.Count(sheet, "\n"), 3)
		wantText(t, sheet, ",17,", ",4,")
	}
	for text, want := range map[string]string{"n\n": "-pool pool.csv", "n\n4\n100\n": "row 3"} {
		s.write("pool.csv", text)
		tune := s.start(strings.Fields(flags + "pool.csv"))
		tune.wantExit(exitFailure)
		wantText(t, &tune.stderr, want)
	}
}

func TestRelatedStudiesAreRestatedInThisOnesGoals(t *testing.T) {
	s := newStage(t)
	s.write("old.csv", "x,size,speed\n0.5,10,3\n2,20,4\n")
	s.alone("-float x=0:2 -goal size -goal speed:max -import old.csv -journal old.jsonl")
	t.Chdir(s.dir)
	for _, test := range []struct{ goals, path, want string }{
		{"-goal speed:max", "old.csv", "[3][4]"},
		{"-goal speed:max", "old.jsonl", "[3][4]"},
		{"-goal speed", "old.jsonl", "[-3][-4]"},
		{"-goal speed:max -goal size", "old.jsonl", "[3 10][4 20]"},
		{"-goal heat", "old.jsonl", `no goal "heat"; it has ["size" "speed"]`},
	} {
		c, err := parseFlags(strings.Fields("-float x=0:1 -suggest 1 -related "+test.path+" "+test.goals), nil)
		check(t, err)
		trials, err := files.Related(test.path, c.space, c.options)
		got := ""
		for _, trial := range trials {
			got += fmt.Sprint(valuesOf(trial))
		}
		wantText(t, fmt.Sprint(got, err), test.want)
		if err == nil {
			o, err := openStudy(c)
			check(t, err)
			wantEqual(t, "hints taken as results", tally(o)[bo.Done], 0)
		}
	}
}

func TestUnderNoiseTheSummaryGivesMedians(t *testing.T) {
	s := newStage(t)
	s.write("old.csv", "b,value\n"+strings.Repeat("false,19\nfalse,20\nfalse,24\ntrue,9\ntrue,10\ntrue,14\n", 3))
	tune := s.alone("-bool b -default b=false -noisy -import old.csv")
	wantText(t, &tune.stdout, "value:   10 (median of 9 runs)\npoint:   b=true\ndefault: 20 (median of 9 runs); the best is 50% better (unchecked)\n")
}
