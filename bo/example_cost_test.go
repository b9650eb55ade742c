package bo_test

import (
	"context"
	"fmt"
	"time"

	"github.com/bopro-go/bopro/bo"
)

func ExampleCensored() {
	o, _ := bo.New(bo.Space{bo.Int("threads", 1, 32)}, bo.Options{Allowance: 200})
	for spent := 0.0; spent < 200; {
		t, err := o.Ask(context.Background())
		if err != nil {
			break
		}
		n := t.Point.Float("threads")
		seconds, cutoff := 64/n+n, o.Cutoff() // a job that is ended at the cutoff
		if seconds > cutoff {
			seconds = cutoff
			o.Fail(t.ID, bo.Censored(cutoff))
		} else {
			o.Tell(t.ID, seconds)
		}
		o.Charge(t.ID, seconds)
		spent += seconds
	}
	best, _ := o.Best()
	fmt.Println(best.Value < 16.5)
	// Output: true
}

func ExampleTimed() {
	space := bo.Space{bo.Choice("plan", "index", "scan").Default("index")}
	query := func(ctx context.Context, p bo.Point) error {
		if p.Choice("plan") == "scan" { // it would take for ever, but ctx ends at the cutoff
			<-ctx.Done()
			return ctx.Err()
		}
		time.Sleep(time.Millisecond)
		return nil
	}
	o, _ := bo.New(space, bo.Options{Allowance: 3600}) // seconds
	best, err := o.Run(context.Background(), bo.Timed(query))
	fmt.Println(best.Point, err, o.Trials()[1].Censored)
	// Output: plan=index <nil> true
}
