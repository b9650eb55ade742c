package check

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"hash/crc32"
	"slices"
	"testing"
)

// Predictions returns the means and variances of the function at the points x, and those of readings.
func Predictions(r Learner, x []float64, dim int) []float64 {
	mean, variance := Ask(r.Predict, x, dim)
	readingMean, readingVariance := Ask(r.PredictReading, x, dim)
	return slices.Concat(mean, variance, readingMean, readingVariance)
}

// Saving checks that a fitted model comes back whole in an empty one, and that damage is refused.
// It returns the saved model.
func Saving(t *testing.T, fitted, empty Learner, at []float64, dim int) []byte {
	t.Helper()
	want := Predictions(fitted, at, dim)
	var stream bytes.Buffer
	OK(t, gob.NewEncoder(&stream).Encode(fitted))
	OK(t, gob.NewDecoder(&stream).Decode(empty))
	Close(t, "loaded", Predictions(empty, at, dim), want, 1e-8)
	data, err := fitted.MarshalBinary()
	OK(t, err)
	if again, err := empty.MarshalBinary(); err != nil || !bytes.Equal(again, data) || empty.Len() != fitted.Len() {
		t.Errorf("the loaded model has %d of %d rows, or saves differently: %v", empty.Len(), fitted.Len(), err)
	}
	for place := 0; place < len(data); place += 1 + place/8 {
		flipped := slices.Clone(data)
		flipped[place] ^= 4
		for name, damaged := range map[string][]byte{"flipped": flipped, "cut": data[:place], "cut, with a right checksum": Reseal(data[:place])} {
			if empty.UnmarshalBinary(damaged) == nil {
				t.Errorf("%s at %d: no error", name, place)
			}
		}
	}
	Close(t, "after refused input", Predictions(empty, at, dim), want, 1e-8)
	return data
}

// Reseal returns a saved model with a right checksum in place of its last four bytes.
func Reseal(data []byte) []byte {
	body := slices.Clone(data[:max(len(data)-4, 0)])
	return binary.LittleEndian.AppendUint32(body, crc32.ChecksumIEEE(body))
}

// Decoding checks that input either loads as a model that can be used, or changes nothing. It repairs the
// checksum first, so that a fuzzer gets past it. The model must be empty, and dim tells its inputs once loaded.
func Decoding(t *testing.T, m Learner, dim func() int, data []byte) {
	if m.UnmarshalBinary(Reseal(data)) != nil {
		if m.Len() != 0 {
			t.Error("an error left rows behind")
		}
		return
	}
	if m.Len() > 0 {
		x := Uniform(1, dim())
		Predictions(m, x, len(x))
		if rows := m.Len(); m.Add(x, 1) == nil && m.Len() != rows+1 {
			t.Errorf("%d rows and one more are %d", rows, m.Len())
		}
	}
	_, err := m.MarshalBinary()
	OK(t, err)
}
