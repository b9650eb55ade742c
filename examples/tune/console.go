package main

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/bopro-go/bopro/bo"
)

// A console is standard error. On a terminal it keeps one live line below whatever is written.
type console struct {
	out   io.Writer
	live  bool
	width func() int

	mu   sync.Mutex
	line string // as it stands on the screen
}

func newConsole(f *os.File) *console {
	_, isTerminal := terminalWidth(f)
	return &console{out: f, live: isTerminal && os.Getenv("TERM") != "dumb", width: func() int {
		if width, _ := terminalWidth(f); width > 0 {
			return width
		}
		return 80
	}}
}

// Write takes whole lines, as package log sends them.
func (c *console) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	line := c.line
	c.draw("")
	defer c.draw(line)
	return c.out.Write(p)
}

// draw replaces the live line. It needs no escape codes. It leaves room for the
// echo of Ctrl-C before the last column, where a terminal would start a new row.
func (c *console) draw(line string) {
	if line == c.line {
		return
	}
	const echo = len("^C")
	room := max(c.width()-echo-1, 1)
	line = fmt.Sprintf("%.*s", room, line)
	text := "\r" + line
	if stale := min(utf8.RuneCountInString(c.line), room) + echo - utf8.RuneCountInString(line); stale > 0 {
		text += strings.Repeat(" ", stale) + "\r" + line
	}
	_, _ = io.WriteString(c.out, text) // a study outlives its terminal
	c.line = line
}

// show keeps the live line up to date until hide is called.
func (c *console) show(line func() string) (hide func()) {
	if !c.live {
		return func() {}
	}
	set := func(text string) {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.draw(text)
	}
	quit := make(chan struct{})
	go func() {
		for {
			set(line())
			select {
			case <-time.After(200 * time.Millisecond):
			case <-quit:
				return
			}
		}
	}()
	return func() {
		quit <- struct{}{}
		set("")
	}
}

// trialLines adapts the study's line for each trial: it calls values by their
// goals' names or, if quiet, leaves out the trials that went well.
type trialLines struct {
	slog.Handler
	goals []bo.Goal
	quiet bool
}

func (h trialLines) Handle(ctx context.Context, r slog.Record) error {
	if h.quiet && r.Level == slog.LevelInfo && strings.HasPrefix(r.Message, "trial ") {
		return nil
	}
	named := slog.NewRecord(r.Time, r.Level, r.Message, r.PC)
	r.Attrs(func(a slog.Attr) bool {
		values, _ := a.Value.Any().([]float64)
		if v, ok := a.Value.Any().(float64); ok && a.Key == "value" {
			values = []float64{v}
		}
		if len(values) == 0 || len(values) != len(h.goals) {
			named.AddAttrs(a)
			return true
		}
		for i, g := range h.goals {
			named.AddAttrs(slog.String(g.Name, formatNumber(values[i])))
		}
		return true
	})
	return h.Handler.Handle(ctx, named)
}
