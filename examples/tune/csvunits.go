package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/bopro-go/bopro/examples/tune/internal/reading"
)

// inUnits returns a file that -csv wrote with its numbers in the study's units. It returns any other file,
// and one that needs no change, as it is: the import then refuses a unit that differs.
func inUnits(f *os.File, units map[string]string) (io.Reader, error) {
	info, err := f.Stat()
	if err != nil || !info.Mode().IsRegular() || info.Size() > 1<<30 {
		return f, nil
	}
	in := csv.NewReader(io.NewSectionReader(f, 0, info.Size()))
	header, _ := in.Read()
	type column struct {
		number, unit int
		want         string
	}
	var columns []column
	for name, want := range units {
		for _, heading := range []string{"goal:" + title(name), title(name)} {
			if c := (column{slices.Index(header, heading), slices.Index(header, "unit:"+heading), want}); c.number >= 0 && c.unit >= 0 && want != "" {
				columns = append(columns, c)
			}
		}
	}
	if columns == nil {
		return f, nil
	}
	rows, err := in.ReadAll()
	changed := false
	for i := 0; i < len(rows) && err == nil; i++ {
		for _, c := range columns {
			row := rows[i]
			if unit := strings.TrimSpace(row[c.unit]); unit == c.want || unit == "" {
				continue
			} else if v, err := parseNumber(row[c.number]); err == nil {
				if v, err = (reading.Quantity{Value: v, Unit: unit}).In(c.want); err != nil {
					return nil, fmt.Errorf("row %d: %s: %w", i+2, header[c.number], err)
				}
				row[c.number] = formatNumber(v)
			} else if cell := row[c.number]; cell != "" && cell != "NaN" {
				continue
			}
			row[c.unit], changed = c.want, true
		}
	}
	if !changed {
		return f, nil
	}
	converted := new(bytes.Buffer)
	return converted, csv.NewWriter(converted).WriteAll(append([][]string{header}, rows...))
}
