package reading

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
)

var (
	objectStart = regexp.MustCompile(`\{\s*["']`)
	// jsonToken matches a string, as JSON or Python writes it, a sign, or a bare word such as 1.5 or NaN.
	jsonToken = regexp.MustCompile(`^\s*("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[{}\[\]:,]|[\w.+-]+)`)
)

// memberMark begins the subject of a member that was found by the end of its name.
const memberMark = "\x00"

// candidatesOf returns what a line could mean by a name: a member of its JSON with that name, or else each
// whose name ends so, or else what its text says.
func candidatesOf(line, name string) (all []candidate) {
	members, rest := membersOf(line)
	for _, m := range members {
		if m.Line = line; m.subject == name {
			m.subject = ""
			all = []candidate{m}
		} else if strings.HasSuffix(m.subject, "."+name) && (all == nil || all[0].loose) && len(all) < maxCandidates {
			m.subject, m.loose = memberMark+m.subject, true
			all = append(all, m)
		}
	}
	if len(all) > 0 && !all[0].loose || rest == "" {
		return all
	} else if all != nil {
		return append(all, candidatesIn(rest, name)...)
	}
	return candidatesIn(line, name)
}

// membersOf returns the members of the JSON objects in a line, with their names as subjects, and the rest
// of the line. Inner ones get names such as "val.loss" and "jobs.0.iops".
func membersOf(line string) (members []candidate, rest string) {
	for {
		at := objectStart.FindStringIndex(line)
		if at == nil {
			return members, strings.TrimSpace(rest + line)
		}
		s := jsonScanner{rest: line[at[0]:]}
		if !s.value("") {
			return members, strings.TrimSpace(rest + line)
		}
		members, rest, line = append(members, s.members...), rest+line[:at[0]], s.rest
	}
}

type jsonScanner struct {
	rest    string
	members []candidate
}

func (s *jsonScanner) next() string {
	token := jsonToken.FindString(s.rest)
	s.rest = s.rest[len(token):]
	return strings.TrimSpace(token)
}

// value reads the value of the member path, and reports whether it is well formed.
func (s *jsonScanner) value(path string) bool {
	const maxPath = 1000
	token := s.next()
	m := candidate{subject: strings.TrimPrefix(path, ".")}
	m.Quantity, m.Err = ParseQuantity(unquote(token))
	s.members = append(s.members, m)
	closing := "}"
	if token == "[" {
		closing = "]"
	} else if token != "{" {
		return token != "" && !strings.Contains("}]:,", token)
	}
	s.members[len(s.members)-1].Err = errList
	for i := 0; len(path) < maxPath; i++ {
		if rest, empty := strings.CutPrefix(strings.TrimSpace(s.rest), closing); empty {
			s.rest = rest
			return true
		}
		key := fmt.Sprint(i)
		if token == "{" {
			if key = unquote(s.next()); s.next() != ":" {
				return false
			}
		}
		if !s.value(path + "." + key) {
			return false
		} else if sign := s.next(); sign != "," {
			return sign == closing
		}
	}
	return false
}

func unquote(token string) (text string) {
	if !strings.HasPrefix(token, `"`) || json.Unmarshal([]byte(token), &text) != nil {
		return strings.Trim(token, `'"`)
	}
	return text
}

// indented joins the lines of an indented JSON object.
type indented struct {
	lines       []string
	size, depth int
}

// add takes a line, and returns what is ready to be read: nothing while an object is open, and then all
// of it as one line. What turns out not to be JSON comes back as it was.
func (j *indented) add(line string) []string {
	const maxSize = 16 << 20
	if j.lines == nil && !strings.HasSuffix(line, "{") {
		return []string{line}
	}
	s := jsonScanner{rest: line}
	if j.lines == nil {
		s.rest = "{"
	}
	for token := s.next(); token != ""; token = s.next() {
		switch token {
		case "{":
			j.depth++
		case "}":
			j.depth--
		}
	}
	j.lines, j.size = append(j.lines, line), j.size+len(line)
	if j.depth <= 0 {
		whole := strings.Join(j.lines, " ")
		if members, _ := membersOf(whole); members != nil {
			j.lines = []string{whole}
		}
	} else if s.rest == "" && j.size < maxSize && (len(j.lines) != 2 || strings.IndexAny(line, `"'`) == 0) {
		return nil
	}
	return j.release()
}

func (j *indented) release() []string {
	lines := j.lines
	*j = indented{}
	return lines
}
