package files_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/files"
)

func ExampleWriteSheet() {
	space := bo.Space{bo.Choice("catalyst", "Pd", "Ni").Default("Pd")}
	o, _ := bo.New(space, bo.Options{Maximize: true, Labels: &bo.Labels{Goal: "yield"}})
	trials, _ := o.AskBatch(context.Background(), 2)
	files.WriteSheet(os.Stdout, o, trials)
	// Output:
	// id,catalyst,yield
	// 0,Pd,
	// 1,Ni,
}

func ExampleRelated() {
	dir, _ := os.MkdirTemp("", "related")
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "last-release.csv")
	os.WriteFile(path, []byte("threads,value\n2,9.1\n8,3.5\n32,6.0\n"), 0o666)

	space, opts := bo.Space{bo.Int("threads", 1, 64)}, bo.Options{Budget: 20}
	last, err := files.Related(path, space, opts)
	opts.Related = [][]bo.Trial{last}
	points, _ := files.Pool(path, space) // the same file as the only points to try
	fmt.Println(len(last), err, points)
	// Output: 3 <nil> [threads=2 threads=8 threads=32]
}
