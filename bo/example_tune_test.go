package bo_test

import (
	"context"
	"fmt"
	"time"

	"github.com/bopro-go/bopro/bo"
)

func ExampleTune() {
	type Config struct {
		Codec   string        `bo:"zstd,lz4"`
		Timeout time.Duration `bo:"100ms:1s:100ms"`
		Addr    string
	}
	cost := func(_ context.Context, c Config) (float64, error) { // your expensive work
		return float64(len(c.Codec)) + (c.Timeout - 300*time.Millisecond).Abs().Seconds(), nil
	}
	best, err := bo.Tune(context.Background(), Config{"zstd", time.Second, ":80"}, cost, bo.Options{Budget: 15})
	fmt.Println(best, err)
	// Output: {lz4 300ms :80} <nil>
}
