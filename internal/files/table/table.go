// Package table reads delimited text as spreadsheets and people save it, and writes text that a
// spreadsheet cannot mistake for a formula. It does its own parsing because encoding/csv changes
// line ends inside quoted cells, and counts lines where a spreadsheet's user sees rows.
package table

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"unicode"
)

// maxPreamble is how many rows that are not blank may come before the header.
const maxPreamble = 100

// A Row is a row that is not blank.
type Row struct {
	Number int      // as a spreadsheet shows it, from 1
	Cells  []string // as they are in the file, less their quotes
}

// Cell returns the cell in a column without the space round it. It is empty if the row is shorter
// or the column negative.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return Trim(r.Cells[column])
}

// Trim removes space, visible or not, from both ends of a cell.
func Trim(cell string) string { return strings.TrimFunc(cell, isSpace) }

func isSpace(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }

// A Table is a header and the rows below it.
type Table struct {
	Header Row
	body   scanner
}

// Read reads a table. Its header is the first row to which score gives the highest positive number,
// among the first few and under any of the usual delimiters: comma, semicolon, tab and bar.
func Read(r io.Reader, score func(Row) int) (*Table, error) {
	text, err := readText(r)
	if err != nil {
		return nil, err
	}
	if Trim(text) == "" {
		return nil, errors.New("the file is empty")
	}
	var best *Table
	var highest int
	var syntax error
	for _, delimiter := range []byte(",;\t|") {
		s := scanner{rest: text, delimiter: delimiter}
		for range maxPreamble + 1 {
			row, err := s.next()
			if err == io.EOF {
				break
			}
			if err != nil {
				if syntax == nil {
					syntax = err
				}
				break
			}
			if points := score(row); points > highest {
				best, highest = &Table{row, s}, points
			}
		}
	}
	if best == nil {
		return nil, errors.Join(ErrNoHeader, syntax)
	}
	return best, nil
}

// ErrNoHeader means that no row scored.
var ErrNoHeader = errors.New("found no header row")

// Rows yields the rows below the header, and stops after an error. A row with something to the
// right of the header's last cell is an error, since its cells have probably slipped.
func (t *Table) Rows() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		s, width := t.body, len(t.Header.Cells)
		for {
			row, err := s.next()
			if err == nil && len(row.Cells) > width && !blank(row.Cells[width:]) {
				err = fmt.Errorf("row %d has %d cells, but the header has %d; a cell that holds %q needs quotes",
					row.Number, len(row.Cells), width, s.delimiter)
			}
			if err == io.EOF || !yield(row, err) || err != nil {
				return
			}
		}
	}
}

func blank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(c string) bool { return Trim(c) != "" })
}
