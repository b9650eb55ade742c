package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/bo"
)

// warnings says what would make the measurements mislead.
func (c *config) warnings(cores int) (all []string) {
	names := c.evaluator.measures.names()
	remote := filepath.Base(c.evaluator.command.args[0]) == "srun"
	if remote && (slices.Contains(names, "cpu") || slices.Contains(names, "rss")) {
		all = append(all, "cpu and rss are those of srun, not of its job: have the job print its own, and name that printed.cpu or printed.rss")
	}
	if !remote && slices.Contains(names, "wall") && c.options.Workers > cores {
		all = append(all, fmt.Sprintf("there are more workers (%d) than cores (%d), so the commands slow each other and wall will mislead: lower -workers, or measure cpu", c.options.Workers, cores))
	}
	setup := c.evaluator.setup
	if all = append(all, c.evaluator.command.droppedScripts()...); setup != nil {
		all = append(all, setup.droppedScripts()...)
	}
	if setup != nil && setup.special != "" {
		all = append(all, fmt.Sprintf("no shell runs -prepare, so %#q is plain text there: for several steps, use make or a script", setup.special))
	}
	if setup != nil && setup.sharesFolder && c.options.Workers > 1 {
		all = append(all, "-prepare does not use {dir}, so the workers may overwrite each other's files: build in {dir}, and run from there")
	}
	if advice := noiseAdvice(c.evaluator.measures.goals, c.options.Noisy); advice != "" {
		all = append(all, advice)
	}
	return all
}

// droppedScripts warns of each argument of several words that a placeholder can leave out whole.
func (t *template) droppedScripts() (all []string) {
	for _, arg := range t.args {
		for _, match := range placeholder.FindAllStringSubmatch(arg, -1) {
			info := t.params[match[1]]
			if (info.Parent != "" || info.Kind == bo.KindBool && match[2] != "") && strings.ContainsAny(placeholder.ReplaceAllString(arg, ""), " \t\n") {
				all = append(all, fmt.Sprintf(`the whole argument %#.80q is left out when %s is off: make that an argument of its own, as in sh -c 'PROGRAM "$@"' sh '%s'`, arg, info.Name, match[0]))
				break
			}
		}
	}
	return all
}

// noiseAdvice suggests -noisy if that is missing and a goal is a built-in time.
func noiseAdvice(goals []bo.Goal, noisy bool) string {
	for _, g := range goals {
		if builtIn[g.Name].unit == "s" && !noisy {
			return g.Name + " varies from run to run, so the best reading is partly luck: add -noisy"
		}
	}
	return ""
}
