//go:build unix

package main

import (
	"errors"
	"io"
	"os"
	"testing"
)

func TestAFileIsReplacedWholeThroughItsLink(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.WriteFile("real", []byte("old"), 0o600))
	check(t, os.Symlink("real", "link"))
	reader, err := os.Open("link")
	check(t, err)
	defer reader.Close()
	content := func(text string, err error) func(io.Writer) error {
		return func(w io.Writer) error {
			io.WriteString(w, text)
			return err
		}
	}
	check(t, writeFile("link", content("new", nil), true))
	wantText(t, writeFile("link", content("half", errors.New("no more")), false), "no more")

	seen, _ := io.ReadAll(reader)
	wantEqual(t, "what an earlier reader sees", string(seen), "old")
	seen, _ = os.ReadFile("real")
	wantEqual(t, "the link's target", string(seen), "new")
	info, err := os.Stat("real")
	check(t, err)
	wantEqual(t, "permissions", info.Mode(), 0o600)
	entries, _ := os.ReadDir(".")
	wantEqual(t, "files", len(entries), 2)
}

func TestAnOutputCanBeStandardOutput(t *testing.T) {
	s := newStage(t)
	tune := s.tune("-bool b -budget 1 -csv /dev/stdout", "{b}")
	s.next().finish("7")
	tune.wantExit(0)
	wantText(t, &tune.stdout, "0,done,7,", "value:   7\n")
}
