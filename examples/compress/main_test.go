package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnyGzipReaderRestoresTheData(t *testing.T) {
	data := serverLog(20_000)
	for _, p := range []pipeline{{1, 4096, 1}, {9, 4096, 3}, {5, len(data), 2}, {5, 1 << 20, 4}} {
		packed, err := p.compress(data)
		if err != nil {
			t.Fatal(err)
		}
		r, err := gzip.NewReader(bytes.NewReader(packed))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := io.ReadAll(r); err != nil || !bytes.Equal(got, data) {
			t.Errorf("%+v: got %d bytes of %d, error %v", p, len(got), len(data), err)
		}
	}
}

func TestTheAnswerKeepsTheLimit(t *testing.T) {
	data := serverLog(32 << 10)
	size := func(p pipeline) float64 {
		packed, err := p.compress(data)
		if err != nil {
			t.Fatal(err)
		}
		return float64(len(packed))
	}
	limit := 1.05 * size(pipeline{6, len(data), 1})
	if size(pipeline{1, len(data), 1}) <= limit {
		t.Fatal("even the fastest level keeps the limit, so the test shows nothing")
	}
	var out strings.Builder
	best, err := tune(t.Context(), &out, data, 5, 15)
	if err != nil {
		t.Fatal(err)
	}
	if size(best) > limit || strings.Count(out.String(), "MB/s") != 15+1 {
		t.Errorf("%+v gives %v bytes for a limit of %v; output:\n%s", best, size(best), limit, &out)
	}
}

func TestTheFrontTradesSpeedForSize(t *testing.T) {
	var out strings.Builder
	page := filepath.Join(t.TempDir(), "trade.html")
	if err := trade(t.Context(), &out, serverLog(32<<10), 10, page); err != nil {
		t.Fatal(err)
	}
	lastSpeed, lastSize := math.Inf(1), math.Inf(1)
	for line := range strings.Lines(out.String()) {
		var speed, size float64
		if _, err := fmt.Sscanf(line, "%f MB/s, %f bytes", &speed, &size); err != nil || speed > lastSpeed || size > lastSize {
			t.Fatalf("error %v, or the pipelines do not get slower and smaller:\n%s", err, &out)
		}
		lastSpeed, lastSize = speed, size
	}
	html, err := os.ReadFile(page)
	if err != nil || !bytes.Contains(html, []byte("size against speed")) || strings.Count(out.String(), "compromise") != 1 {
		t.Errorf("error %v, a page of %d bytes, and the output\n%s", err, len(html), &out)
	}
}
