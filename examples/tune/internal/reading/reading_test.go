package reading

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

const bench = "BenchmarkTree-8   \t     100\t  11537 ns/op\t 88.7 MB/s\t  4096 B/op\t       3 allocs/op"

func TestFind(t *testing.T) {
	for _, test := range []struct{ line, name, want string }{
		{"loss=1.5", "loss", "1.5"},
		{"loss: -1.5e-3, acc = .5.", "loss", "-1.5e-3"},
		{"loss: -1.5e-3, acc = .5.", "acc", ".5"},
		{"a=1,b=2;c=3", "b", "2"},
		{"loss=1 loss=2 loss=soon", "loss", "2"},
		{"loss=1 val_loss=2 val/loss=3 loss2=4 loss.max=5 --loss=6 éloss=7", "loss", "1"},
		{"epoch 3 loss: 0.5", "loss", "0.5"},
		{"epoch 3 loss: none", "loss", ""},
		{"epoch 3 loss 0.5", "loss", ""},
		{"epoch 3 loss 0.5, acc 0.9", "loss", ""},
		{"epoch 3 loss 0.5 acc 0.9", "loss", ""},
		{"step=3/100", "step", "3"},
		{"level=info", "level", ""},
		{"loss=NaN", "loss", "NaN"},
		{"Test accuracy: 93.5%", "Test accuracy", "93.5%"},
		{"\x1b[1;32mloss\x1b[0m: \x1b[1m2\x1b[0m", "loss", "2"},
		{"\x00\xff\x01loss=2", "loss", "2"},
		{bench, "ns/op", "11537"},
		{bench, "B/op", "4096"},
		{bench, "allocs/op", "3"},
		{bench, "op", ""},
		{bench, "ns", ""},
		{"it took 1.5 seconds.", "seconds", "1.5"},
		{"(12 ms, 3 tries)", "ms", "12"},
		{"1,234 rows", "rows", "1,234"},
		{"2nd place", "place", ""},
		{`{"note":"loss=9","loss":1e-2,"val":{"loss":3},"all":[{"loss":4}]}`, "loss", "1e-2"},
		{`{"loss":1,"val":{"loss":3}}`, "val.loss", "3"},
		{`{"ns\/op":"7"}`, "ns/op", "7"},
		{`{"loss":null}`, "loss", ""},
		{`{"step": 1, "loss": NaN}`, "loss", "NaN"},
		{`INFO {'loss': 0.25, 'epoch': 1.0}`, "loss", "0.25"},
	} {
		if got, ok := Parse(test.line).Find(test.name); string(got) != test.want || ok != (test.want != "") {
			t.Errorf("%s in %q: got %q, want %q", test.name, test.line, got, test.want)
		}
	}
}

func TestOnlyAWholeFiniteNumberIsTaken(t *testing.T) {
	for text, want := range map[string]string{
		"1.5": "1.5 ", "12ms": "12 ms", "93%": "93 %", "1e3µs": "1000 µs", "2.": "2 ",
		"1,234": "", "1,5": "", "1_000": "", "12:30": "", "1.2.3": "", "1m30s": "", "0x1f": "", "nan": "", "-Inf": "", "1e999": "",
	} {
		r, _ := Parse("x=" + text + " y=0").Find("x")
		got := ""
		if v, unit, err := r.Number(); err == nil {
			got = fmt.Sprint(v, " ", unit)
		} else if !strings.Contains(err.Error(), text) {
			t.Errorf("the error %q does not show %s", err, text)
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestLogKeepsTheLastReadingAndListsNames(t *testing.T) {
	g := NewLog([]string{"loss", "speed"})
	for _, line := range []string{"goos: linux", "12:30:01 loss=1", bench, "\xff\xfe q=1", `{"a":{"b":1},"c":"text"}`} {
		g.Add(line)
	}
	for range maxScanned / 4 {
		g.Add("filler")
	}
	if found := g.Add("2 loss"); len(found) != 1 || found["loss"] != "2" {
		t.Errorf("got %v, want a loss of 2", found)
	}
	g.Add("final=3")
	if r, _ := g.Last("loss"); r != "2" {
		t.Errorf("the last loss is %q, want 2", r)
	}
	if r, ok := g.Last("speed"); ok {
		t.Errorf("got a speed of %q, want none", r)
	}
	if want := []string{"loss", "ns/op", "MB/s", "B/op", "allocs/op", "a.b", "final"}; !slices.Equal(g.Names(), want) {
		t.Errorf("got the names %q, want %q", g.Names(), want)
	}
}

func FuzzEveryListedNameIsFound(f *testing.F) {
	for _, line := range []string{bench, "a=1 b: 2, 3 c.", `{"a":{"b":1}}`} {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, text string) {
		line := Parse(text)
		for _, name := range line.Names() {
			if _, ok := line.Find(name); !ok {
				t.Errorf("%q lists %q and has no reading of it", text, name)
			}
		}
	})
}
