package bo

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/bopro-go/bopro/internal/journal"
	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/table"
)

// WriteJSON writes the trials as an array of objects with the members id, state and params and,
// where they apply, value, constraints and error.
func (o *Optimizer) WriteJSON(w io.Writer) error {
	encoder := journal.NewEncoder(o.describe())
	values := make([]journal.Value, len(o.schema.Params))
	return export(w, []byte("["), o.Trials(), "\n]\n", func(b []byte, t Trial) []byte {
		if t.ID > 0 {
			b = append(b, ',')
		}
		return encoder.Append(append(b, '\n'), toRecord(t, values))
	})
}

// WriteCSV writes the trials as comma-separated UTF-8, with the columns id, state, value, one for
// each parameter, constraint_1 and so on, and error. A cell that does not apply is empty. Text
// that a spreadsheet could run as a formula gets a leading apostrophe, and a parameter named like
// one of the other columns gets the prefix "param:"; [Optimizer.ImportCSV] removes both.
func (o *Optimizer) WriteCSV(w io.Writer) error {
	trials := o.Trials()
	constraints := 0
	for _, t := range trials {
		constraints = max(constraints, len(t.Constraints))
	}
	header := []byte("id,state,value")
	for i := range o.schema.Params {
		header = table.AppendCell(append(header, ','), table.Guard(columnTitle(o.schema.Params[i].Name)))
	}
	for i := range constraints {
		header = fmt.Appendf(header, ",constraint_%d", i+1)
	}
	return export(w, append(header, ",error\n"...), trials, "", func(b []byte, t Trial) []byte {
		return appendRow(b, t, constraints)
	})
}

func appendRow(b []byte, t Trial, constraints int) []byte {
	b = append(strconv.AppendInt(b, int64(t.ID), 10), ","+t.State.String()+","...)
	if t.State == Done {
		b = append(b, space.FormatNumber(t.Value)...)
	}
	for i := range t.Point.values {
		b = append(b, ',')
		switch {
		case !t.Point.has(i):
		case t.Point.schema.Params[i].Kind == space.Choice:
			b = table.AppendCell(b, table.Guard(t.Point.text(i)))
		default:
			b = append(b, t.Point.text(i)...)
		}
	}
	for i := range constraints {
		if b = append(b, ','); i < len(t.Constraints) {
			b = append(b, space.FormatNumber(t.Constraints[i])...)
		}
	}
	if b = append(b, ','); t.State == Failed {
		b = table.AppendCell(b, table.Guard(strings.ToValidUTF8(causeText(t), "\ufffd")))
	}
	return append(b, '\n')
}

func export(w io.Writer, head []byte, trials []Trial, tail string, appendTrial func([]byte, Trial) []byte) error {
	out := bufio.NewWriterSize(w, 64<<10)
	_, err := out.Write(head)
	for i := 0; i < len(trials) && err == nil; i++ {
		_, err = out.Write(appendTrial(out.AvailableBuffer(), trials[i]))
	}
	_, _ = out.WriteString(tail) // Flush returns the first error of any write
	if err := out.Flush(); err != nil {
		return fmt.Errorf("bo: cannot write the trials: %w", err)
	}
	return nil
}
