package journal

import (
	"bytes"
	"encoding/json"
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
	"sync"
	"testing"
	"testing/iotest"
)

var testHeader = Header{Study: Study{Params: []Param{
	{Name: "x", Kind: "float"}, {Name: "a \"b\"\\", Kind: "choice"}, {Name: "é<", Kind: "bool"},
}}}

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
	j, err := Open(path, testHeader, slog.New(slog.DiscardHandler), func(r *Record) error {
		if want := testRecord(seen); !reflect.DeepEqual(*r, want) {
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

// appendTest appends test records, and syncs them.
func appendTest(j *Journal, first, n int, tied bool) error {
	if err := j.Append(n, tied, func(i int) Record { return testRecord(first + i) }); err != nil {
		return err
	}
	var mu sync.Mutex
	mu.Lock()
	defer mu.Unlock()
	return j.Sync(&mu)
}

// countRecords returns how many whole records a file has.
func countRecords(file []byte) (n int, err error) {
	o, err := survey(bytes.NewReader(file), int64(len(file)))
	if err == nil {
		err = o.replay(bytes.NewReader(file), testHeader.Study, nil, func(*Record) error { n++; return nil })
	}
	return n, err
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
		n, err := countRecords(whole[:size])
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
	Disk
	room              int64 // the greatest size of the file
	noSync, noShorten bool
	syncs             int
}

func (d *faultyDisk) WriteAt(b []byte, at int64) (int, error) {
	n, err := d.Disk.WriteAt(b[:min(int64(len(b)), max(d.room-at, 0))], at)
	if n < len(b) {
		err = errDisk
	}
	return n, err
}

func (d *faultyDisk) Sync() error {
	if d.syncs++; d.noSync {
		return errDisk
	}
	return d.Disk.Sync()
}

func (d *faultyDisk) Truncate(size int64) error {
	if d.noShorten {
		return errDisk
	}
	return d.Disk.Truncate(size)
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
			disk.Disk, j.Disk = j.Disk, disk
			if err := appendTest(j, 1, many, true); !errors.Is(err, errDisk) {
				t.Fatalf("error = %v", err)
			}
			*disk = faultyDisk{Disk: disk.Disk, room: math.MaxInt64}
			must(t, errors.Join(appendTest(j, 1, 1, false), j.Close()))
			must(t, openTest(t, path, 2).Close())
		})
	}
}

func TestManyRecordsTakeOneSync(t *testing.T) {
	path := filepath.Join(t.TempDir(), "j")
	j := openTest(t, path, 0)
	disk := &faultyDisk{Disk: j.Disk, room: math.MaxInt64}
	j.Disk = disk
	must(t, errors.Join(appendTest(j, 0, 2500, true), j.Close()))
	if disk.syncs != 1 {
		t.Errorf("%d syncs", disk.syncs)
	}
	must(t, openTest(t, path, 2500).Close())
}

func TestLongLineIsRefusedWithoutReadingOn(t *testing.T) {
	file := io.MultiReader(bytes.NewReader(testHeader.line()), strings.NewReader(strings.Repeat("x", MaxLine+1<<17)), iotest.ErrReader(errDisk))
	err := eachLine(file, func(line) error { return nil })
	if err == nil || !strings.Contains(err.Error(), "line 2: it passes the limit") {
		t.Errorf("error = %v", err)
	}
}

// FuzzRecord checks the reader of parameters: whatever it takes is written and read back the same.
func FuzzRecord(f *testing.F) {
	encoder := NewEncoder(testHeader.Study)
	for i := range 3 {
		f.Add(encoder.Append(nil, testRecord(i)))
	}
	f.Add([]byte(` { "params" : { "\u0078" : null , "é<" : -0E+1 } , "id" : 0 }`))
	f.Fuzz(func(t *testing.T, text []byte) {
		var first, second Record
		err := newDecoder(testHeader.Study).decode(&first, text)
		if err != nil || first.Event != Change {
			return
		}
		if !json.Valid(text) {
			t.Errorf("%q is read, but is not JSON", text)
		}
		err = newDecoder(testHeader.Study).decode(&second, encoder.Append(nil, first))
		must(t, err)
		if !slices.Equal(first.Params, second.Params) || first.Value != second.Value {
			t.Errorf("%+v comes back as %+v", first, second)
		}
	})
}

func TestOpeningSyncsWhatAKilledProcessWrote(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal")
	j := openTest(t, path, 0)
	must(t, errors.Join(appendTest(j, 0, 3, true), j.file.Close())) // without a sync
	disk := &faultyDisk{room: math.MaxInt64}
	j, err := open(path, testHeader, nil, func(*Record) error { return nil }, func(d Disk) Disk { disk.Disk = d; return disk })
	must(t, err)
	if disk.syncs != 1 {
		t.Errorf("%d syncs", disk.syncs)
	}
	must(t, j.Close())
}
