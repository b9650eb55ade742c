package journal

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

// agreeWithStrconv reports whether plainDecimal took the text.
func agreeWithStrconv(t *testing.T, text string) bool {
	got, n := plainDecimal([]byte(text))
	if n == 0 {
		return false
	}
	want, err := strconv.ParseFloat(text[:n], 64)
	if err != nil || math.Float64bits(got) != math.Float64bits(want) || !json.Valid([]byte(text[:n])) || strings.IndexAny(text[n:], "0123456789eE") == 0 {
		t.Fatalf("%q: read %v from %d bytes, want %v (%v)", text, got, n, want, err)
	}
	return true
}

func TestPlainDecimalsAreRoundedCorrectly(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		v := math.Copysign(math.Pow(10, 22*rng.Float64()-6), rng.NormFloat64())
		if text := strconv.FormatFloat(v, 'f', -1, 64); !agreeWithStrconv(t, text+`,"next":12345678`) {
			t.Fatalf("%s was not taken", text)
		}
		agreeWithStrconv(t, strconv.FormatFloat(v, 'f', rng.IntN(30), 64))
		for _, tail := range []string{".5", ".499", ".501", ".25"} { // at and beside a tie
			agreeWithStrconv(t, strconv.FormatUint(1<<52+rng.Uint64N(1<<52), 10)+tail)
		}
	}
}

func FuzzPlainDecimal(f *testing.F) {
	for _, text := range []string{"", "-", "-0", "0.000", "01", "1.", "1.e3", "1e3", "0.1234567:", "0.1234/678", "18446744073709551616.0", "9999999999999999999"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) { agreeWithStrconv(t, text) })
}
