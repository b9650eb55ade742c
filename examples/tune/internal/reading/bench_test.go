package reading

import "testing"

func BenchmarkAdd(b *testing.B) {
	g := NewLog([]string{"loss"}, nil)
	for b.Loop() {
		g.Add("step 1234 loss: 0.5")
	}
}
