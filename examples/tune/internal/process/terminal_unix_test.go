//go:build unix

package process

import (
	"io"
	"strings"
	"testing"
)

// The system sends SIGTTIN to a background group that reads from its terminal.
func TestACommandThatPromptsEndsAtOnce(t *testing.T) {
	for _, wantRSS := range []bool{false, true} {
		r, err := Command{Args: []string{"sh", "-c", "kill -TTIN 0; exit 0"}, Stdout: io.Discard, Stderr: io.Discard, WantRSS: wantRSS}.Run(t.Context())
		if err != nil || r.Code == 0 || !strings.Contains(r.Status, "terminal") {
			t.Errorf("got %+v, %v", r, err)
		}
	}
}
