package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/report"
)

// trade prints the pipelines that no other beats in both speed and size. If page
// names a file, it writes a report there.
func trade(ctx context.Context, w io.Writer, data []byte, budget int, page string) error {
	if len(data) == 0 {
		return errEmpty
	}
	o, err := bo.New(pipelines(), bo.Options{
		Budget: budget,
		Goals:  []bo.Goal{{Name: "speed", Maximize: true}, {Name: "size"}},
	})
	if err != nil {
		return err
	}
	defer o.Close()
	compromise, err := o.Run(ctx, bo.Objectives(func(_ context.Context, p bo.Point) (values, constraints []float64, err error) {
		speed, size, err := measure(p, data)
		return []float64{speed, size}, nil, err
	}))
	if err != nil {
		return err
	}
	for _, t := range o.Front() {
		fmt.Fprintf(w, "%6.1f MB/s, %.0f bytes, at %v", t.Values[0], t.Values[1], t.Point)
		if t.ID == compromise.ID {
			fmt.Fprint(w, " (the best compromise)")
		}
		fmt.Fprintln(w)
	}
	if page == "" {
		return nil
	}
	var html bytes.Buffer
	if err := report.Write(ctx, &html, o, report.Options{Title: "Speed in MB/s against size in bytes"}); err != nil {
		return err
	}
	return os.WriteFile(page, html.Bytes(), 0o644)
}
