package journal

import (
	"io"
	"math"
	"slices"
)

// replay passes the whole records of a file to visit, with their values in the order of s. The
// parameters of s that the file lacks are in added.
func (o *outline) replay(file io.ReaderAt, s Study, added []Param, visit func(Record) error) error {
	type assumption struct {
		param, until int // the line from which records have the parameter
		value        Value
	}
	var assumed []assumption
	d := newDecoder(s)
	for _, set := range append(slices.Clip(o.additions), addedSet{math.MaxInt, added}) {
		for _, p := range set.params {
			if i, ok := d.index[p.Name]; ok {
				p.Default.Assumed = true
				assumed = append(assumed, assumption{i, set.line, p.Default})
			}
		}
	}
	return eachLine(io.NewSectionReader(file, 0, o.size), func(l line) error {
		if l.number == o.headerLine {
			return nil
		}
		r, err := d.decode(l.text)
		if err == nil && r.Event != addition {
			for _, a := range assumed {
				if l.number < a.until && r.Params[a.param].Type == Absent {
					r.Params[a.param] = a.value
				}
			}
			err = visit(r)
		}
		if err != nil {
			return atLine(l.number, err)
		}
		return nil
	})
}
