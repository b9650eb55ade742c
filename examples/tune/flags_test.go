package main

import (
	"flag"
	"fmt"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

// Command lines here start with a placeholder, so that no program need exist.

func TestParameterFlags(t *testing.T) {
	c, err := parseFlags([]string{
		"-choice", `model=tree, net,"a,b",`, "-when", "rate:model=net", "-float", "rate=1e-5:1:log",
		"-float", "drop=-1:1:0.5", "-int", "depth=2:12:2", "-levels", "größe=4, 1,2", "-bool", "cache",
		"{model}", "{rate}{drop}{depth}{größe}{cache}",
	}, nil)
	check(t, err)
	want := bo.Space{
		bo.Choice("model", "tree", "net", "a,b", ""), bo.Float("rate", 1e-5, 1).Log().When("model", "net"),
		bo.Float("drop", -1, 1).Step(0.5), bo.Int("depth", 2, 12).Step(2), bo.Levels("größe", 1, 2, 4), bo.Bool("cache"),
	}
	if len(c.space) != len(want) {
		t.Fatalf("got %d parameters, want %d", len(c.space), len(want))
	}
	for i, p := range want {
		wantEqual(t, "parameter", fmt.Sprintf("%#v", c.space[i].Info()), fmt.Sprintf("%#v", p.Info()))
	}
}

func TestStudyFlags(t *testing.T) {
	c, err := parseFlags(strings.Fields("-bool b -patience 7 -target -0.5 -seed 9 {b} -seed 1"), nil)
	check(t, err)
	wantEqual(t, "budget", c.options.Budget, 100)
	wantEqual(t, "patience", c.options.Patience, 7)
	wantEqual(t, "target", *c.options.Target, -0.5)
	wantEqual(t, "seed", c.options.Seed, 9)
}

func TestBadFlagsNameTheirCause(t *testing.T) {
	for line, want := range map[string]string{
		"":                                   "nothing to tune",
		"-bool b":                            "no command",
		"-bool b -bool c {b} {C}":            "does not use the parameter c",
		"-bool b no-such-program {b}":        "no-such-program",
		"-bool b {b?prog}":                   "could be left out",
		"-bool b -bool b {b}":                `"b"`,
		"-bool b=true":                       "is not a name",
		"-float x":                           "want NAME=LOW:HIGH",
		"-float x=0:1,5":                     "`1,5` is not a finite number",
		"-float x=0:1 -cutoff -goal cpu":     "-goal wall",
		"-time 5":                            "a unit",
		"-float x=0:inf":                     "`inf` is not a finite number",
		"-float x=0:1:lg":                    "want log or a step",
		"-float x=1:0 {x}":                   "low 1 is above high 0",
		"-float x=0:1:log {x}":               "positive",
		"-int n=1:2.5":                       `"2.5" is not an integer`,
		"-int n=1:99999999999999999999":      "too large",
		"-levels n=1,two":                    "`two` is not a finite number",
		"-choice c":                          "a list with commas",
		`-choice c="a`:                       "not a row of CSV",
		"-bool b -when b":                    "want NAME:PARENT=A,B",
		"-bool b -when x:b=true":             `"x", which is not a parameter`,
		"-bool b -int n=1:2 -when n:b=maybe": "maybe",
		"-workers 0":                         "-workers must be at least 1",
		"-budget -1":                         "-budget must not be negative",
		"-patience -1":                       "-patience must not be negative",
		"-constraints -1":                    "-constraints must not be negative",
		"-timeout -1s":                       "-timeout must not be negative",
		"-timeout 5":                         "want a number and a unit",
		"-target NaN":                        "not a finite number",
		"-goal a:most":                       "NAME:max",
		"-goal a -goal a:max":                "a goal already",
		"-goal a=1":                          "not the name of a number",
		"-limit a<1":                         "'NAME<=X'",
		"-limit <=1":                         "not the name of a number",
		"-limit a>=1,5":                      "`1,5` is not a finite number",
		"-goal a -constraints 1":             "cannot go with -goal",
		"-step n":                            "needs a -goal",
		"-step n -goal cpu -goal b":          "not built-in",
		"-step n -goal wall":                 "not built-in",
		"-bool b -goal a -goal c -maximize":  "-maximize cannot go",
		"-bool b -goal a:min -maximize":      "-maximize cannot go",
		"-env A":                             "want NAME=TEMPLATE",
		"-env A=1 -env A=2":                  "set twice",
		"-bool b -default b":                 "want NAME=VALUE",
		"-bool b -default c=1":               `"c" is not a parameter`,
		"-bool b -default b=maybe":           "not true or false",
		"-bool b -default b=true -default b=true": "a default already",
		"-int n=1:2 -default n=1.5":               "1.5",
		"-int n=1:2 -rule m<2 {n}":                "m is not a parameter",
		"-bool b -suggest 2 {b}":                  "takes no command",
		"-suggest -1":                             "-suggest must not be negative",
		"-report out.html":                        "nothing to tune",
		"-journal j -suggest 1":                   "nothing to tune",
		"-bool b -journal j":                      "no command",
		"-maximise":                               "not defined: -maximise",
	} {
		_, err := parseFlags(strings.Fields(line), nil)
		wantText(t, err, want)
	}
}

func TestHelp(t *testing.T) {
	var help strings.Builder
	_, err := parseFlags([]string{"-help"}, &help)
	wantEqual(t, "error", err, flag.ErrHelp)
	wantText(t, &help, "Usage: tune", "-float NAME=LOW:HIGH", "-timeout duration")
}

func TestTheLibrarysErrorsNameFlags(t *testing.T) {
	for line, want := range map[string]string{
		"-int n=1:3 -default n=9":                                         "its -default",
		"-int n=1:3 -default n=3 -rule n<=2":                              "breaks a -rule",
		"-int n=1:3 -default n=3 -rule n*n<=4":                            "-rule",
		"-bool b -goal a -goal c -goal d -goal e -goal f -goal g -goal h": "-goal needs",
	} {
		_, err := parseFlags(strings.Fields(line), nil)
		wantText(t, inFlags(err), want)
		wantEqual(t, inFlags(err)+" mentions Options", strings.Contains(inFlags(err), "Options"), false)
	}
}

func TestMisleadingMeasuresGetAWarning(t *testing.T) {
	for _, test := range []struct{ flags, program, want string }{
		{"-goal wall -workers 5", "xz", "more workers (5) than cores (4)"},
		{"-goal a -limit wall<=1 -workers 5", "xz", "more workers"},
		{"-goal wall -workers 4 -noisy", "xz", ""},
		{"-goal cpu -workers 5 -noisy", "xz", ""},
		{"-goal wall -workers 5 -noisy", "/usr/bin/srun", ""},
		{"-goal cpu", "srun", "those of srun"},
		{"-goal wall", "xz", "add -noisy"},
		{"-prepare {b} -workers 2", "xz", "build in {dir}"},
		{"-prepare {dir}/make -workers 2", "xz", ""},
		{"-prepare {b}&&make", "xz", "plain text"},
	} {
		c, err := parseFlags(strings.Fields(test.flags+" -bool b {b}"), nil)
		check(t, err)
		c.evaluator.command.args[0] = test.program
		wantText(t, c.warnings(4), test.want)
		wantEqual(t, test.flags+" passes in silence", c.warnings(4) == nil, test.want == "")
	}
}
