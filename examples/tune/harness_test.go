package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"net"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"
)

// giveUp bounds each wait, so that a fault fails its test instead of hanging it.
const giveUp = time.Minute

// TestMain lets the test binary stand in for tune and for the program under study.
func TestMain(m *testing.M) {
	switch {
	case len(os.Args) > 1 && os.Args[1] == "as-tune":
		os.Args = os.Args[1:]
		main()
	case len(os.Args) > 2 && os.Args[1] == "as-puppet":
		if err := obey(os.Args[2], os.Args[3:]); err != nil {
			log.Fatal(err)
		}
	default:
		m.Run()
	}
}

// An order tells a puppet what to do next.
type order struct {
	Stdout, Stderr string
	Spawn          bool // start another puppet, which shares the output
	IgnoreTerm     bool
	Linger         bool // say no more, and wait to be ended
	Exit           bool
	Status         int
}

// obey is a puppet's program. It reports its arguments to the test, and carries
// out orders until the test hangs up.
func obey(address string, args []string) error {
	conn, err := net.Dial("tcp", address)
	if err != nil {
		return err
	}
	in, out := json.NewDecoder(conn), json.NewEncoder(conn)
	for {
		var o order
		if err := errors.Join(out.Encode(puppet{Args: args, PID: os.Getpid(), Env: os.Getenv("TUNED")}), in.Decode(&o)); err != nil {
			return err
		}
		fmt.Fprint(os.Stdout, o.Stdout)
		fmt.Fprint(os.Stderr, o.Stderr)
		switch {
		case o.Exit:
			os.Exit(o.Status)
		case o.Linger:
			return in.Decode(&o)
		case o.IgnoreTerm:
			signal.Ignore(syscall.SIGTERM)
		case o.Spawn:
			cmd := exec.Command(os.Args[0], "as-puppet", address)
			cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
			if err := cmd.Start(); err != nil {
				return err
			}
		}
	}
}

// A stage is where puppets report to a test.
type stage struct {
	t         *testing.T
	self, dir string
	listener  *net.TCPListener
}

func newStage(t *testing.T) *stage {
	t.Helper()
	if testing.Short() || runtime.GOARCH == "wasm" {
		t.Skip("needs child processes")
	}
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	self, err := os.Executable()
	check(t, err)
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	check(t, err)
	t.Cleanup(func() { listener.Close() })
	return &stage{t, self, t.TempDir(), listener}
}

// commandLine has tune run a puppet with the arguments.
func (s *stage) commandLine(flags string, args ...string) []string {
	line := append(strings.Fields(flags), "--", s.self, "as-puppet", s.listener.Addr().String())
	return append(line, args...)
}

// A puppet is a process that does as the test says. Its connection closes when
// it ends, whether or not anyone reaps it.
type puppet struct {
	Args []string
	PID  int
	Env  string // the variable TUNED
	t    *testing.T
	conn net.Conn
	in   *json.Decoder
}

// next waits for a puppet to start.
func (s *stage) next() *puppet {
	s.t.Helper()
	check(s.t, s.listener.SetDeadline(time.Now().Add(giveUp)))
	conn, err := s.listener.Accept()
	check(s.t, err)
	s.t.Cleanup(func() { conn.Close() })
	check(s.t, conn.SetDeadline(time.Now().Add(giveUp)))
	p := &puppet{t: s.t, conn: conn, in: json.NewDecoder(conn)}
	check(s.t, p.in.Decode(p))
	return p
}

// do returns once the order has been carried out.
func (p *puppet) do(o order) {
	p.t.Helper()
	check(p.t, json.NewEncoder(p.conn).Encode(o))
	if o.Exit || o.Linger {
		p.wantEnded()
	} else {
		check(p.t, p.in.Decode(p))
	}
}

func (p *puppet) finish(result string) {
	p.t.Helper()
	p.do(order{Stdout: result + "\n", Exit: true})
}

func (p *puppet) wantEnded() {
	p.t.Helper()
	if err := p.in.Decode(p); err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
		p.t.Fatalf("process %d is still running", p.PID)
	}
}

// evaluate starts one trial of a puppet in this process. It returns a function
// that waits for the trial's error, and the timer of its time-out.
func (s *stage) evaluate() (wait func() error, timer *time.Timer) {
	s.t.Helper()
	c, err := parseFlags(s.commandLine("-bool b -timeout 1h", "{b}"), nil)
	check(s.t, err)
	p, err := c.space.Point(map[string]any{"b": true})
	check(s.t, err)
	timers, done := make(chan *time.Timer, 2), make(chan error, 1)
	c.evaluator.grace = 50 * time.Millisecond
	c.evaluator.afterFunc = func(d time.Duration, f func()) *time.Timer {
		timer := time.AfterFunc(d, f)
		timers <- timer
		return timer
	}
	go func() {
		ctx, cancel := context.WithTimeout(s.t.Context(), giveUp)
		defer cancel()
		_, err := c.evaluator.Evaluate(ctx, p)
		done <- err
	}()
	return func() error { return <-done }, <-timers
}

// A coordinator is tune, as a process that works in the stage's folder.
type coordinator struct {
	t              *testing.T
	cmd            *exec.Cmd
	stdout, stderr bytes.Buffer
}

func (s *stage) tune(flags string, args ...string) *coordinator {
	s.t.Helper()
	return s.start(s.commandLine(flags, args...))
}

// alone runs tune without a command, and wants it to succeed.
func (s *stage) alone(flags string) *coordinator {
	s.t.Helper()
	c := s.start(strings.Fields(flags))
	c.wantExit(0)
	return c
}

func (s *stage) start(args []string) *coordinator {
	s.t.Helper()
	c := &coordinator{t: s.t}
	c.cmd = exec.Command(s.self, append([]string{"as-tune"}, args...)...)
	c.cmd.Dir, c.cmd.Stdout, c.cmd.Stderr = s.dir, &c.stdout, &c.stderr
	check(s.t, c.cmd.Start())
	watchdog := time.AfterFunc(giveUp, func() { c.cmd.Process.Kill() })
	s.t.Cleanup(func() {
		watchdog.Stop()
		c.cmd.Process.Kill()
		c.cmd.Wait()
	})
	return c
}

func (c *coordinator) wantExit(status int) {
	c.t.Helper()
	if err := c.cmd.Wait(); c.cmd.ProcessState.ExitCode() != status {
		c.t.Fatalf("tune ended with %v, want status %d; it said:\n%s", err, status, &c.stderr)
	}
}

func (s *stage) read(name string) string {
	s.t.Helper()
	data, err := os.ReadFile(filepath.Join(s.dir, name))
	check(s.t, err)
	return string(data)
}

func (s *stage) write(name, text string) {
	s.t.Helper()
	check(s.t, os.WriteFile(filepath.Join(s.dir, name), []byte(text), 0o666))
}

// results lists the state and value of each trial in out.csv, as in "done:3 failed:".
func (s *stage) results() string {
	s.t.Helper()
	rows, err := csv.NewReader(strings.NewReader(s.read("out.csv"))).ReadAll()
	check(s.t, err)
	var results []string
	for _, row := range rows[1:] {
		results = append(results, row[1]+":"+row[2])
	}
	return strings.Join(results, " ")
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantEqual[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func wantText(t *testing.T, got any, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if text := fmt.Sprint(got); !strings.Contains(text, part) {
			t.Errorf("%q is missing from: %.2000s", part, text)
		}
	}
}
