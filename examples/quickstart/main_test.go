package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestShowsProgressAndTheLowestValue(t *testing.T) {
	out, err := os.Create(filepath.Join(t.TempDir(), "stdout"))
	if err != nil {
		t.Fatal(err)
	}
	defer out.Close()
	stdout := os.Stdout
	os.Stdout = out
	main()
	os.Stdout = stdout

	text, err := os.ReadFile(out.Name())
	if err != nil {
		t.Fatal(err)
	}
	progress, result, _ := strings.Cut(string(text), "best:")
	if n := strings.Count(progress, "trial"); n != 50 {
		t.Errorf("%d lines of progress, want 50", n)
	}
	var best, x, y float64
	if _, err := fmt.Sscanf(result, " %g at x=%g y=%g", &best, &x, &y); err != nil || best < 0.397887 || best > 0.41 {
		t.Errorf("result %q (%v), want about 0.397887", result, err)
	}
}
