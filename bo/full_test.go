//go:build linux || darwin

package bo_test

import (
	"errors"
	"io"
	"os"
	"syscall"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

// A limit on file size stands for a full disk. It binds a whole process, so a child does the work.
func TestFullDisk(t *testing.T) {
	journal := os.Getenv(childJournal)
	if journal == "" {
		child, out := startChild(t, tempJournal(t, ""))
		said, err := io.ReadAll(out)
		if err := errors.Join(err, child.Wait()); err != nil {
			t.Fatalf("%v\n%s", err, said)
		}
		return
	}
	opts := bo.Options{Journal: journal, Budget: 4}
	o := newStudy(t, unitLine(), opts)
	askMany(t, o, 2)
	before, trials := readText(t, journal), describe(o.Trials()...)

	var roomy syscall.Rlimit
	check(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &roomy))
	check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: uint64(len(before) + 20), Max: roomy.Max}))
	_, askErr := o.Ask(t.Context())
	_, runErr := o.Run(t.Context(), infallible(func(bo.Point) float64 { return 4.25 }))
	errs := []error{askErr, runErr, o.Tell(0, 1), o.Abandon(1), o.Progress(0, 1, 1), o.Enqueue(atX(t, 0)),
		o.AddAll(randomResults(t, unitLine(), 3))}
	check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &roomy))

	for _, err := range errs {
		if !errors.Is(err, syscall.EFBIG) {
			t.Errorf("error = %v, want the system's", err)
		}
	}
	wantError(t, runErr, "trial 0", "4.25")
	wantEqual(t, "journal", readText(t, journal), before)
	wantEqual(t, "trials", describe(o.Trials()...), trials)

	check(t, o.Tell(1, 1))
	_, err := o.Run(t.Context(), infallible(sumOf))
	check(t, errors.Join(err, o.Close()))
	wantEqual(t, "done", countState(newStudy(t, unitLine(), opts), bo.Done), 4)
}
