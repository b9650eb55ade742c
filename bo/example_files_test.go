package bo_test

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/bopro-go/bopro/bo"
)

func ExampleLabels() {
	memory := bo.Limit{Name: "memory", Bound: 512}
	space := bo.Space{bo.Int("cache", 1, 9).Default(4)}
	o, _ := bo.New(space, bo.Options{Labels: &bo.Labels{Goal: "latency", Limits: []bo.Limit{memory}}})
	t, _ := o.Ask(context.Background())
	o.Tell(t.ID, 12.5, memory.Constraint(480))
	o.WriteCSV(os.Stdout)
	// Output:
	// id,state,latency,cache,memory,error
	// 0,done,12.5,4,480,
}

func ExampleOptimizer_MergeCSV() {
	o, _ := bo.New(bo.Space{bo.Float("rate", 0, 1)}, bo.Options{})
	file := "number,value,params_rate,state\n0,0.7,0.1,COMPLETE\n" // as Optuna saves it
	fmt.Println(o.MergeCSV(strings.NewReader(file)))
	fmt.Println(o.MergeCSV(strings.NewReader(file + "1,0.4,0.3,COMPLETE\n")))
	// Output:
	// 1 0 <nil>
	// 1 1 <nil>
}
