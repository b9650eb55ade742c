package check_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/bopro-go/bopro/"

// layers returns the patterns in each row of the first table in docs/architecture.md.
func layers(t *testing.T) (rows [][]string) {
	text, err := os.ReadFile("../../docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	table := regexp.MustCompile(`(?m)(^\|.*\n)+`).FindString(strings.ReplaceAll(string(text), "\r", ""))
	for line := range strings.Lines(table) {
		var patterns []string
		for _, m := range regexp.MustCompile("`(.*?)`").FindAllStringSubmatch(strings.Split(line, "|")[1], -1) {
			patterns = append(patterns, m[1])
		}
		rows = append(rows, patterns)
	}
	return rows
}

// place returns a package's row, or -1, and the pattern that it matches. A name beats a pattern with *.
func place(rows [][]string, pkg string) (row int, pattern string) {
	row = -1
	for i, patterns := range rows {
		for _, p := range patterns {
			if prefix, open := strings.CutSuffix(p, "*"); p == pkg {
				return i, p
			} else if open && strings.HasPrefix(pkg, prefix) {
				row, pattern = i, p
			}
		}
	}
	return row, pattern
}

// imports returns what each package of the module imports of it, on any platform, without its tests.
func imports(t *testing.T) map[string][]string {
	all, root := map[string][]string{}, os.DirFS("../..")
	err := fs.WalkDir(root, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), "../../"+name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		own := all[path.Dir(name)]
		for _, spec := range file.Imports {
			if pkg, ok := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module); ok {
				own = append(own, pkg)
			}
		}
		all[path.Dir(name)] = own
		return nil
	})
	if err != nil || len(all["bo"]) == 0 {
		t.Fatal("cannot read the module: ", err)
	}
	return all
}

func TestImportsFollowTheArchitecture(t *testing.T) {
	rows := layers(t)
	for pkg, imported := range imports(t) {
		row, pattern := place(rows, pkg)
		if row < 0 && pkg != "." { // the root has only a comment
			t.Errorf("%s is not in the table", pkg)
		}
		for _, other := range imported {
			if below, same := place(rows, other); below <= row && same != pattern {
				t.Errorf("%s imports %s, which is not below it", pkg, other)
			}
		}
	}
}

func TestPackagesKnowNothingOfWhatIsNotTheirs(t *testing.T) {
	models := `^(internal/search/|poe|gp|internal/numeric/kriging)`
	barred := map[string]string{
		`^examples/(tune|quickstart|asktell|compress|regression|loop)`: `^internal/`,
		`^examples/loop`: `^bo`,
		// The search reaches a Gaussian process only as a user would, and does no linear algebra.
		`^(internal/search|bo)`:      `^(linalg|internal/numeric/(kriging|sampler|spill|nearby|outlier))`,
		`^internal/search/surrogate`: `^internal/numeric/(simd|lbfgsb)`,
		`^bo/report`:                 `^internal/(study|files|space|search)`,
		`^bo$`:                       `^(internal/files/table|internal/space/|poe|gp)`,
		`^internal/study`:            models + `|^internal/files/(sheet|table)`,
		`^internal/files`:            models,
	}
	for pkg, imported := range imports(t) {
		for who, what := range barred {
			if i := slices.IndexFunc(imported, regexp.MustCompile(what).MatchString); i >= 0 && regexp.MustCompile(who).MatchString(pkg) {
				t.Errorf("%s imports %s", pkg, imported[i])
			}
		}
	}
}
