// Package saved writes and reads the envelope and the fields of a saved model, as
// docs/reference/saved-models.md describes them.
package saved

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
)

// Version is that of the format which a Writer writes.
const Version = 1

func magic(kind string) string { return "bopro " + kind + "\n" }

// A Writer appends fields to a saved model.
type Writer struct{ data []byte }

// NewWriter begins a saved model of the named package.
func NewWriter(kind string) *Writer {
	w := &Writer{[]byte(magic(kind))}
	w.Int(Version)
	return w
}

// Close appends the checksum, and returns the whole.
func (w *Writer) Close() []byte {
	return binary.LittleEndian.AppendUint32(w.data, crc32.ChecksumIEEE(w.data))
}

// Int writes integers.
func (w *Writer) Int(values ...int) {
	for _, v := range values {
		w.data = binary.AppendVarint(w.data, int64(v))
	}
}

// Bool writes the integer 0 or 1.
func (w *Writer) Bool(v bool) {
	if v {
		w.Int(1)
	} else {
		w.Int(0)
	}
}

// Word writes eight bytes.
func (w *Writer) Word(v uint64) { w.data = binary.LittleEndian.AppendUint64(w.data, v) }

// Float writes numbers exactly.
func (w *Writer) Float(values ...float64) {
	w.data = slices.Grow(w.data, 8*len(values))
	for _, v := range values {
		w.Word(math.Float64bits(v))
	}
}

// Ints writes a list: its length, and then its entries.
func (w *Writer) Ints(values []int) {
	w.Int(len(values))
	w.Int(values...)
}

// Floats writes a list.
func (w *Writer) Floats(values []float64) {
	w.Int(len(values))
	w.Float(values...)
}

// Bytes writes a list.
func (w *Writer) Bytes(values []byte) {
	w.Int(len(values))
	w.data = append(w.data, values...)
}

// A Reader takes fields from a saved model. After the first that is malformed, all read as zero, and
// Close reports it. No field is given more memory than the input could fill.
type Reader struct {
	data   []byte
	failed bool
}

// NewReader checks the envelope of a saved model of the named package.
func NewReader(kind string, data []byte) (*Reader, error) {
	body, ok := bytes.CutPrefix(data, []byte(magic(kind)))
	if !ok {
		return nil, fmt.Errorf("this is not a saved %s model", kind)
	}
	r := &Reader{data: body[:max(len(body)-4, 0)]}
	if version := r.Int(); version > Version {
		return nil, fmt.Errorf("the saved model has version %d, and this library reads up to version %d", version, Version)
	} else if end := len(data) - 4; version < 1 || binary.LittleEndian.Uint32(data[end:]) != crc32.ChecksumIEEE(data[:end]) {
		return nil, errors.New("the saved model is damaged or cut short: its checksum does not match")
	}
	return r, nil
}

// Close says whether a field was malformed, or any is left.
func (r *Reader) Close() error {
	if r.failed || len(r.data) > 0 {
		return errors.New("the saved model's fields do not match its length")
	}
	return nil
}

func (r *Reader) fail() int {
	r.data, r.failed = nil, true
	return 0
}

// Int reads an integer.
func (r *Reader) Int() int {
	v, size := binary.Varint(r.data)
	if size <= 0 || v != int64(int(v)) {
		return r.fail()
	}
	r.data = r.data[size:]
	return int(v)
}

// Bool reads the integer 0 or 1.
func (r *Reader) Bool() bool {
	v := r.Int()
	if v != 0 && v != 1 {
		r.fail()
	}
	return v == 1
}

// Word reads eight bytes.
func (r *Reader) Word() uint64 {
	if len(r.data) < 8 {
		return uint64(r.fail())
	}
	v := binary.LittleEndian.Uint64(r.data)
	r.data = r.data[8:]
	return v
}

// Float reads a number.
func (r *Reader) Float() float64 { return math.Float64frombits(r.Word()) }

// Count reads the length of a list whose entries take at least size bytes each.
func (r *Reader) Count(size int) int {
	n := r.Int()
	if n < 0 || n > len(r.data)/size {
		return r.fail()
	}
	return n
}

// Ints reads a list. An empty one is nil.
func (r *Reader) Ints() []int { return list(r.Count(1), r.Int) }

// Floats reads a list. An empty one is nil.
func (r *Reader) Floats() []float64 { return list(r.Count(8), r.Float) }

func list[T int | float64](n int, next func() T) []T {
	if n == 0 {
		return nil
	}
	values := make([]T, n)
	for i := range values {
		values[i] = next()
	}
	return values
}

// Bytes reads a list, which shares the input's memory.
func (r *Reader) Bytes() []byte {
	n := r.Count(1)
	values := r.data[:n]
	r.data = r.data[n:]
	return values
}
