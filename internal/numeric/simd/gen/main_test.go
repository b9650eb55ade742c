package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestOutputIsCurrent(t *testing.T) {
	want, err := files()
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range want {
		got, err := os.ReadFile(filepath.Join("..", name))
		if err != nil {
			t.Fatal(err)
		}
		if strings.ReplaceAll(string(got), "\r\n", "\n") != text {
			t.Errorf("%s is stale: run go generate ./internal/numeric/simd", name)
		}
	}
}
