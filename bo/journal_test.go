package bo_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/bopro-go/bopro/bo"
)

// version1 is a journal of mixedSpace. Every release must open it, so it never changes.
const version1 = "testdata/version1.jsonl"

const version1Trials = `0 done [model=tree depth=3 size=2.5 drop=0.1 cache=true] 1.25 [0] "<nil>"
1 failed [model=net rate=1e-05 size=1 drop=0.7 cache=false] 0 [] "diverged:\n\"loss\" is NaN"
2 pending [model=net rate=0.25 size=1024 drop=0.3 cache=true] 0 [] "<nil>"
3 done [model=tree depth=12 size=1 drop=0.5 cache=false] 0.5 [-1 2.5] "<nil>"
4 done [model=net rate=0.001 size=1 drop=0.5 cache=false] 7 [] "<nil>"
`

func TestVersion1OpensWhole(t *testing.T) {
	text := readText(t, version1)
	tied := func(id int) string { // a line of an import that goes on
		return strings.Replace(strings.SplitAfter(text, "\n")[6], `"id":3`, fmt.Sprint(`"id":`, id), 1)
	}
	for name, contents := range map[string]string{
		"as written":         text,
		"CRLF":               strings.ReplaceAll(text, "\n", "\r\n"),
		"byte-order mark":    "\ufeff" + text,
		"blank lines":        "\n" + strings.ReplaceAll(text, "\n", "\n \t\n\n"),
		"no last line end":   strings.TrimSuffix(text, "\n"),
		"torn":               text + `{"id":2,"state":"done","par`,
		"torn, then saved":   text + `{"id":2,"state":"done","par` + "\r\n\r\n",
		"zeros":              text + strings.Repeat("\x00", 5000),
		"unknown members":    strings.ReplaceAll(text, `"time"`, `"note":[1],"time"`),
		"other letter case":  strings.ReplaceAll(text, `"time"`, `"Value":-9,"More":true,"ID":7,"STATE":"x","time"`),
		"names now in use":   strings.ReplaceAll(text, `"time"`, `"event":"add","step":"a","values":[1],"study":3,"queued":true,"time"`),
		"zeros in an import": text + tied(5) + tied(6)[:30] + strings.Repeat("\x00", 300) + tied(7)[50:] + tied(8),
		"zeros in progress":  text + strings.Repeat("\x00", 300) + `p":1,"value":2}` + "\n" + `{"event":"progress","trial":2,"step":9,"value":1}` + "\n",
		"spaces":             strings.NewReplacer(`":`, `" : `, `,"`, ` , "`, "}", " }").Replace(text),
	} {
		t.Run(name, func(t *testing.T) {
			opts := bo.Options{Journal: tempJournal(t, contents)}
			wantEqual(t, "trials that Read finds", describe(readStudy(t, opts.Journal).Trials()...), version1Trials)
			o := newStudy(t, mixedSpace(), opts)
			wantEqual(t, "trials", describe(o.Trials()...), version1Trials)
			wantEqual(t, "best", bestOf(t, o).ID, 0)
			check(t, o.Tell(2, 1))
			check(t, o.Close())
			wantEqual(t, "best after another result", bestOf(t, newStudy(t, mixedSpace(), opts)).ID, 2)
		})
	}
}

// wantRefused checks that a journal does not open, and is left unlocked and as it was.
func wantRefused(t *testing.T, contents string, space bo.Space, opts bo.Options, parts ...string) {
	t.Helper()
	opts.Journal = tempJournal(t, contents)
	for range 2 {
		_, err := bo.New(space, opts)
		wantError(t, err, append(parts, opts.Journal)...)
	}
	wantEqual(t, "the file is untouched", readText(t, opts.Journal) == contents, true)
}

func TestDamagedJournalNamesItsLine(t *testing.T) {
	for _, c := range []struct {
		line     int
		old, new string
		cause    string
	}{
		{1, `"version":1`, `"version":2`, "upgrade"},
		{1, `"bopro"`, `"other"`, "not the header"},
		{3, `,"time":"2026-01-05T09:00:00.000Z"}`, "", "unexpected end"},
		{1, `"depth"`, "\"h\xf6he\"", "UTF-8"},
		{1, "\n", "\r", "carriage returns"},
		{3, `"net"`, "\"n\xe9t\"", "UTF-8"},
		{3, `"rate"`, "\x00\x00", "invalid character"},
		{3, `"id":1`, `"id":5`, "missing"},
		{3, `"id":1`, `"id":-1`, "trial -1"},
		{3, `"id":1,`, "", "no id"},
		{3, `"pending"`, `"waiting"`, `"waiting"`},
		{3, `"size":1,`, "", `"size"`},
		{3, `"size":1`, `"size":"1"`, `"size"`},
		{3, `"size":1`, `"size":1e999`, `"size"`},
		{3, `"size":1`, `"size":[1]`, `"size"`},
		{3, `"size":1`, `"size":1,"size":1`, "two values"},
		{3, `"size"`, `"seize"`, `"seize"`},
		{5, `"drop":0.7`, `"drop":0.5`, "earlier line"},
		{7, `"value":0.5,`, "", "no value"},
		{7, `[-1,2.5]`, `[null]`, "null"},
		{7, `"depth":12`, `"depth":1.5`, "integer"},
		{9, `"done"`, `"pending"`, "earlier line"},
		{9, `{`, "garbage", "invalid character"},
	} {
		lines := strings.SplitAfter(readText(t, version1), "\n")
		lines[c.line-1] = strings.Replace(lines[c.line-1], c.old, c.new, 1)
		wantRefused(t, strings.Join(lines, ""), mixedSpace(), bo.Options{}, fmt.Sprintf("line %d:", c.line), c.cause)
	}
}

// laterEvents go on from version1 with every kind of line that its release did not write.
const laterEvents = `{"event":"queue","params":{"model":"net","rate":1,"size":1,"drop":0.1,"cache":true}}
{"id":5,"state":"pending","params":{"model":"net","rate":1,"size":1,"drop":0.1,"cache":true},"queued":1}
{"event":"progress","trial":5,"step":1,"value":8}
{"id":5,"state":"stopped","params":{"model":"net","rate":1,"size":1,"drop":0.1,"cache":true},"value":8,"estimate":6}
{"id":4,"state":"abandoned","params":{"model":"net","rate":0.001,"size":1,"drop":0.5,"cache":false},"retracted":true}
{"id":2,"state":"done","params":{"model":"net","rate":0.3,"size":1024,"drop":0.3,"cache":true},"value":0,"constraints":["unmeasured"],"moved":true}
`

func TestLaterEventsOpenWholeOrNameTheirLine(t *testing.T) {
	text := readText(t, version1) + laterEvents
	o := newStudy(t, mixedSpace(), bo.Options{Journal: tempJournal(t, text)})
	wantEqual(t, "trials", describe(o.Trials()[2], o.Trials()[4], o.Trials()[5]),
		`2 done [model=net rate=0.3 size=1024 drop=0.3 cache=true] 0 [NaN] "<nil>"
4 abandoned [model=net rate=0.001 size=1 drop=0.5 cache=false] 0 [] "<nil>"
5 stopped [model=net rate=1 size=1 drop=0.1 cache=true] 8 [] "<nil>"
`)
	wantEqual(t, "best", bestOf(t, o).ID, 0)
	for _, c := range []struct{ old, new, line, cause string }{
		{`"queue"`, `"launch"`, "10", "upgrade"},
		{`"trial":5`, `"trial":6`, "12", "missing"},
		{`"trial":5`, `"trial":4`, "12", "earlier line"},
		{`"step":1,`, "", "12", "a step"},
		{`,"retracted":true`, "", "14", "earlier line"},
		{`,"moved":true`, "", "15", "earlier line"},
	} {
		wantRefused(t, strings.Replace(text, c.old, c.new, 1), mixedSpace(), bo.Options{}, "line "+c.line+":", c.cause)
	}
}

func TestOtherFilesAreNotJournals(t *testing.T) {
	for _, contents := range []string{"x,value\n1,2\n", "notes", "{\n", `{"a":1}`, "\x00\x00\x00"} {
		wantRefused(t, contents, unitLine(), bo.Options{}, "not the header")
	}
	wantRefused(t, "\xff\xfe{\x00", unitLine(), bo.Options{}, "UTF-16")
	_, err := bo.New(unitLine(), bo.Options{Journal: tempJournal(t, "") + "/below"})
	wantEqual(t, "is ErrNotExist", errors.Is(err, os.ErrNotExist), true)
}

// changed returns mixedSpace with some of its parameters replaced, by position.
func changed(params map[int]bo.Param) bo.Space {
	space := mixedSpace()
	for i, p := range params {
		space[i] = p
	}
	return space
}

func TestChangedStudyIsRefused(t *testing.T) {
	text := readText(t, version1) + `{"id":5,"sta` // not even a torn line may be cut
	wantRefused(t, text, mixedSpace(), bo.Options{Maximize: true}, "direction", "Maximize")
	wantRefused(t, text, changed(map[int]bo.Param{5: bo.Bool("cached")}), bo.Options{}, `"cache"`, `"cached"`)
	wantRefused(t, text, changed(map[int]bo.Param{3: bo.Int("size", 1, 9)}), bo.Options{}, `"size"`, "levels", "int")
	wantRefused(t, text, mixedSpace()[:5], bo.Options{}, `"cache"`)
	wantRefused(t, text, append(mixedSpace(), bo.Bool("extra")), bo.Options{}, `"extra"`)
	wantRefused(t, text, changed(map[int]bo.Param{1: bo.Int("depth", 1, 12)}), bo.Options{}, `"depth"`, "no value")
	wantRefused(t, text, changed(map[int]bo.Param{5: bo.Bool("cache").When("model", "net")}), bo.Options{}, `"cache"`, "When")
}

func TestChangedBoundsAndOptionsKeepTheHistory(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		for name, c := range map[string]struct {
			space bo.Space
			best  int
		}{
			"wider":      {changed(map[int]bo.Param{1: bo.Int("depth", 1, 99).Log().When("model", "tree"), 4: bo.Float("drop", 0, 1)}), 0},
			"narrower":   {changed(map[int]bo.Param{1: bo.Int("depth", 5, 8).When("model", "tree")}), 4},
			"constant":   {changed(map[int]bo.Param{3: bo.Levels("size", 1)}), 4},
			"new option": {changed(map[int]bo.Param{0: bo.Choice("model", "line", "net", "tree")}), 0},
			"lost option": {changed(map[int]bo.Param{
				0: bo.Choice("model", "net", "forest"), 1: bo.Int("depth", 1, 12).When("model", "forest"),
			}), 4},
		} {
			t.Run(name, func(t *testing.T) {
				opts.Journal = tempJournal(t, readText(t, version1))
				o := newStudy(t, c.space, opts)
				wantEqual(t, "trials", describe(o.Trials()...), version1Trials)
				wantEqual(t, "best", bestOf(t, o).ID, c.best)
				for _, trial := range playRounds(t, o, 4, func(bo.Point) float64 { return 99 }) {
					fresh := newStudy(t, c.space, bo.Options{})
					check(t, fresh.Add(trial.Point, 0))
					bestOf(t, fresh) // only a point of the new space can be
				}
				check(t, o.Close())
				wantEqual(t, "trials once more", describe(newStudy(t, c.space, opts).Trials()...), describe(o.Trials()...))
			})
		}
	})
}

func TestReorderedSpaceKeepsTheHistory(t *testing.T) {
	space := mixedSpace()
	slices.Reverse(space[1:])
	o := newStudy(t, space, bo.Options{Journal: tempJournal(t, readText(t, version1))})
	wantEqual(t, "best", bestOf(t, o).Point.String(), "model=tree cache=true drop=0.1 size=2.5 depth=3")
}

func TestResumeRepeatsNoPointAndIsReproducible(t *testing.T) {
	space := copiesOf(2, unitFloat)
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		for _, before := range []int{3, scaled(20, 8)} {
			opts.Journal = tempJournal(t, "")
			o := newStudy(t, space, opts)
			playRounds(t, o, before, sumOf)
			check(t, o.Abandon(askMany(t, o, 2)[0].ID))
			check(t, o.Close())
			text := readText(t, opts.Journal)
			resume := func() string {
				opts.Journal = tempJournal(t, text)
				o := newStudy(t, space, opts)
				playRounds(t, o, 5, sumOf)
				wantDistinct(t, slices.Delete(o.Trials(), before, before+1))
				return describe(o.Trials()...)
			}
			first := resume()
			wantEqual(t, "the second resume", resume(), first)
		}
	})
}

func TestRunEvaluatesPendingTrialsFirst(t *testing.T) {
	eachStrategy(t, func(t *testing.T, opts bo.Options) {
		opts.Journal = tempJournal(t, "")
		o := newStudy(t, unitLine(), opts)
		asked := askMany(t, o, 3)
		check(t, o.Tell(1, 5))
		crashed := readText(t, opts.Journal) // as it is without Close

		for budget, want := range map[int]string{1: "[]", 2: "[0]", 5: "[0 2 3 4]"} {
			order := []int{}
			opts.Journal, opts.Budget = tempJournal(t, crashed), budget
			opts.OnTrial = func(trial bo.Trial) { order = append(order, trial.ID) }
			o := newStudy(t, unitLine(), opts)
			wantEqual(t, "pending", describe(o.Trials()[0], o.Trials()[2]), describe(asked[0], asked[2]))
			_, err := o.Run(t.Context(), infallible(sumOf))
			check(t, err)
			wantEqual(t, "order", fmt.Sprint(order), want)
		}
	})
}

func TestRunAbandonsPendingTrialsThatAreNoLongerAllowed(t *testing.T) {
	small := func(p bo.Point) bool { return p.Float("size") < 1000 }
	o := newStudy(t, mixedSpace(), bo.Options{Budget: 6, Allowed: small, Journal: tempJournal(t, readText(t, version1))})
	_, err := o.Run(t.Context(), infallible(sumOf))
	check(t, err)
	wantEqual(t, "state", o.Trials()[2].State, bo.Abandoned)
	wantEqual(t, "trials", len(o.Trials()), 7)
}

func TestJournalIsLockedUntilClose(t *testing.T) {
	if runtime.GOARCH == "wasm" {
		t.Skip("there are no file locks")
	}
	opts := bo.Options{Journal: tempJournal(t, ""), Budget: 2}
	o := newStudy(t, unitLine(), opts)
	_, err := bo.New(unitLine(), opts)
	wantError(t, err, "in use")
	check(t, o.Close())
	_, err = bo.Optimize(t.Context(), unitLine(), infallible(sumOf), opts)
	check(t, err)
	wantEqual(t, "trials", len(newStudy(t, unitLine(), opts).Trials()), 2)
}

// describedHeader is the header of version1, with the members that Read needs and others ignore.
const describedHeader = `{"journal":"bopro","version":1,"direction":"minimize","space":[` +
	`{"name":"model","kind":"choice","options":["tree","net"]},` +
	`{"name":"depth","kind":"int","low":1,"high":12,"parent":"model","when":["tree"]},` +
	`{"name":"rate","kind":"float","low":0.00001,"high":1,"log":true,"parent":"model","when":["net"]},` +
	`{"name":"size","kind":"levels","levels":[1,2.5,1024]},` +
	`{"name":"drop","kind":"float","low":0.1,"high":0.7,"step":0.2},{"name":"cache","kind":"bool"}]}` + "\n"

func TestJournalIsWrittenAsVersion1(t *testing.T) {
	source := newStudy(t, mixedSpace(), bo.Options{Journal: tempJournal(t, readText(t, version1))})
	path := tempJournal(t, "")
	o := newStudy(t, mixedSpace(), bo.Options{Journal: path})
	check(t, o.AddAll(source.Trials()[3:]))
	lines := strings.SplitAfter(readText(t, version1), "\n")
	want := describedHeader + strings.NewReplacer(`"id":3`, `"id":0`, `"id":4`, `"id":1`).Replace(lines[6]+lines[7])
	clock := regexp.MustCompile(`"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z"`)
	wantEqual(t, "journal", clock.ReplaceAllString(readText(t, path), ""), clock.ReplaceAllString(want, ""))
}

func TestAwkwardCausesSurviveTheJournal(t *testing.T) {
	opts := bo.Options{Journal: tempJournal(t, ""), Budget: 3}
	causes := []error{errors.New(strings.Repeat("é", 1<<20)), errors.New("a\x00\xff\r\n"), (*os.PathError)(nil)}
	_, err := bo.Optimize(t.Context(), unitLine(), scripted(func(_ context.Context, call int) (float64, error) {
		return 0, causes[call-1]
	}), opts)
	wantError(t, err, "all 3")
	trials := newStudy(t, unitLine(), opts).Trials()
	wantEqual(t, "a long cause is cut", trials[0].Err.Error() == strings.Repeat("é", 32<<10)+" [cut]", true)
	wantEqual(t, "binary cause", trials[1].Err.Error(), "a\x00\ufffd\r\n")
	wantEqual(t, "nil pointer", trials[2].Err.Error(), "<nil>")
}

// randomResults returns n results in a space of unit floats.
func randomResults(t testing.TB, space bo.Space, n int) []bo.Trial {
	rng := rand.New(rand.NewPCG(1, 2))
	trials, values := make([]bo.Trial, n), map[string]any{}
	for i := range trials {
		for _, p := range space {
			values[p.Info().Name] = rng.Float64()
		}
		trials[i] = bo.Trial{Point: pointOf(t, space, values), Outcome: bo.Outcome{Value: rng.NormFloat64()}}
	}
	return trials
}

// longJournal returns a study of n trials, each with a line for its ask and one for its result.
func longJournal(t testing.TB, space bo.Space, n int) (path string) {
	results := tempJournal(t, "")
	o, err := bo.New(space, bo.Options{Journal: results})
	check(t, err)
	check(t, errors.Join(o.AddAll(randomResults(t, space, n)), o.Close()))
	in, err := os.Open(results)
	check(t, err)
	defer in.Close()
	file, err := os.Create(results + ".long")
	check(t, err)
	lines, out := bufio.NewScanner(in), bufio.NewWriter(file)
	for lines.Scan() {
		line := strings.Replace(lines.Text(), `,"more":true`, "", 1)
		if start, _, isResult := strings.Cut(line, `,"value"`); isResult {
			fmt.Fprintln(out, strings.Replace(start, "done", "pending", 1)+line[strings.Index(line, `,"time"`):])
		}
		fmt.Fprintln(out, line)
	}
	check(t, errors.Join(lines.Err(), out.Flush(), file.Close()))
	return file.Name()
}

func TestLongJournalKeepsEveryDigit(t *testing.T) {
	space, n := copiesOf(10, unitFloat), scaled(3000, 300)
	want := newStudy(t, space, bo.Options{})
	check(t, want.AddAll(randomResults(t, space, n)))
	got := newStudy(t, space, bo.Options{Journal: longJournal(t, space, n)})
	wantEqual(t, "the trials are the same", describe(got.Trials()...) == describe(want.Trials()...), true)
}

func TestALongJournalNamesItsFirstBadLine(t *testing.T) {
	space := copiesOf(10, unitFloat)
	lines := strings.SplitAfter(readText(t, longJournal(t, space, scaled(4000, 1000))), "\n")
	for _, at := range []int{3, len(lines) / 2, len(lines) - 3} {
		for _, damage := range [][2]string{{`"params":{`, `"params":[`}, {`"id":`, `"id":99999`}} { // found by the decoder, and by the ledger
			bad := slices.Clone(lines)
			bad[at] = strings.Replace(bad[at], damage[0], damage[1], 1)
			bad[len(bad)-2] = "later damage\n"
			_, err := bo.New(space, bo.Options{Journal: tempJournal(t, strings.Join(bad, ""))})
			if want := fmt.Sprintf("line %d:", at+1); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s at %s %v", damage[1], want, err)
			}
		}
	}
}

// BenchmarkOpen resumes a study of 10 floats that has two lines for each trial. It also reports the
// heap that the open study keeps.
func BenchmarkOpen(b *testing.B) {
	space := copiesOf(10, unitFloat)
	for _, n := range []int{10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprintf("trials=%d", n), func(b *testing.B) {
			opts := bo.Options{Journal: longJournal(b, space, n)}
			var o *bo.Optimizer
			var err error
			before := liveHeap()
			b.ReportAllocs()
			for b.Loop() {
				o, err = bo.New(space, opts)
				check(b, err)
				check(b, o.Close())
			}
			b.ReportMetric((liveHeap()-before)/1e6, "heap-MB")
			runtime.KeepAlive(o)
		})
	}
}

// FuzzJournal checks that a file is either refused and untouched, or opens and can be added to.
func FuzzJournal(f *testing.F) {
	text := readText(f, version1)
	header, records, _ := strings.Cut(text, "\n")
	for _, seed := range []string{text, header, header[:30], text[:len(text)-40], "\ufeff" + header + "\r\n\r\n" + records,
		strings.ReplaceAll(text, "tree", `b\u00fcsh`), text + "\x00\x00", text + laterEvents} {
		f.Add(seed)
	}
	opts := bo.Options{Journal: tempJournal(f, "")}
	f.Fuzz(func(t *testing.T, contents string) {
		check(t, os.WriteFile(opts.Journal, []byte(contents), 0o666))
		if snapshot, err := bo.Read(opts.Journal); err == nil {
			check(t, snapshot.WriteCSV(io.Discard))
		}
		o, err := bo.New(mixedSpace(), opts)
		if err != nil {
			wantEqual(t, "refused file", readText(t, opts.Journal), contents)
			return
		}
		check(t, errors.Join(o.Add(pointOf(t, mixedSpace(), netValues()), 1), o.Close()))
		wantEqual(t, "trials", describe(newStudy(t, mixedSpace(), opts).Trials()...), describe(o.Trials()...))
	})
}
