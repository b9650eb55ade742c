// Package rule turns rules on inputs, written as Go expressions, into the
// options of a study.
package rule

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/bopro-go/bopro/bo"
)

const maxLength = 64 << 10

// Apply sets opts.Linear and opts.Allowed to the rules. Each linear comparison
// that must hold by itself becomes Linear, so that its region is sampled directly.
func Apply(rules []string, space bo.Space, opts *bo.Options) error {
	var checks []term
	for _, text := range rules {
		if len(text) > maxLength {
			return fmt.Errorf("a rule has %d bytes, and the limit is %d", len(text), maxLength)
		}
		c := &compiler{text: text, files: token.NewFileSet(), params: map[string]bo.ParamInfo{}}
		for _, p := range space {
			info := p.Info()
			c.params[info.Name], c.names = info, append(c.names, info.Name)
		}
		expr, err := c.parse()
		if err != nil {
			return err
		}
		for _, part := range conjuncts(expr) {
			t, err := c.condition(part)
			if err != nil {
				return err
			}
			if !t.varies {
				return c.mistake(part, "this names no parameter")
			}
			if opts.Linear = append(opts.Linear, t.implies...); !t.onlyLinear {
				checks = append(checks, t)
			}
		}
	}
	if checks != nil {
		opts.Allowed = func(p bo.Point) bool {
			return !slices.ContainsFunc(checks, func(t term) bool { return t.eval(p) != 1 })
		}
	}
	return nil
}

// conjuncts splits a && b && c.
func conjuncts(expr ast.Expr) []ast.Expr {
	if and, ok := ast.Unparen(expr).(*ast.BinaryExpr); ok && and.Op == token.LAND {
		return append(conjuncts(and.X), conjuncts(and.Y)...)
	}
	return []ast.Expr{expr}
}

// A compiler reads one rule.
type compiler struct {
	text   string
	files  *token.FileSet
	params map[string]bo.ParamInfo
	names  []string
}

// word matches a string, or what may be the name of a parameter.
var word = regexp.MustCompile("\"(?:\\\\.|[^\"\\\\])*\"|`[^`]*`|'[^']*'|[\\pL\\pN_][\\pL\\pN_.-]*")

// disguised returns the rule with underscores in place of each parameter's name,
// as Go would not take one such as max-depth or type.
func (c *compiler) disguised() []byte {
	source := []byte(c.text)
	for _, span := range word.FindAllStringIndex(c.text, -1) {
		for start, end := span[0], span[1]; start < end && !strings.Contains("\"`'", c.text[span[0]:span[0]+1]); {
			name := c.text[start:end] // shortened at hyphens until it is known, or has none
			for c.params[name].Name == "" && strings.Contains(name, "-") {
				name = name[:strings.LastIndex(name, "-")]
			}
			if c.params[name].Name != "" {
				copy(source[start:], strings.Repeat("_", len(name)))
			}
			start += len(name) + 1
		}
	}
	return source
}

func (c *compiler) parse() (ast.Expr, error) {
	expr, err := parser.ParseExprFrom(c.files, "", c.disguised(), parser.SkipObjectResolution)
	var list scanner.ErrorList
	if !errors.As(err, &list) {
		return expr, err
	}
	at := min(list[0].Pos.Offset, len(c.text))
	message := list[0].Msg
	switch rest := c.text[at:]; {
	case strings.TrimSpace(rest) == "":
		message = "the rule ends too soon"
	case rest[0] == '=':
		message = "compare with ==, <= or >="
	case rest[0] == '\'':
		message = "put an option in double quotes"
	case strings.HasPrefix(message, "expected 'EOF'"):
		message = "want an operator here, such as *, <= or &&"
	}
	return nil, c.mark(at, at, message)
}

func (c *compiler) offset(pos token.Pos) int { return c.files.Position(pos).Offset }

func (c *compiler) source(n ast.Node) string { return c.text[c.offset(n.Pos()):c.offset(n.End())] }

func (c *compiler) mistake(n ast.Node, format string, args ...any) error {
	return c.mark(c.offset(n.Pos()), c.offset(n.End()), fmt.Sprintf(format, args...))
}

// mark returns an error that shows the rule, with carets under a part of it.
func (c *compiler) mark(start, end int, message string) error {
	return fmt.Errorf("%s\n    %s\n    %s%s", message, strings.NewReplacer("\n", " ", "\r", " ", "\t", " ").Replace(c.text),
		strings.Repeat(" ", utf8.RuneCountInString(c.text[:start])), strings.Repeat("^", max(1, utf8.RuneCountInString(c.text[start:end]))))
}
