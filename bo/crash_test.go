package bo_test

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/bopro-go/bopro/bo"
)

// childJournal is the environment variable that makes a test play the child, on the named journal.
const childJournal = "BOPRO_TEST_JOURNAL"

// startChild runs the current test in another process, and returns that and its output.
func startChild(t *testing.T, journal string) (*exec.Cmd, *bufio.Reader) {
	t.Helper()
	self, err := os.Executable()
	if runtime.GOARCH == "wasm" || err != nil {
		t.Skipf("cannot start a process here: %v", err)
	}
	child := exec.CommandContext(t.Context(), self, "-test.run=^"+t.Name()+"$")
	child.Env, child.Stderr = append(os.Environ(), childJournal+"="+journal), os.Stderr
	out, err := child.StdoutPipe()
	check(t, err)
	err = child.Start()
	if err != nil && strings.Contains(err.Error(), "exec format error") {
		t.Skip("an emulated test cannot start itself")
	}
	check(t, err)
	return child, bufio.NewReader(out)
}

const importSize = 5

// workUntilKilled adds results in every way, and prints each once it has been acknowledged.
func workUntilKilled(t *testing.T, journal string) {
	o := newStudy(t, unitLine(), bo.Options{Journal: journal})
	for _, trial := range o.Trials() {
		if trial.State == bo.Pending {
			check(t, o.Tell(trial.ID, sumOf(trial.Point)))
		}
	}
	for {
		for _, trial := range askMany(t, o, 2) {
			check(t, o.Tell(trial.ID, sumOf(trial.Point)))
			fmt.Println(trial.ID, sumOf(trial.Point))
		}
		first, trials := len(o.Trials()), make([]bo.Trial, importSize)
		for i := range trials {
			x := float64(2 + first + i) // outside the bounds, which marks it as imported
			trials[i] = bo.Trial{Point: atX(t, x), Outcome: bo.Outcome{Value: x}}
		}
		check(t, o.AddAll(trials))
		for i, trial := range trials {
			fmt.Println(first+i, trial.Value)
		}
	}
}

func TestKilledProcessLosesNothing(t *testing.T) {
	if journal := os.Getenv(childJournal); journal != "" {
		workUntilKilled(t, journal)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	var opts bo.Options
	var acknowledged map[int]float64
	for kill := range scaled(50, 3) {
		if kill%10 == 0 { // a short history keeps the child writing rather than modelling
			opts.Journal, acknowledged = tempJournal(t, ""), map[int]float64{}
		}
		child, out := startChild(t, opts.Journal)
		var printed string
		if kill%5 != 4 { // otherwise the kill comes while the child starts or resumes
			line, err := out.ReadString('\n')
			check(t, err)
			printed = line
			_, err = bo.New(unitLine(), opts)
			wantError(t, err, "in use")
		}
		time.Sleep(time.Duration(rng.IntN(5000)) * time.Microsecond)
		check(t, child.Process.Kill())
		rest, err := io.ReadAll(out)
		check(t, err)
		wantError(t, child.Wait())

		for line := range strings.Lines(printed + string(rest)) {
			var id int
			var value float64
			if _, err := fmt.Sscanln(line, &id, &value); err != nil {
				t.Fatalf("the child said %q", printed+string(rest))
			}
			if _, ok := acknowledged[id]; ok {
				t.Fatalf("trial %d was acknowledged twice", id)
			}
			acknowledged[id] = value
		}
		o := newStudy(t, unitLine(), opts)
		wantIntact(t, o.Trials(), acknowledged)
		check(t, o.Close())
	}
}

func wantIntact(t *testing.T, trials []bo.Trial, acknowledged map[int]float64) {
	t.Helper()
	for id, value := range acknowledged {
		if id >= len(trials) || trials[id].State != bo.Done || trials[id].Value != value {
			t.Fatalf("the result %v of trial %d is lost", value, id)
		}
	}
	wantDistinct(t, trials)
	imported := 0
	for _, trial := range trials {
		if trial.Point.Float("x") > 1 {
			imported++
		}
	}
	wantEqual(t, "results of a partial import", imported%importSize, 0)
}

// workOnEventsUntilKilled queues, reports, stops and retracts, and prints each change once it has been
// acknowledged. A queued point's coordinate is its serial number, in millionths.
func workOnEventsUntilKilled(t *testing.T, opts bo.Options) {
	o := newStudy(t, unitLine(), opts)
	tell := func(id int, v float64) error { return o.Tell(id, v) }
	if opts.Goals != nil {
		tell = func(id int, v float64) error { return o.TellValues(id, []float64{v, -v}) }
	}
	for serial := 0; ; serial += 2 {
		for _, n := range []int{serial, serial + 1} {
			check(t, o.Enqueue(atX(t, float64(n)/1e6)))
			fmt.Println("queued", n)
		}
		for _, trial := range askMany(t, o, 2) {
			if opts.Goals == nil && trial.ID%2 == 0 {
				check(t, o.Progress(trial.ID, 7, 1))
				fmt.Println("progress", trial.ID)
				check(t, o.Fail(trial.ID, bo.ErrStopped))
				fmt.Println("stopped", trial.ID)
				continue
			}
			check(t, tell(trial.ID, 1))
			check(t, o.Retract(trial.ID))
			fmt.Println("retracted", trial.ID)
			check(t, tell(trial.ID, 2))
			fmt.Println("corrected", trial.ID)
		}
	}
}

func TestKilledProcessKeepsEveryKindOfEvent(t *testing.T) {
	options := func(journal string) bo.Options {
		if strings.HasSuffix(journal, "goals") {
			return bo.Options{Journal: journal, Goals: twoGoals()}
		}
		return bo.Options{Journal: journal}
	}
	if journal := os.Getenv(childJournal); journal != "" {
		workOnEventsUntilKilled(t, options(journal))
	}
	rng := rand.New(rand.NewPCG(3, 4))
	for kill := range scaled(24, 2) {
		opts := options(tempJournal(t, "") + []string{"", "goals"}[kill%2])
		child, out := startChild(t, opts.Journal)
		var printed string
		for range 1 + rng.IntN(30) {
			line, err := out.ReadString('\n')
			check(t, err)
			printed += line
		}
		readStudy(t, opts.Journal) // while it is being written
		check(t, child.Process.Kill())
		rest, err := io.ReadAll(out)
		check(t, err)
		wantError(t, child.Wait())
		wantEvents(t, newStudy(t, unitLine(), opts), printed+string(rest))
	}
}

func wantEvents(t *testing.T, o *bo.Optimizer, printed string) {
	t.Helper()
	for line := range strings.Lines(printed) {
		var event string
		var id int
		if _, err := fmt.Sscanln(line, &event, &id); err != nil {
			t.Fatalf("the child said %q", printed)
		}
		if id == len(o.Trials()) && event == "queued" {
			askOne(t, o)
		}
		trial := o.Trials()[id]
		kept := map[string]bool{
			"queued":    trial.Point.Float("x") == float64(id)/1e6, // so none is lost or doubled
			"progress":  fmt.Sprint(o.Trials()[id].Curve) == "[{7 1}]",
			"stopped":   trial.State == bo.Stopped,
			"retracted": trial.State == bo.Abandoned || trial.Value == 2,
			"corrected": trial.Value == 2 && (o.Options().Goals == nil || trial.Values[1] == -2),
		}
		if !kept[event] {
			t.Fatalf("%q was acknowledged, but the trial is %s", line, describe(trial))
		}
	}
}
