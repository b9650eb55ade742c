package main

import (
	"errors"
	"fmt"
	"math"
	"os/exec"
	"regexp"
	"strconv"
	"strings"

	"github.com/bopro-go/bopro/bo"
)

// placeholder matches {NAME} and {NAME?TEXT}. Its groups are NAME and ?TEXT.
var placeholder = regexp.MustCompile(`\{(` + namePattern + `)(\?[^{}]*)?\}`)

// A template is a command with placeholders. Braces round anything but the name
// of a parameter are plain text, so JSON and awk programs pass through.
type template struct {
	args         []string
	params       map[string]bo.ParamInfo
	fixedProgram bool // args[0] has no placeholder
}

func newTemplate(args []string, space bo.Space) (template, error) {
	if len(args) == 0 {
		return template{}, errors.New("no command to run: give it after the flags")
	}
	t := template{args: args, params: map[string]bo.ParamInfo{}, fixedProgram: true}
	used := map[string]bool{}
	for _, p := range space {
		info := p.Info()
		t.params[info.Name] = info
		used[info.Parent] = true // it acts through the parameters that it switches on
	}
	for i, arg := range args {
		for _, match := range placeholder.FindAllStringSubmatch(arg, -1) {
			info, ok := t.params[match[1]]
			if !ok {
				continue
			}
			if i == 0 && (info.Parent != "" || match[2] != "") {
				return template{}, fmt.Errorf("the program's name %q could be left out", arg)
			}
			used[info.Name] = true
			t.fixedProgram = t.fixedProgram && i > 0
		}
	}
	for _, p := range space {
		if name := p.Info().Name; !used[name] {
			return template{}, fmt.Errorf("the command does not use the parameter %s: put {%s} in an argument", name, name)
		}
	}
	if t.fixedProgram {
		if _, err := exec.LookPath(args[0]); err != nil {
			return template{}, err
		}
	}
	return t, nil
}

// fill returns the command for a point. A value stays inside its argument, and
// is not searched for further placeholders.
func (t template) fill(p bo.Point) []string {
	var args []string
	for _, arg := range t.args {
		keep := true
		arg = placeholder.ReplaceAllStringFunc(arg, func(match string) string {
			name, text, isSwitch := strings.Cut(match[1:len(match)-1], "?")
			info, ok := t.params[name]
			switch {
			case !ok:
				return match
			case !p.Has(name), isSwitch && info.Kind == bo.KindBool && !p.Bool(name):
				keep = false
				return ""
			case isSwitch:
				return text
			}
			return format(p, info)
		})
		if keep {
			args = append(args, arg)
		}
	}
	return args
}

// format writes a value exactly. Numbers of everyday size get no exponent, so a
// level of 1000000 suits a program that expects an integer.
func format(p bo.Point, info bo.ParamInfo) string {
	switch info.Kind {
	case bo.KindChoice:
		return p.Choice(info.Name)
	case bo.KindBool:
		return strconv.FormatBool(p.Bool(info.Name))
	}
	v := p.Float(info.Name)
	if size := math.Abs(v); size < 1e-6 || size >= 1e21 {
		return strconv.FormatFloat(v, 'g', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// quote writes a command so that a POSIX shell would read the same arguments.
func quote(args []string) string {
	words := make([]string, len(args))
	for i, arg := range args {
		words[i] = arg
		if !plainWord.MatchString(arg) || i == 0 && strings.Contains(arg, "=") {
			words[i] = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}
