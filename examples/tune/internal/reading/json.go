package reading

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
)

var (
	objectStart = regexp.MustCompile(`\{\s*(?:["']|$)`)
	// A token is a string as JSON or Python writes it, with its colon if it is a key; a sign; or a word such as 1.5 or NaN.
	jsonToken = regexp.MustCompile(`^\s*(?:(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')(?:\s*:)?|[{}\[\],]|[\w.+-]+)`)
)

// maxPath bounds the length of a member's path, and so the depth of JSON.
const maxPath = 1000

// A member is a value in JSON. An inner one has a path such as "val.loss" or "jobs.0.iops".
type member struct{ path, value string }

// A jsonReader follows JSON objects from line to line. It holds the objects and arrays that are open.
type jsonReader []container

type container struct {
	prefix string // of the paths of its members
	key    string // of the value that is due, with a dot after it, or empty if none is
	index  int    // of that value in an array, or -1 in an object
}

// read returns the members in a line, and the text around them. A line that is not well formed is all text.
func (j *jsonReader) read(line string) (members []member, text string) {
	continued := len(*j) > 0
	for rest := line; rest != ""; {
		if len(*j) == 0 {
			at := objectStart.FindStringIndex(rest)
			if at == nil {
				return members, text + rest
			}
			*j, text, rest = jsonReader{{index: -1}}, text+rest[:at[0]], rest[at[0]+1:]
			continue
		}
		token := jsonToken.FindString(rest)
		token, rest = strings.TrimSpace(token), rest[len(token):]
		if path, ok := j.take(token); !ok {
			if *j = nil; continued { // the object was cut short, and another may begin here
				return j.read(line)
			}
			return nil, line
		} else if token == "[" { // which is a value if it holds one number
			members = append(members, member{path, token + rest[:strings.IndexByte(rest[:min(len(rest), window)], ']')+1]})
		} else if path != "" {
			members = append(members, member{path, unquote(token)})
		}
	}
	return members, text
}

// take moves past a token, and reports whether it may stand there. If it begins a value, take returns its path.
func (j *jsonReader) take(token string) (path string, ok bool) {
	in := &(*j)[len(*j)-1]
	due := in.key != ""
	switch {
	case strings.HasSuffix(token, ":"):
		in.key = unquote(strings.TrimSpace(token[:len(token)-1])) + "."
		return "", !due
	case token == "}" || token == "]":
		*j = (*j)[:len(*j)-1]
		return "", !due || token == "]"
	case token == ",":
		if in.index >= 0 {
			in.index++
			in.key = strconv.Itoa(in.index) + "."
		}
		return "", !due
	}
	if path, in.key = in.prefix+in.key, ""; token == "{" {
		*j = append(*j, container{prefix: path, index: -1})
	} else if token == "[" {
		*j = append(*j, container{prefix: path, key: "0."})
	}
	return strings.TrimSuffix(path, "."), due && token != "" && len(path) < maxPath
}

func unquote(token string) (text string) {
	if !strings.HasPrefix(token, `"`) || json.Unmarshal([]byte(token), &text) != nil {
		return strings.Trim(token, `'"`)
	}
	return text
}

// candidatesOf returns what a line could mean by a name: the last member with that path, or else each
// whose path ends so, and what the text around them says.
func candidatesOf(line, text string, members []member, name string) (all []candidate) {
	for _, m := range members {
		if m.path == name {
			all, text = []candidate{candidateOf(line, m.value)}, ""
		} else if strings.HasSuffix(m.path, "."+name) && len(all) < maxCandidates {
			c := candidateOf(line, m.value)
			c.subject, c.rank = m.path, loose
			all = append(all, c)
		}
	}
	if text != "" && all == nil { // a message in the JSON may have it
		text = line
	}
	return append(all, candidatesIn(text, name)...)
}
