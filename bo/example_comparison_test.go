package bo_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/bopro-go/bopro/bo"
)

// A noisy study ends by reading its answer and today's values in turn, and only that shows a gain.
func ExampleTuneStudy() {
	type Config struct {
		Buffer int `bo:"1,4,16,64,256"`
	}
	noise := rand.New(rand.NewPCG(1, 1))
	timing := func(_ context.Context, c Config) (float64, error) {
		return (10 + 2*math.Abs(math.Log2(float64(c.Buffer)/64))) * (1 + 0.02*noise.NormFloat64()), nil
	}
	best, study, err := bo.TuneStudy(context.Background(), Config{Buffer: 4}, timing, bo.Options{Noisy: true, Budget: 30})
	if err != nil {
		log.Fatal(err)
	}
	if c, ok := study.Comparison(); ok && c.Low > 0 {
		fmt.Printf("a buffer of %d saves about %.0f of %.0f ms\n", best.Buffer, c.Gain, c.Default)
	}
	// Output: a buffer of 64 saves about 8 of 18 ms
}
