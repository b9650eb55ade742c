package reading

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// membersOf returns the text of each member of a JSON object, or nil for any other line. Those of inner
// objects get names such as "val.loss".
func membersOf(text string) map[string]string {
	if !strings.HasPrefix(text, "{") || !json.Valid([]byte(text)) {
		return nil
	}
	const maxDepth = 8
	all := map[string]string{}
	var add func(prefix string, object []byte)
	add = func(prefix string, object []byte) {
		var members map[string]json.RawMessage
		_ = json.Unmarshal(object, &members) // it is known to be valid
		for _, name := range slices.Sorted(maps.Keys(members)) {
			value := members[name]
			text := string(value)
			if value[0] == '{' && strings.Count(prefix, ".") < maxDepth {
				add(prefix+name+".", value)
			} else if value[0] == '"' {
				_ = json.Unmarshal(value, &text)
			}
			all[prefix+name] = text
		}
	}
	add("", []byte(text))
	return all
}

func (l line) member(name string) (r Reading, ok bool) {
	text, ok := l.members[name]
	if ok {
		r.Quantity, r.Err = ParseQuantity(text)
	}
	return r, ok
}

func (l line) memberNames() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(l.members)), func(name string) bool {
		r, _ := l.member(name)
		return r.Err != nil
	})
}
