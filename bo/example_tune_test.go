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

func ExampleSpaceOf() {
	type Pool struct {
		Size int           `bo:"1:64"`
		Idle time.Duration `bo:"1s:1h:log"`
	}
	space, _ := bo.SpaceOf(Pool{8, time.Minute})
	o, _ := bo.New(space, bo.Options{})
	t, _ := o.Ask(context.Background()) // today's values come first
	var pool Pool
	err := t.Point.Decode(&pool)
	fmt.Println(t.Point, pool, err)
	// Output: Size=8 Idle=1m0s {8 1m0s} <nil>
}
