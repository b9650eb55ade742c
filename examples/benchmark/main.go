package main

import (
	"context"
	"flag"
	"fmt"
	"math"
	"os"
	"runtime/pprof"
	"slices"
	"strings"
	"time"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/dataset"
	"github.com/bopro-go/bopro/internal/parallel"
	"github.com/bopro-go/bopro/internal/strategy"
)

func main() {
	names := flag.String("s", "everyday", "")
	only := flag.String("p", "", "")
	seeds := flag.Int("n", 10, "")
	first := flag.Int("f", 100, "")
	without := flag.Int("w", 0, "")
	variant := flag.String("v", "", "")
	verbose := flag.Bool("a", false, "")
	hint := flag.Bool("hint", true, "")
	prof := flag.String("prof", "", "")
	threads := flag.Int("t", 2, "")
	flag.Parse()
	if *prof != "" {
		f, _ := os.Create(*prof)
		pprof.StartCPUProfile(f)
		defer pprof.StopCPUProfile()
	}
	var plan bo.Strategy = strategy.Default{Without: strategy.Piece(*without)}
	if *variant != "" {
		plan, _ = bo.Variant(*variant)
	}
	if *names == "tune" {
		do := func(p problem, k int) {
			v, _ := run(context.Background(), p, plan, uint64(*first*8+k), (*first+k)%3 != 0)
			if math.IsNaN(p.peer) && p.budget == 150 && !p.shift {
				v = max(v, 0.002*map[string]float64{"pressure-vessel-4": 6059, "spring-3": 0.0126, "speed-reducer-7": 2994}[p.name])
			}
			fmt.Printf("%s/%d %f\n", strings.ReplaceAll(p.label(), " ", "_"), p.integers+p.choices, min(math.Log(max(v, 1e-6)), 12))
		}
		for k := range 3 {
			for _, p := range everyday[2:] {
				do(p, k)
			}
			do(suites["mixed"][1], k)
			do(suites["mixed"][1], k+3)
		}
		do(everyday[1], 0)
		do(suites["mixed"][0], 0)
		for _, p := range slices.Concat(suites["moved"], suites["discrete"], suites["paper"][:4]) {
			do(p, 0)
		}
		do(suites["paper"][4+*first%4], 0)
		do(suites["designs"][*first%3], 0)
		if *first%2 == 0 {
			do(suites["wide"][*first/2%2], 0)
		}
		return
	}
	for _, name := range strings.Split(*names, ",") {
		var means []float64
		t := time.Now()
		line := ""
		for _, p := range suites[name] {
			if !slices.ContainsFunc(strings.Split(*only, ","), func(s string) bool { return strings.Contains(p.label(), s) }) {
				continue
			}
			r := make([]float64, *seeds)
			parallel.Each(*threads, *seeds, func(i int) {
				v, err := run(context.Background(), p, plan, uint64(*first+i), *hint)
				if err != nil {
					panic(err)
				}
				r[i] = math.Log(max(v, 1e-6))
			})
			m, _ := dataset.Moments(r)
			means = append(means, m)
			line += fmt.Sprintf(" %s%s %.2f", p.name[:4], p.name[strings.LastIndex(p.name, "-")+1:], m)
			if *verbose {
				fmt.Printf("%s %.1f\n", p.label(), r)
			}
		}
		if len(means) > 0 {
			m, _ := dataset.Moments(means)
			fmt.Printf("%s %.2f (%.0fs):%s\n", name, m, time.Since(t).Seconds(), line)
		}
	}
}
