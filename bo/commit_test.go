package bo_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/internal/files/journal"
)

// A watchedDisk counts writes and syncs, and has its syncs done by a function.
type watchedDisk struct {
	journal.Disk
	writes, syncs atomic.Int64
	sync          func(call int64) error
}

func watchDisk(o *bo.Optimizer, sync func(call int64) error) *watchedDisk {
	d := &watchedDisk{Disk: *bo.DiskOf(o), sync: sync}
	*bo.DiskOf(o) = d
	return d
}

func (d *watchedDisk) WriteAt(b []byte, at int64) (int, error) {
	defer d.writes.Add(1)
	return d.Disk.WriteAt(b, at)
}

func (d *watchedDisk) Sync() error { return d.sync(d.syncs.Add(1)) }

// holdFirstSync makes the first sync last until there have been so many writes, and then end with
// the error of f.
func holdFirstSync(o *bo.Optimizer, writes int64, f func() error) (d *watchedDisk) {
	d = watchDisk(o, func(call int64) error {
		if call > 1 {
			return nil
		}
		for d.writes.Load() < writes {
			time.Sleep(100 * time.Microsecond)
		}
		return f()
	})
	return d
}

func TestConcurrentCallsShareASync(t *testing.T) {
	space := bo.Space{bo.Int("n", 1, 32).Default(7)}
	opts := bo.Options{Journal: tempJournal(t, "")}
	o := newStudy(t, space, opts)
	askMany(t, o, 16)
	check(t, o.Enqueue(o.Trials()[3].Point))
	var returned atomic.Int64
	disk := holdFirstSync(o, 33, func() error {
		wantEqual(t, "calls that returned before a sync", returned.Load(), 0)
		wantEqual(t, "trials and results seen before a sync", [2]int{len(o.Trials()), countState(o, bo.Done)}, [2]int{16, 0})
		return nil
	})
	together(t, 49, func(i int) (err error) {
		defer returned.Add(1)
		if i < 32 {
			return o.Tell(i/2, 1) // twice, which is written once
		}
		_, err = o.Ask(t.Context())
		return err
	})
	wantEqual(t, "writes", disk.writes.Load(), 33)
	wantEqual(t, "syncs", disk.syncs.Load(), 2)
	wantDistinct(t, append(o.Trials()[:16], o.Trials()[17:]...))
	wantExhausted(t, reopened(t, o, opts))
}

func TestFailedSyncUndoesEveryCallThatWaitedForIt(t *testing.T) {
	space := bo.Space{bo.Int("n", 1, 8)}
	opts := bo.Options{Journal: tempJournal(t, "")}
	o := newStudy(t, space, opts)
	queued := askMany(t, o, 4)[0].Point
	check(t, errors.Join(o.Tell(3, 1), o.Enqueue(queued)))
	file, trials, broken := readText(t, opts.Journal), describe(o.Trials()...), errors.New("the disk is gone")
	ask := func() error { _, err := o.AskBatch(t.Context(), 3); return err }
	calls := []func() error{
		ask, ask,
		func() error { return o.Tell(0, 1) },
		func() error { return o.Abandon(1) },
		func() error { return o.Retract(3) },
		func() error { return o.Enqueue(queued) },
		func() error { return o.Add(queued, 1) },
	}
	holdFirstSync(o, int64(len(calls)), func() error { return broken })
	together(t, len(calls), func(i int) error {
		if err := calls[i](); !errors.Is(err, broken) {
			return fmt.Errorf("call %d returns %v", i, err)
		}
		return nil
	})
	wantEqual(t, "journal", readText(t, opts.Journal), file)
	wantEqual(t, "trials", describe(o.Trials()...), trials)
	again := askMany(t, o, 9)
	wantEqual(t, "IDs afterwards", idsOf(again), "[4 5 6 7 8]")
	wantEqual(t, "the queued point", pointsOf(again[0]), queued.String())
	reopened(t, o, opts)
}

func TestCloseWaitsForCallsUnderWay(t *testing.T) {
	opts := bo.Options{Journal: tempJournal(t, "")}
	o := newStudy(t, unitLine(), opts)
	askMany(t, o, 33)
	var told atomic.Int64
	together(t, 33, func(i int) error {
		if i == 16 {
			return o.Close()
		} else if o.Tell(i, 1) == nil {
			told.Add(1)
		}
		return nil
	})
	wantEqual(t, "results kept", countState(reopened(t, o, opts), bo.Done), int(told.Load()))
}

func TestProgressIsNotSynced(t *testing.T) {
	o := newStudy(t, unitLine(), bo.Options{Journal: tempJournal(t, "")})
	id, disk := askOne(t, o).ID, watchDisk(o, func(int64) error { return nil })
	for step := range 1000 {
		check(t, o.Progress(id, step, 1))
	}
	wantEqual(t, "syncs", disk.syncs.Load(), 0)
	check(t, o.Close())
	wantEqual(t, "syncs after Close", disk.syncs.Load(), 1)
}

func TestJournalChangedBehindTheLockIsNotWritten(t *testing.T) {
	if runtime.GOOS == "windows" || runtime.GOARCH == "wasm" {
		t.Skip("an open file cannot be replaced, or has no identity")
	}
	for cause, meddle := range map[string]func(path, text string) error{
		"replaced": func(path, text string) error {
			return errors.Join(os.WriteFile(path+"~", []byte(text), 0o666), os.Rename(path+"~", path))
		},
		"moved":       func(path, _ string) error { return os.Rename(path, path+"~") },
		"second host": func(path, text string) error { return os.WriteFile(path, []byte(text+laterEvents), 0o666) },
		"changed":     func(path, text string) error { return os.Truncate(path, int64(len(text)-9)) },
	} {
		path := tempJournal(t, readText(t, version1))
		o := newStudy(t, mixedSpace(), bo.Options{Journal: path})
		check(t, meddle(path, readText(t, path)))
		files := func() string {
			first, _ := os.ReadFile(path)
			second, _ := os.ReadFile(path + "~")
			return string(first) + string(second)
		}
		before := files()
		_, err := o.Ask(t.Context())
		for _, err := range []error{err, o.Tell(2, 1), o.Progress(2, 1, 1)} {
			wantError(t, err, cause)
		}
		wantEqual(t, "files", files(), before)
		wantEqual(t, "trials", describe(o.Trials()...), version1Trials)
	}
}

// BenchmarkSlowSync reports the trials a second of instant evaluations, when a sync takes 5 ms.
// Workers are those of Run, and callers are goroutines that each ask and tell. With random points
// it shows the journal's own limit, and with searched points also the time of the asks.
func BenchmarkSlowSync(b *testing.B) {
	for _, points := range []string{"searched", "random"} {
		for _, way := range []string{"workers", "callers"} {
			for _, width := range []int{1, 64} {
				b.Run(fmt.Sprintf("%s/%s=%d", points, way, width), func(b *testing.B) {
					trials, syncs := max(16*width, 100), int64(0)
					for range b.N {
						o := newStudy(b, copiesOf(2, unitFloat), bo.Options{Journal: tempJournal(b, ""), Workers: width, Budget: trials})
						disk := watchDisk(o, func(int64) error { time.Sleep(5 * time.Millisecond); return nil })
						if points == "random" {
							spyOn(o).quiet = true
						}
						if f := distanceFrom(0.3, 0.6); way == "workers" {
							_, err := o.Run(b.Context(), infallible(f))
							check(b, err)
						} else {
							together(b, width, func(int) error { return askAndTell(b.Context(), o, trials/width, f) })
						}
						syncs += disk.syncs.Load()
					}
					b.ReportMetric(float64(b.N*trials)/b.Elapsed().Seconds(), "trials/s")
					b.ReportMetric(float64(syncs)/float64(b.N*trials), "syncs/trial")
				})
			}
		}
	}
}

func askAndTell(ctx context.Context, o *bo.Optimizer, rounds int, f func(bo.Point) float64) (err error) {
	for i := 0; i < rounds && err == nil; i++ {
		var t bo.Trial
		if t, err = o.Ask(ctx); err == nil {
			err = o.Tell(t.ID, f(t.Point))
		}
	}
	return err
}

// BenchmarkProgress times a report of progress with a journal.
func BenchmarkProgress(b *testing.B) {
	o := newStudy(b, unitLine(), bo.Options{Journal: tempJournal(b, "")})
	id := askOne(b, o).ID
	for step := 0; b.Loop(); step++ {
		check(b, o.Progress(id, step, 1/float64(step+1)))
	}
}
