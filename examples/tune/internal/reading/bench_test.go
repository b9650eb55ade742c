package reading

import (
	"strings"
	"testing"
)

func BenchmarkAdd(b *testing.B) {
	for _, c := range []struct{ title, name, line string }{
		{"assignment", "loss", "step 1234 loss: 0.5"},
		{"phrase", "loss", "epoch 3 loss 0.52 acc 91.2%"},
		{"unit", "ms", "request 1234 took 1.2 s"},
		{"json", "loss", `{"step": 1234, "loss": 0.5, "val": {"acc": 0.9}}`},
		{"long line", "s", strings.Repeat("the steps pass, s=3 ", 50_000)},
		{"other name", "loss", "request 1234 took 1.2 s"},
		{"no number", "ms", "waiting for the server to come up"},
	} {
		b.Run(c.title, func(b *testing.B) {
			g := NewLog([]string{c.name}, nil)
			for b.Loop() {
				g.Add(c.line)
			}
		})
	}
}
