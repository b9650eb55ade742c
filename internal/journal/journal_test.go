package journal

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

var testHeader = Header{Params: []Param{{"x", "float"}, {"a \"b\"\\", "choice"}, {"é<", "bool"}}}

func testRecord(id int) Record {
	numbers := []float64{0.1, -1e-300, 1e15, math.MaxFloat64, 5e-324, 1e18}
	r := Record{ID: id, State: "done", HasValue: true, Value: numbers[id%len(numbers)], Params: []Value{
		{Type: Number, Number: numbers[(id+1)%len(numbers)]}, {Type: Text, Text: "}\",\n\u2028日本\\"}, {Type: Truth, Truth: id%2 == 0},
	}}
	if id%3 == 0 {
		r.Params[1], r.Constraints, r.Error = Value{}, numbers[:2], "a\tb"
	}
	return r
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// openTest opens a journal, and checks that it holds the first n test records.
func openTest(t *testing.T, path string, n int) *Journal {
	t.Helper()
	seen := 0
	j, err := Open(path, testHeader, slog.New(slog.DiscardHandler), func(r Record) error {
		if want := testRecord(seen); !reflect.DeepEqual(r, want) {
			return fmt.Errorf("got %+v, want %+v", r, want)
		}
		seen++
		return nil
	})
	must(t, err)
	if seen != n {
		t.Fatalf("%d records, want %d", seen, n)
	}
	return j
}

func appendTest(j *Journal, first, n int, tied bool) error {
	return j.Append(n, tied, func(i int) Record { return testRecord(first + i) })
}

func TestEveryPrefixOpensAndGrows(t *testing.T) {
	path := filepath.Join(t.TempDir(), "j")
	j := openTest(t, path, 0)
	must(t, errors.Join(appendTest(j, 0, 2, false), appendTest(j, 2, 3, true), appendTest(j, 5, 1, false), j.Close()))
	whole, err := os.ReadFile(path)
	must(t, err)
	recordsAfter := []int{0, 0, 1, 2, 2, 2, 5, 6} // by the number of complete lines
	for size := range len(whole) {
		lines := bytes.Count(whole[:size+1], []byte("\n")) // a line is complete without its line feed
		n := 0
		_, err := read(bytes.NewReader(whole[:size]), testHeader, func(Record) error { n++; return nil })
		if err != nil || n != recordsAfter[lines] {
			t.Fatalf("%q gives %d records and %v", whole[:size], n, err)
		}
		if size%97 == 5 || whole[size] == '\n' {
			must(t, os.WriteFile(path, whole[:size], 0o666))
			j := openTest(t, path, n)
			must(t, errors.Join(appendTest(j, n, 1, false), j.Close()))
			must(t, openTest(t, path, n+1).Close())
		}
	}
}

var errDisk = errors.New("disk trouble")

// A faultyDisk counts syncs, and fails the operations that it is told to.
type faultyDisk struct {
	storage
	room              int64 // the greatest size of the file
	noSync, noShorten bool
	syncs             int
}

func (d *faultyDisk) WriteAt(b []byte, at int64) (int, error) {
	n, err := d.storage.WriteAt(b[:min(int64(len(b)), max(d.room-at, 0))], at)
	if n < len(b) {
		err = errDisk
	}
	return n, err
}

func (d *faultyDisk) Sync() error {
	if d.syncs++; d.noSync {
		return errDisk
	}
	return d.storage.Sync()
}

func (d *faultyDisk) Truncate(size int64) error {
	if d.noShorten {
		return errDisk
	}
	return d.storage.Truncate(size)
}

func TestFailedAppendCanBeRepeated(t *testing.T) {
	const many = 2500 // several writes' worth
	for name, disk := range map[string]*faultyDisk{
		"full at once":       {room: 0},
		"full part way":      {room: 300_000},
		"sync fails":         {room: math.MaxInt64, noSync: true},
		"clean-up fails too": {room: 300_000, noShorten: true},
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "j")
			j := openTest(t, path, 0)
			must(t, appendTest(j, 0, 1, false))
			disk.storage, j.store = j.store, disk
			if err := appendTest(j, 1, many, true); !errors.Is(err, errDisk) {
				t.Fatalf("error = %v", err)
			}
			*disk = faultyDisk{storage: disk.storage, room: math.MaxInt64}
			must(t, errors.Join(appendTest(j, 1, 1, false), j.Close()))
			must(t, openTest(t, path, 2).Close())
		})
	}
}

func TestManyRecordsTakeOneSync(t *testing.T) {
	path := filepath.Join(t.TempDir(), "j")
	j := openTest(t, path, 0)
	disk := &faultyDisk{storage: j.store, room: math.MaxInt64}
	j.store = disk
	must(t, errors.Join(appendTest(j, 0, 2500, true), j.Close()))
	if disk.syncs != 1 {
		t.Errorf("%d syncs", disk.syncs)
	}
	must(t, openTest(t, path, 2500).Close())
}

func TestLongLineIsRefusedWithoutReadingOn(t *testing.T) {
	file := io.MultiReader(bytes.NewReader(testHeader.line()), bytes.NewReader(make([]byte, MaxLine+1<<17)), iotest.ErrReader(errDisk))
	_, err := read(file, testHeader, func(Record) error { return nil })
	if err == nil || !strings.Contains(err.Error(), "line 2: it passes the limit") {
		t.Errorf("error = %v", err)
	}
}

// FuzzRecord checks the reader of parameters: whatever it takes is written and read back the same.
func FuzzRecord(f *testing.F) {
	encoder := NewEncoder(testHeader.Params)
	index := map[string]int{}
	for i, p := range testHeader.Params {
		index[p.Name] = i
		f.Add(encoder.Append(nil, testRecord(i)))
	}
	f.Add([]byte(` { "params" : { "\u0078" : null , "é<" : -0E+1 } , "id" : 0 }`))
	f.Fuzz(func(t *testing.T, text []byte) {
		first, _, err := decode(text, index, make([]Value, len(index)))
		if err != nil {
			return
		}
		second, _, err := decode(encoder.Append(nil, first), index, make([]Value, len(index)))
		must(t, err)
		same := func(a, b Value) bool { // bytes that are not UTF-8 become U+FFFD
			a.Text = string([]rune(a.Text))
			return a == b
		}
		if !slices.EqualFunc(first.Params, second.Params, same) || first.Value != second.Value {
			t.Errorf("%+v comes back as %+v", first, second)
		}
	})
}
