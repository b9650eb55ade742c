package report_test

import (
	"context"
	"fmt"
	"log"
	"regexp"
	"strings"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/report"
)

func Example() {
	ctx := context.Background()
	o, err := bo.New(bo.Space{bo.Float("x", -2, 2), bo.Int("n", 1, 8)}, bo.Options{Budget: 20})
	if err != nil {
		log.Fatal(err)
	}
	defer o.Close()
	_, err = o.Run(ctx, bo.Objective(func(_ context.Context, p bo.Point) (float64, error) {
		return p.Float("x")*p.Float("x") + float64(p.Int("n")), nil
	}))
	if err != nil {
		log.Fatal(err)
	}

	var page strings.Builder // or a file, or an http.ResponseWriter
	if err := report.Write(ctx, &page, o, report.Options{Title: "A bowl on a slope"}); err != nil {
		log.Fatal(err)
	}
	for _, heading := range regexp.MustCompile(`<h[12].*?>(.*)</h`).FindAllStringSubmatch(page.String(), -1) {
		fmt.Println(heading[1])
	}
	// Output:
	// A bowl on a slope
	// Best trial
	// What to make of it
	// Progress
	// Parameters
	// Importance
	// Effects
	// Trials
}
