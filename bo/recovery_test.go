package bo_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

const lineHeader = `{"journal":"bopro","version":1,"direction":"minimize","space":[{"name":"x","kind":"float"}]}` + "\n"

func doneLine(id int) string {
	return fmt.Sprintf(`{"id":%d,"state":"done","params":{"x":0.5},"value":%[1]d}`+"\n", id)
}

func TestResultsFromBeforeALimitAreUnmeasured(t *testing.T) {
	opts := goalNamed("a", bo.Limit{Name: "m", Bound: 1})
	opts.Journal = tempJournal(t, lineHeader+doneLine(0))
	o, log := warnedStudy(t, unitLine(), opts)
	wantWarning(t, log, "unmeasured")
	wantError(t, o.Tell(askOne(t, o).ID, 0), "m<=1")
	check(t, errors.Join(o.Add(atX(t, 0.1), -1), o.Tell(1, 5, 0)))
	wantEqual(t, "best", bestOf(t, o).ID, 1)
	wantEqual(t, "best for a reader", bestOf(t, readStudy(t, opts.Journal)).ID, 1)
}

func TestWhatFollowsZerosIsKeptBesideTheJournal(t *testing.T) {
	whole := lineHeader + doneLine(0)
	for _, zeros := range []int{512 - len(whole), 40, 17 << 20} {
		cut := strings.Repeat("\x00", zeros) + `1,"value":2}` + "\n" + doneLine(2)
		path := tempJournal(t, whole+cut)
		check(t, os.WriteFile(path+".cut1", nil, 0o600))
		wantEqual(t, "trials for a reader", len(readStudy(t, path).Trials()), 1)
		o, log := warnedStudy(t, unitLine(), bo.Options{Journal: path})
		wantWarning(t, log, "line=3", ".cut2")
		wantEqual(t, "trials", len(o.Trials()), 1)
		wantEqual(t, "the parts", readText(t, path) == whole && readText(t, path+".cut2") == cut, true)
	}
}

func TestReadOutlastsSyncsThatFail(t *testing.T) {
	path := tempJournal(t, lineHeader+doneLine(0))
	o := newStudy(t, unitLine(), bo.Options{Journal: path})
	watchDisk(o, func(int64) error { runtime.Gosched(); return errors.New("the disk is failing") })
	var stop atomic.Bool
	done := make(chan struct{})
	go func(p bo.Point) {
		defer close(done)
		for n := 0; !stop.Load(); n++ {
			_ = o.AddAll(slices.Repeat([]bo.Trial{{Point: p, Outcome: bo.Outcome{Value: float64(n)}}}, 1+n%3*400)) // each fails
		}
	}(atX(t, 0.25))
	for range 40 {
		if read, err := bo.Read(path); err != nil || len(read.Trials())%400 > 2 {
			t.Errorf("Read gives an error, or part of an import: %v", err)
			break
		}
	}
	stop.Store(true)
	<-done
}

func TestAJournalKeepsUnits(t *testing.T) {
	opts := goalNamed("time")
	opts.Journal, opts.Budget = tempJournal(t, ""), 2
	_, err := bo.Optimize(t.Context(), unitLine(), func(ctx context.Context, p bo.Point) (float64, error) {
		err := bo.SetUnit(ctx, "time", "ms")
		wantEqual(t, "a second unit is refused", bo.SetUnit(ctx, "time", "s") != nil, true)
		return 1, err
	}, opts)
	check(t, err)
	wantEqual(t, "unit for a reader", readStudy(t, opts.Journal).Options().Labels.Units["time"], "ms")
	text := readText(t, opts.Journal)
	wantEqual(t, "unit after a resume", newStudy(t, unitLine(), opts).Options().Labels.Units["time"], "ms")
	opts.Labels.Units = map[string]string{"time": "s"}
	wantRefused(t, text, unitLine(), opts, `"ms"`, `"s"`)
}
