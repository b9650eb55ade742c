// Package docs_test follows the manual as a reader would.
package docs_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
)

var (
	fence   = regexp.MustCompile("(?s)```(go|sh)\n(.*?)```")
	link    = regexp.MustCompile(`\]\(([^)#]*)#?([^)]*)\)`)
	heading = regexp.MustCompile(`(?m)^#+ (.*)`)
)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r", "")
}

// shell runs a script in a folder, and returns its output.
func shell(t *testing.T, dir, script string) string {
	t.Helper()
	cmd := exec.Command("sh", "-ec", script)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s\nended with %v:\n%s", script, err, out)
	}
	return string(out)
}

func TestPagesWorkAsWritten(t *testing.T) {
	if testing.Short() || runtime.GOOS == "windows" {
		t.Skip("it builds programs, and needs a POSIX shell")
	}
	clone, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	bin := t.TempDir()
	t.Setenv("GOBIN", bin)
	t.Setenv("PATH", bin+":"+os.Getenv("PATH"))
	t.Setenv("CLONE", clone)
	shell(t, clone, "go install ./examples/tune")
	install := regexp.MustCompile(`go mod edit .*`).FindString(read(t, "../README.md"))
	install = "go mod init example.com/app\n" + strings.Replace(install, "/path/to/clone", `"$CLONE"`, 1)

	pages := map[string]struct{ needs, prints string }{
		"../README.md":        {"", `rate=0.0\d+ depth=7 <nil>\n1\d\.\d ± \d`},
		"tasks/struct.md":     {"", `{Level:\d Chunk:\d+ Link:1e\+07} <nil>`},
		"tasks/benchmark.md":  {"", `{Buffer:\d+}: .* pairs of readings`},
		"tasks/program.md":    {"gcc zstd", `(?s)prepare: gcc.*gain: .*gain: .*front: .*value: .* size`},
		"tasks/ask-tell.md":   {"awk", `15 done.*\nvalue: +90 yield`},
		"tasks/regression.md": {"", `4\.[678] ± 0\.[1-3]`},
		"tasks/loop.md":       {"", `lowest: -0\.48`},
		"tasks/drift.md":      {"", `cache=0\.(7[5-9]|8)`},
	}
	if tasks, _ := filepath.Glob("tasks/*.md"); len(tasks) != len(pages)-1 {
		t.Errorf("not all of %v are followed", tasks)
	}
	for page, want := range pages {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			for program := range strings.FieldsSeq(want.needs) {
				if _, err := exec.LookPath(program); err != nil {
					t.Skip(err)
				}
			}
			dir := t.TempDir()
			shell(t, dir, install)
			if out := follow(t, dir, page); !regexp.MustCompile(want.prints).MatchString(out) {
				t.Errorf("the output does not match %#q:\n%s", want.prints, out)
			}
		})
	}
}

// follow saves a page's programs and runs its commands. The README's commands are for the clone, so its programs are run instead.
func follow(t *testing.T, dir, page string) (out string) {
	isREADME := filepath.Base(page) == "README.md"
	for _, block := range fence.FindAllStringSubmatch(read(t, page), -1) {
		script, name := block[2], "main.go"
		if block[1] == "go" {
			if strings.Contains(block[2], `"testing"`) {
				name = "tune_test.go"
			}
			if err := os.WriteFile(filepath.Join(dir, name), []byte(block[2]), 0o666); err != nil {
				t.Fatal(err)
			}
			script = "go run ."
		}
		if isREADME == (block[1] == "go") {
			out += shell(t, dir, script)
		}
	}
	return out
}

func TestLinksLeadSomewhere(t *testing.T) {
	pages := []string{"../README.md"}
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".md") {
			pages = append(pages, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	punctuation := regexp.MustCompile(`[^\w -]`)
	for _, page := range pages {
		for _, m := range link.FindAllStringSubmatch(fence.ReplaceAllString(read(t, page), ""), -1) {
			target := filepath.Join(filepath.Dir(page), m[1])
			if m[1] == "" {
				target = page
			}
			_, err := os.Stat(target)
			found := err == nil && m[2] == ""
			if err == nil && !found {
				for _, h := range heading.FindAllStringSubmatch(read(t, target), -1) {
					found = found || m[2] == strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-")
				}
			}
			if !found {
				t.Errorf("%s has a broken link: %s", page, m[0])
			}
		}
	}
}
