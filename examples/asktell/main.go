// Asktell drives a study from its own workers, as a program with its own job
// system would, and keeps it in a journal. Stop it at any moment, even by force,
// and run it again: it finishes the trials that were under way and carries on.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/signal"
	"time"

	"github.com/bopro-go/bopro/bo"
)

const workers = 4

var space = bo.Space{
	bo.Float("rate", 1e-5, 1).Log(),
	bo.Choice("model", "linear", "tree"),
	bo.Int("depth", 1, 12).When("model", "tree"),
}

// train stands for a slow job, which fails for some settings.
func train(ctx context.Context, p bo.Point) (float64, error) {
	select {
	case <-time.After(200 * time.Millisecond):
	case <-ctx.Done():
		return 0, ctx.Err()
	}
	if p.Float("rate") > 0.3 {
		return 0, errors.New("diverged")
	}
	loss := math.Pow(math.Log10(p.Float("rate"))+2, 2)
	if !p.Has("depth") {
		return loss + 1, nil
	}
	return loss + math.Abs(p.Float("depth")-7)/4, nil
}

// study evaluates trials until budget of them have finished, in this run and
// earlier ones, or until ctx ends.
func study(ctx context.Context, o *bo.Optimizer, budget int, evaluate bo.Objective) error {
	var unfinished []bo.Trial
	for _, t := range o.Trials() {
		switch t.State {
		case bo.Pending:
			unfinished = append(unfinished, t)
		case bo.Done, bo.Failed:
			budget--
		}
	}

	work := func(t bo.Trial) error {
		value, err := evaluate(ctx, t.Point)
		switch {
		case err == nil:
			return o.Tell(t.ID, value)
		case ctx.Err() != nil:
			return ctx.Err() // the trial stays pending, for the next run
		}
		return o.Fail(t.ID, err)
	}

	var err error
	done, busy := make(chan error), 0
	for ; budget > 0 && err == nil; budget-- {
		var t bo.Trial
		if len(unfinished) > 0 {
			t, unfinished = unfinished[0], unfinished[1:]
		} else if t, err = o.Ask(ctx); err != nil {
			break
		}
		go func() { done <- work(t) }()
		if busy++; busy == workers { // wait before asking, so that Ask knows the most
			err = <-done
			busy--
		}
	}
	for range busy {
		err = errors.Join(err, <-done)
	}
	return err
}

func main() {
	journal := flag.String("journal", "asktell.jsonl", "the `file` that records the study")
	budget := flag.Int("budget", 60, "evaluations in the whole study")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()

	o, err := bo.New(space, bo.Options{
		Budget:  *budget,
		Journal: *journal,
		OnTrial: func(t bo.Trial) {
			if t.State == bo.Failed {
				fmt.Printf("trial %2d: %v at %v\n", t.ID, t.Err, t.Point)
			} else {
				fmt.Printf("trial %2d: %.6f at %v\n", t.ID, t.Value, t.Point)
			}
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	err = errors.Join(study(ctx, o, *budget, train), o.Close())
	if best, ok := o.Best(); ok {
		fmt.Printf("best: %.6f at %v\n", best.Value, best.Point)
	}
	if errors.Is(err, context.Canceled) {
		fmt.Println("interrupted: run again to resume from", *journal)
	} else if err != nil {
		log.Fatal(err)
	}
}
