package testfunc_test

import (
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/bopro-go/bopro/testfunc"
)

func Example() {
	f, err := testfunc.ByName("branin-2")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f.Low, f.High)
	fmt.Printf("regret at (3, 3): %.4f\n", f.Eval([]float64{3, 3})-f.Minimum)
	// Output:
	// [-5 0] [10 15]
	// regret at (3, 3): 0.4706
}

func ExampleFunction_Shifted() {
	f, err := testfunc.ByName("rastrigin-10")
	if err != nil {
		log.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	f = f.Shifted(rng).Rotated(rng)
	fmt.Println("at the minimiser:", f.Eval(f.Minimizer))
	fmt.Println("the centre is worse:", f.Eval(make([]float64, f.Dim())) > 10)
	// Output:
	// at the minimiser: 0
	// the centre is worse: true
}
