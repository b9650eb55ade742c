package main

import (
	"fmt"
	"os/exec"
	"strings"

	"github.com/bopro-go/bopro/bo"
)

// Windows hands the command line of a .bat or .cmd file to cmd.exe, which acts
// on these characters or splits arguments at them. No quoting protects them all.
const batchSpecial = "\"%!^&|<>(),;=\r\n"

// checkBatch refuses a point if cmd.exe would not take one of its options as text.
func (t template) checkBatch(program string, p bo.Point) error {
	return t.checkBatchOptions(program, func(info bo.ParamInfo) []string {
		if !p.Has(info.Name) {
			return nil
		}
		return []string{p.Choice(info.Name)}
	})
}

func (t template) checkBatchOptions(program string, options func(bo.ParamInfo) []string) error {
	if !t.windows {
		return nil
	}
	if path, err := exec.LookPath(program); err == nil {
		program = path // with the extension that was left out
	}
	name := strings.ToLower(strings.TrimRight(program, ". ")) // as Windows trims it
	if !strings.HasSuffix(name, ".bat") && !strings.HasSuffix(name, ".cmd") {
		return nil
	}
	for _, match := range placeholder.FindAllStringSubmatch(strings.Join(t.args, " "), -1) {
		texts := t.extras[match[1]]
		if info := t.params[match[1]]; info.Kind == bo.KindChoice {
			texts = options(info)
		}
		for _, option := range texts {
			if i := strings.IndexAny(option, batchSpecial); i >= 0 && match[2] == "" {
				return fmt.Errorf("%s is a batch file, so cmd.exe would act on the %q in the option %q of %s: call the program itself", program, option[i], option, match[1])
			}
		}
	}
	return nil
}
