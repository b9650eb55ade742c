package bo

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/bopro-go/bopro/internal/journal"
	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/table"
)

// WriteJSON writes the trials as an array of objects with the members id, state and params and,
// where they apply, value or values, constraints and error.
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

// WriteCSV writes the trials as comma-separated UTF-8, with the columns id, state, value or one for
// each goal, one for each parameter, constraint_1 and so on, and error. A cell that does not apply is
// empty. Text that a spreadsheet could run as a formula gets a leading apostrophe, and a parameter or
// a goal named like another column gets the prefix "param:" or "goal:"; [Optimizer.ImportCSV] removes these.
func (o *Optimizer) WriteCSV(w io.Writer) error {
	c, trials := o.columns(), o.Trials()
	constraints := 0
	for _, t := range trials {
		constraints = max(constraints, len(t.Constraints))
	}
	measures := c.measureTitles()
	header := appendTitles([]byte("id,state"), slices.Concat(measures[:c.goals], c.paramTitles(), measures[c.goals:]))
	for i := len(c.limits); i < constraints; i++ {
		header = fmt.Appendf(header, ",constraint_%d", i+1)
	}
	return export(w, append(header, ",error\n"...), trials, "", func(b []byte, t Trial) []byte {
		return c.appendRow(b, t, constraints)
	})
}

func (c *columns) appendRow(b []byte, t Trial, constraints int) []byte {
	b = append(strconv.AppendInt(b, int64(t.ID), 10), ","+t.State.String()...)
	for goal := range c.goals {
		switch b = append(b, ','); {
		case t.Values != nil:
			b = append(b, space.FormatNumber(t.Values[goal])...)
		case t.valued():
			b = append(b, space.FormatNumber(t.Value)...)
		}
	}
	b = appendSettings(b, t.Point)
	for measure := c.goals; measure < len(c.measures); measure++ {
		i := slices.IndexFunc(c.limits, func(l limit) bool { return l.measure == measure })
		if b = append(b, ','); i < len(t.Constraints) {
			b = append(b, space.FormatNumber(c.limits[i].measured(t.Constraints[i]))...)
		}
	}
	for i := len(c.limits); i < constraints; i++ {
		if b = append(b, ','); i < len(t.Constraints) {
			b = append(b, space.FormatNumber(t.Constraints[i])...)
		}
	}
	if b = append(b, ','); t.State == Failed {
		b = table.AppendCell(b, table.Guard(strings.ToValidUTF8(causeText(t), "\ufffd")))
	}
	return append(b, '\n')
}

// writeSheet writes the IDs and settings of some trials, and leaves a cell for each measure.
func (o *Optimizer) writeSheet(w io.Writer, ids []int) error {
	trials := make([]Trial, len(ids))
	for i, id := range ids {
		e, ok := o.entry(id)
		if !ok {
			return fmt.Errorf("bo: there is no trial %d", id)
		}
		trials[i] = e.Trial
	}
	c := o.columns()
	rest := strings.Repeat(",", len(c.measures)) + "\n"
	return export(w, append(appendTitles([]byte("id"), c.titles), '\n'), trials, "", func(b []byte, t Trial) []byte {
		return append(appendSettings(strconv.AppendInt(b, int64(t.ID), 10), t.Point), rest...)
	})
}

func appendTitles(b []byte, titles []string) []byte {
	for _, title := range titles {
		b = table.AppendCell(append(b, ','), table.Guard(title))
	}
	return b
}

func appendSettings(b []byte, p Point) []byte {
	for i := range p.values {
		switch b = append(b, ','); {
		case !p.has(i):
		case p.schema.Params[i].Kind == space.Choice:
			b = table.AppendCell(b, table.Guard(p.text(i)))
		default:
			b = append(b, p.text(i)...)
		}
	}
	return b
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
