package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func TestFill(t *testing.T) {
	space := bo.Space{bo.Choice("model", "tree", "net"), bo.Float("rate", 0, 1).When("model", "net"), bo.Bool("cache")}
	var e evaluator
	err := e.bind([]string{"./{model}", "{rate?--rate}", "{rate}", "{cache?-c}", "c={cache}", `{"a":{other}}`}, space)
	check(t, err)
	for want, values := range map[string]map[string]any{
		`./tree c=false '{"a":{other}}'`:                  {"model": "tree", "cache": false},
		`./net --rate 0 -c c=true '{"a":{other}}'`:        {"model": "net", "rate": 0, "cache": true},
		`./net --rate 1000000 c=false '{"a":{other}}'`:    {"model": "net", "rate": 1e6, "cache": false},
		`./net --rate 1.5e-09 c=false '{"a":{other}}'`:    {"model": "net", "rate": 1.5e-9, "cache": false},
		`./net --rate 0.12345678 c=false '{"a":{other}}'`: {"model": "net", "rate": 0.12345678, "cache": false},
	} {
		p, err := space.Point(values)
		check(t, err)
		wantEqual(t, "command", e.command.fill(p).String(), want)
	}
}

func TestQuote(t *testing.T) {
	wantEqual(t, "command", call{args: []string{"a=b", "c=d", "", "it's", "$x"}}.String(), `'a=b' c=d '' 'it'\''s' '$x'`)
}

func TestVariablesAreSetOrLeftOut(t *testing.T) {
	t.Setenv("FAST", "inherited")
	c, err := parseFlags([]string{"-choice", "c=a b", "-bool", "fast", "-env", "MODE=x={c}", "-env", "FAST={fast?1}", "{c}"}, nil)
	check(t, err)
	for fast, want := range map[bool]string{true: `MODE='x=a b' FAST=1 'a b'`, false: `unset FAST; MODE='x=a b' 'a b'`} {
		p, err := c.space.Point(map[string]any{"c": "a b", "fast": fast})
		check(t, err)
		call := c.evaluator.command.fill(p)
		wantEqual(t, "command", call.String(), want)
		wantEqual(t, "MODE is set", slices.Contains(call.environ(), "MODE=x=a b"), true)
		wantEqual(t, "FAST is set", slices.ContainsFunc(call.environ(), func(e string) bool { return strings.HasPrefix(e, "FAST=") }), fast)
	}
}

func TestABatchFileGetsOnlyPlainValues(t *testing.T) {
	for _, option := range []string{"a&b", "%PATH%", `a"b`, "a|b", "a>b", "!a!", "a^", "a,b", "a\nb"} {
		space := bo.Space{bo.Choice("c", "plain text", option), bo.Choice("program", "run.exe", "RUN.Bat", "run.cmd. ")}
		err := (&evaluator{command: template{windows: true}}).bind([]string{"run.bat", "{program}", "-c={c}"}, space)
		wantText(t, err, "batch file", fmt.Sprintf("%q", option))

		for _, windows := range []bool{false, true} {
			e := evaluator{command: template{windows: windows}}
			check(t, e.bind([]string{"{program}", "{c}"}, space))
			for _, program := range space[1].Info().Options {
				for _, c := range space[0].Info().Options {
					p, err := space.Point(map[string]any{"c": c, "program": program})
					check(t, err)
					wantEqual(t, "refusing "+p.String(), e.command.checkBatch(program, p) != nil, windows && c == option && program != "run.exe")
				}
			}
		}
	}
}
