package main

import (
	"testing"

	"github.com/bopro-go/bopro/bo"
)

func TestFill(t *testing.T) {
	space := bo.Space{bo.Choice("model", "tree", "net"), bo.Float("rate", 0, 1).When("model", "net"), bo.Bool("cache")}
	command, err := newTemplate([]string{"./{model}", "{rate?--rate}", "{rate}", "{cache?-c}", "c={cache}", `{"a":{other}}`}, space)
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
		wantEqual(t, "command", quote(command.fill(p)), want)
	}
}

func TestQuote(t *testing.T) {
	wantEqual(t, "command", quote([]string{"a=b", "c=d", "", "it's", "$x"}), `'a=b' c=d '' 'it'\''s' '$x'`)
}
