package bo_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bopro-go/bopro/bo"
	"github.com/bopro-go/bopro/bo/report"
)

type (
	codec   string
	percent uint8
	delay   time.Duration
	common  struct {
		Cache bool `bo:""`
	}
	pool struct {
		Size percent `bo:"0:100:5"`
		Wait delay   `bo:"1s,2s,1m"`
	}
	service struct {
		common
		Rate    float32       `bo:"1e-5:1:log" json:"rate"`
		Block   int           `bo:"512, 1024, 4096"`
		Codec   codec         `bo:"zstd,lz4"`
		Timeout time.Duration `bo:"10ms:5s:log"`
		Pool    *pool
		Spare   pool   `bo:"-"`
		Addr    string `json:"bo"`
		Server  *exec.Cmd
		Next    *service
		secret  int
	}
)

func today() service {
	return service{Rate: 0.1, Block: 1024, Codec: "zstd", Timeout: 1500 * time.Millisecond, Pool: &pool{50, delay(time.Second)}, Addr: ":80", secret: 7}
}

func latency(_ context.Context, s service) (float64, error) {
	return math.Abs(math.Log(s.Timeout.Seconds()/0.1)) + math.Abs(float64(s.Pool.Size)-20)/20 + float64(len(s.Codec)), nil
}

const todayText = "Cache=false Rate=0.1 Block=1024 Codec=zstd Timeout=1.5s Pool.Size=50 Pool.Wait=1s"

func TestTuneStartsFromTodayAndGivesEachCallItsOwnCopy(t *testing.T) {
	given, first := today(), ""
	best, err := bo.Tune(t.Context(), given, func(ctx context.Context, s service) (float64, error) {
		if s.Addr != ":80" || s.secret != 7 || s.Pool.Size%5 != 0 {
			t.Errorf("the objective got %+v", s)
		}
		defer func() { s.Pool.Size = 1 }()
		return latency(ctx, s)
	}, bo.Options{Budget: 40, Workers: 4, OnTrial: func(trial bo.Trial) {
		if trial.ID == 0 {
			first = trial.Point.String()
		}
	}})
	check(t, err)
	wantEqual(t, "first trial", first, todayText)
	wantEqual(t, "today's pool", *given.Pool, *today().Pool)
	if v, _ := latency(t.Context(), best); v > 4 || best.Addr != ":80" {
		t.Errorf("the best is %+v, at %v; the least is 3, and today's is 8.2", best, v)
	}
}

func TestTuneTakesPointersAndInterfaces(t *testing.T) {
	given := &pool{50, delay(time.Second)}
	best, err := bo.Tune(t.Context(), any(given), func(_ context.Context, p any) (float64, error) { return float64(p.(*pool).Size), nil }, bo.Options{Budget: 63})
	check(t, err)
	wantEqual(t, "best and today", fmt.Sprint(best.(*pool).Size, given.Size), "0 50")
}

func TestTuneReturnsTodayWithoutAResult(t *testing.T) {
	best, err := bo.Tune(t.Context(), today(), func(context.Context, service) (float64, error) { return 0, errors.New("down") }, bo.Options{Budget: 3})
	wantError(t, err, "down")
	wantEqual(t, "rate", best.Rate, 0.1)
	_, err = bo.Tune(t.Context(), today(), nil, bo.Options{Budget: 3})
	wantError(t, err, "nil")
	_, err = bo.Tune(t.Context(), today(), latency, bo.Options{Goals: []bo.Goal{{Name: "a"}, {Name: "b"}}})
	wantError(t, err, "Tune", "Goals")
}

func TestTuneResumesAfterAFieldIsAdded(t *testing.T) {
	type grown struct {
		service
		Threads int8 `bo:"1:8"`
	}
	var log bytes.Buffer
	opts := bo.Options{Budget: 6, Noisy: true, Journal: tempJournal(t, ""), Logger: slog.New(slog.NewTextHandler(&log, nil))}
	_, err := bo.Tune(t.Context(), today(), latency, opts)
	check(t, err)
	opts.Budget = 10
	calls := 0
	_, err = bo.Tune(t.Context(), grown{today(), 2}, func(ctx context.Context, g grown) (float64, error) { calls++; return latency(ctx, g.service) }, opts)
	check(t, err)
	wantEqual(t, "calls", calls, 4)

	o := readStudy(t, opts.Journal)
	wantEqual(t, "first trial", o.Trials()[0].Point.String(), todayText+" Threads=2")
	page := written(t, func(w io.Writer) error { return report.Write(t.Context(), w, o, report.Options{}) })
	csv := written(t, o.WriteCSV)
	for text, want := range map[string]string{log.String(): "Timeout=1.5s", page: "10ms to 5s, log scale", csv: ",1.5s,50,1s,2,"} {
		if !strings.Contains(text, want) {
			t.Errorf("%.200q lacks %q", text, want)
		}
	}
	again := newStudy(t, o.Space(), bo.Options{})
	importText(t, again, csv)
	wantEqual(t, "after CSV", describe(again.Trials()...), describe(o.Trials()...))
	_, err = again.ImportCSV(strings.NewReader("Timeout,value\n250,1\n"))
	wantError(t, err, "Timeout", "unit")

	plain := slices.Clone(o.Space())
	plain[4] = bo.Int("Timeout", 10, 5000)
	wantRefused(t, readText(t, opts.Journal), plain, bo.Options{}, `"Timeout"`, "duration")
}

func TestZeroValuesAreNoDefaults(t *testing.T) {
	for _, zero := range []any{service{}, (*service)(nil)} {
		s, err := bo.SpaceOf(zero)
		check(t, err)
		wantEqual(t, "parameters", len(s), 7)
		wantEqual(t, "a default", slices.ContainsFunc(s, func(p bo.Param) bool { return p.Info().Default != nil }), false)
	}
}

// tagged returns a struct whose one field, F, has a value and a tag. Vet would refuse some as source.
func tagged(value any, tag string) any {
	v := reflect.New(reflect.StructOf([]reflect.StructField{{Name: "F", Type: reflect.TypeOf(value), Tag: reflect.StructTag(tag)}})).Elem()
	v.Field(0).Set(reflect.ValueOf(value))
	return v.Interface()
}

func TestMistakesNameTheirField(t *testing.T) {
	for _, c := range []struct {
		value     any
		tag, want string
	}{
		{int8(0), `bo:"0:200"`, "cannot hold 200"}, {uint(0), `bo:"-1,1"`, "cannot hold -1"},
		{float32(0), `bo:"1:1e39"`, "cannot hold"}, {float32(0), `bo:"1e-60:1:log"`, "cannot hold"},
		{0, `bo:"0:1.5"`, "not an integer"}, {0, `bo:"1,2.5"`, "not an integer"}, {uint64(0), `bo:"0:9000000000000000000"`, "limit"},
		{10, `bo:"1:9"`, "outside the bounds"}, {3, `bo:"1,2"`, "levels"}, {3, `bo:"0:8:2"`, "steps"}, {"c", `bo:"a,b"`, "options"},
		{time.Hour, `bo:"1s:1m"`, "1h0m0s is outside the bounds 1s and 1m0s"}, {time.Second, `bo:"1:60"`, "unit"}, {time.Second, `bo:"1s:999h"`, "limit"},
		{math.NaN(), `bo:"0:1"`, "finite"}, {1.0, `bo:"2:1"`, "above"}, {1.0, `bo:"0:1:log"`, "positive"}, {1.0, `bo:"0:1:lg"`, "log or a step"},
		{1, `bo:""`, "needs a range"}, {"", `bo:""`, "list"}, {true, `bo:"0:1"`, "bool"}, {1, `bo:"1,1"`, "repeated"},
		{1, `bo:1:9`, "malformed"}, {1, `bo: "1:9"`, "malformed"}, {1, `json:"f",bo:"1:9"`, "malformed"}, {true, `bo`, "malformed"},
		{[]int{1}, `bo:"1:9"`, "cannot be tuned"}, {new(int), `bo:"1:9"`, "cannot be tuned"}, {[]pool{}, ``, "cannot be tuned"},
	} {
		_, err := bo.SpaceOf(tagged(c.value, c.tag))
		wantError(t, err, "field F:", c.want)
	}
	for want, value := range map[string]any{
		"field n: it has a tag, but is not exported": struct {
			n int `bo:"1:9"`
		}{1},
		"field p: it has tagged fields": struct{ p pool }{pool{}},
		"field Cache: an embedded struct": struct {
			common
			Cache bool `bo:""`
		}{},
		"no field with a tag": struct{ N int }{},
		"not int":             3,
		"not nil":             nil,
	} {
		_, err := bo.SpaceOf(value)
		wantError(t, err, want)
	}
}

func TestDecodeSetsAllFieldsOrNone(t *testing.T) {
	s := bo.Space{bo.Bool("On"), bo.Int("Size", 0, 999), bo.Levels("Wait", 5, 6).When("On", "true")}
	at := func(s bo.Space, on bool, size int) bo.Point {
		values := map[string]any{"On": on, "Size": size}
		if len(s) > 2 {
			values["Wait"] = 5
		}
		return pointOf(t, s, values)
	}
	p := pool{1, 2}
	check(t, at(s, false, 30).Decode(&p))
	wantEqual(t, "with Wait inactive", p, pool{30, 2})
	wantError(t, at(s, true, 300).Decode(&p), "field Size", "300")
	wantError(t, at(s[:2], true, 40).Decode(&p), "field Wait", "unknown")
	wantError(t, at(s, true, 40).Decode(p), "pointer")
	wantError(t, bo.Point{}.Decode(&p), "empty")
	wantEqual(t, "after errors", p, pool{30, 2})
}
