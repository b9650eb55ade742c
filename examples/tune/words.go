package main

import (
	"errors"
	"fmt"
	"strings"
)

// splitWords splits a command by the quoting rules of a POSIX shell. It expands nothing. It also
// returns the characters outside quotes that a shell would have acted on, and that are text here.
func splitWords(line string) (words []string, special string, err error) {
	const operators = "|&;<>()`$*"
	var word []byte
	var begun bool
	var quote byte // the one that is open, or 0
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case c == quote && quote != 0:
			quote = 0
		case quote == '\'':
			word = append(word, c)
		case c == '\\' && i+1 == len(line):
			return nil, "", errors.New("it ends with a backslash")
		case c == '\\' && line[i+1] == '\n':
			i++
		case c == '\\' && (quote == 0 || strings.IndexByte("\"\\$`", line[i+1]) >= 0):
			i++
			word, begun = append(word, line[i]), true
		case quote != 0:
			word = append(word, c)
		case c == '\'' || c == '"':
			quote, begun = c, true
		case strings.IndexByte(" \t\r\n", c) < 0:
			if word, begun = append(word, c), true; strings.IndexByte(operators, c) >= 0 {
				special += string(c)
			}
		case begun:
			words, word, begun = append(words, string(word)), nil, false
		}
	}
	if begun {
		words = append(words, string(word))
	}
	switch {
	case quote != 0:
		return nil, "", fmt.Errorf("a %c is not closed", quote)
	case words == nil:
		return nil, "", errors.New("it has no command")
	}
	return words, special, nil
}
