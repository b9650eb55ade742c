package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bopro-go/bopro/bo"
)

// placeholder matches {NAME} and {NAME?TEXT}. Its groups are NAME and ?TEXT.
var placeholder = regexp.MustCompile(`\{(` + namePattern + `)(\?[^{}]*)?\}`)

// A template is a command with placeholders. Braces round any other
// name are plain text, so JSON and awk programs pass through.
type template struct {
	args         []string
	env          []variable
	params       map[string]bo.ParamInfo
	extras       map[string][]string // the placeholders that are no parameters, with their values if those are known
	chosen       []variable          // the extras that have a value. The others stay as they are written.
	fixedProgram bool                // args[0] has no placeholder
	windows      bool
}

// A variable is a name with a text, such as one of the environment.
type variable struct{ name, value string }

var validVariable = regexp.MustCompile(`^[A-Za-z_]\w*$`)

func (t *template) addVariable(spec string) error {
	name, value, ok := strings.Cut(spec, "=")
	switch {
	case !ok || !validVariable.MatchString(name):
		return errors.New("want NAME=TEMPLATE, such as GOGC={gc}")
	case slices.ContainsFunc(t.env, func(v variable) bool { return v.name == name }):
		return fmt.Errorf("%s is set twice", name)
	}
	t.env = append(t.env, variable{name, value})
	return nil
}

// check finds out whether the program is fixed, and adds the names that the template uses to a set.
func (t *template) check(used map[string]bool) error {
	texts := slices.Clone(t.args)
	for _, v := range t.env {
		texts = append(texts, v.value)
	}
	t.fixedProgram = true
	for i, text := range texts {
		for _, match := range placeholder.FindAllStringSubmatch(text, -1) {
			info, isParam := t.params[match[1]]
			if _, isExtra := t.extras[match[1]]; !isParam && (!isExtra || match[2] != "") {
				continue
			}
			if i == 0 && (info.Parent != "" || match[2] != "") {
				return fmt.Errorf("the program's name %q could be left out", text)
			}
			used[match[1]] = true
			t.fixedProgram = t.fixedProgram && i > 0
		}
	}
	return nil
}

// with returns a template in which one of the extras has been given its value.
func (t template) with(name, value string) *template {
	t.chosen = append(slices.Clip(t.chosen), variable{name, value})
	return &t
}

// A call is the command for one point.
type call struct {
	args  []string
	env   []variable
	unset []string
}

func (t template) fill(p bo.Point) call {
	var c call
	for _, arg := range t.args {
		if arg, keep := t.expand(arg, p); keep {
			c.args = append(c.args, arg)
		}
	}
	for _, v := range t.env {
		if value, keep := t.expand(v.value, p); keep {
			c.env = append(c.env, variable{v.name, value})
		} else {
			c.unset = append(c.unset, v.name)
		}
	}
	return c
}

// expand fills in one text. A value is not searched for further placeholders.
func (t template) expand(text string, p bo.Point) (filled string, keep bool) {
	keep = true
	filled = placeholder.ReplaceAllStringFunc(text, func(match string) string {
		name, text, isSwitch := strings.Cut(match[1:len(match)-1], "?")
		info, ok := t.params[name]
		extra := slices.IndexFunc(t.chosen, func(v variable) bool { return v.name == name })
		switch {
		case !ok && extra >= 0 && !isSwitch:
			return t.chosen[extra].value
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
	return filled, keep
}

// environ returns the whole environment. A variable that is left out is not inherited either.
func (c call) environ() []string {
	env := slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return slices.Contains(c.unset, name)
	})
	for _, v := range c.env {
		env = append(env, v.name+"="+v.value) // the last entry with a name counts
	}
	return env
}

// String writes the call so that a POSIX shell would make the same one.
func (c call) String() string {
	var words []string
	for _, name := range c.unset {
		if _, inherited := os.LookupEnv(name); inherited {
			words = append(words, "unset", name+";")
		}
	}
	for _, v := range c.env {
		words = append(words, v.name+"="+quote(v.value, false))
	}
	for i, arg := range c.args {
		words = append(words, quote(arg, i == 0 && strings.Contains(arg, "=")))
	}
	return strings.Join(words, " ")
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
	return formatNumber(p.Float(info.Name))
}

func formatNumber(v float64) string {
	if size := math.Abs(v); size < 1e-6 || size >= 1e21 {
		return strconv.FormatFloat(v, 'g', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

func quote(word string, always bool) string {
	if !always && plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
