package filelock

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestLockExcludesOthersButNotReaders(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	open := func() *os.File {
		f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { f.Close() })
		return f
	}
	expect := func(what string, got, want error) {
		t.Helper()
		if !errors.Is(got, want) {
			t.Fatalf("%s: got %v, want %v", what, got, want)
		}
	}
	a, b := open(), open()
	err := Lock(a)
	if errors.Is(err, errors.ErrUnsupported) {
		t.Skip(err)
	}
	expect("first lock", err, nil)
	expect("second lock", Lock(b), ErrLocked)

	_, err = a.WriteString("text")
	expect("write", err, nil)
	_, err = os.ReadFile(path)
	expect("read", err, nil)
	expect("lock after a reader has closed", Lock(b), ErrLocked)

	expect("unlock", Unlock(a), nil)
	expect("lock after unlock", Lock(b), nil)
	expect("close", b.Close(), nil)
	expect("lock after close", Lock(a), nil)
}
