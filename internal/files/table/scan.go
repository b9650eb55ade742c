package table

import (
	"fmt"
	"io"
	"strings"
)

// maxCells is the most cells that a row may have: as many as a spreadsheet has columns.
const maxCells = 1 << 14

// A scanner splits text into rows. A copy carries on from the same place.
type scanner struct {
	rest      string
	delimiter byte
	number    int // of the last row read
}

// next returns the next row that is not blank, or io.EOF.
func (s *scanner) next() (Row, error) {
	var cells []string
	for s.rest != "" {
		s.number++
		cells = cells[:0]
		for more := true; more; more = s.skipSeparator() {
			cell, ok := s.cell()
			if !ok {
				return Row{}, fmt.Errorf("row %d: a quote is opened and never closed", s.number)
			}
			if cells = append(cells, cell); len(cells) > maxCells {
				return Row{}, fmt.Errorf("row %d passes the limit of %d cells", s.number, maxCells)
			}
		}
		if !blank(cells) {
			return Row{s.number, cells}, nil
		}
	}
	return Row{}, io.EOF
}

// cell reads up to the next separator outside quotes, and reports false if they are not closed.
func (s *scanner) cell() (string, bool) {
	quoted, ok := strings.CutPrefix(strings.TrimLeft(s.rest, " "), `"`)
	if !ok {
		return s.bare(), true
	}
	end := 0
	for {
		i := strings.IndexByte(quoted[end:], '"')
		if i < 0 {
			return "", false
		}
		if end += i; !strings.HasPrefix(quoted[end:], `""`) {
			break
		}
		end += 2
	}
	s.rest = quoted[end+1:]
	return strings.ReplaceAll(quoted[:end], `""`, `"`) + strings.TrimRight(s.bare(), " "), true
}

func (s *scanner) bare() string {
	end := 0
	for end < len(s.rest) && s.rest[end] != s.delimiter && s.rest[end] != '\n' && s.rest[end] != '\r' {
		end++
	}
	cell := s.rest[:end]
	s.rest = s.rest[end:]
	return cell
}

// skipSeparator passes what follows a cell, and reports whether the row goes on.
func (s *scanner) skipSeparator() bool {
	for _, separator := range [...]string{"\r\r\n", "\r\n"} { // the first is CRLF written in text mode
		if rest, ok := strings.CutPrefix(s.rest, separator); ok {
			s.rest = rest
			return false
		}
	}
	if s.rest == "" {
		return false
	}
	more := s.rest[0] == s.delimiter
	s.rest = s.rest[1:]
	return more
}
