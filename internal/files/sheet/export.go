package sheet

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bopro-go/bopro/internal/files/table"
	"github.com/bopro-go/bopro/internal/space"
	"github.com/bopro-go/bopro/internal/study/trial"
)

// Write writes whole trials.
func (c *Columns) Write(w io.Writer, trials []trial.Trial) error {
	constraints, charged, censored := 0, false, false
	for _, t := range trials {
		constraints, charged, censored = max(constraints, len(t.Constraints)), charged || t.Charged, censored || t.Censored
	}
	measures := c.measureTitles()
	header := appendTitles([]byte("id,state"), slices.Concat(measures[:c.goals], c.paramTitles(), measures[c.goals:]))
	for i := len(c.limits); i < constraints; i++ {
		header = fmt.Appendf(header, ",constraint_%d", i+1)
	}
	if header = append(header, ",error"...); charged {
		header = c.appendOptional(header, costRole)
	}
	if censored {
		header = c.appendOptional(header, censoredRole)
	}
	var units []byte // the same cells end every row
	for i, title := range measures {
		if unit := c.Units[c.label(i)]; unit != "" {
			header, units = appendTitles(header, []string{unitPrefix + title}), appendTitles(units, []string{unit})
		}
	}
	return export(w, append(header, '\n'), trials, func(b []byte, t trial.Trial) []byte {
		if b = c.appendRow(b, t, constraints); t.Charged {
			b = append(append(b, ','), space.FormatNumber(t.Cost)...)
		} else if charged {
			b = append(b, ',')
		}
		if censored {
			b = strconv.AppendBool(append(b, ','), t.Censored)
		}
		return append(append(b, units...), '\n')
	})
}

func (c *Columns) appendOptional(header []byte, kind roleKind) []byte {
	title := optionalTitles[kind]
	if _, taken := c.byTitle.Find(title); taken {
		title = trialPrefix + title
	}
	return append(header, ","+title...)
}

func (c *Columns) appendRow(b []byte, t trial.Trial, constraints int) []byte {
	b = append(strconv.AppendInt(b, int64(t.ID), 10), ","+t.State.String()...)
	for goal := range c.goals {
		switch b = append(b, ','); {
		case t.Values != nil:
			b = append(b, space.FormatNumber(t.Values[goal])...)
		case t.Valued():
			b = append(b, space.FormatNumber(t.Value)...)
		}
	}
	b = c.appendSettings(b, t.Point)
	for measure := c.goals; measure < len(c.measures); measure++ {
		i := slices.IndexFunc(c.limits, func(l limit) bool { return l.measure == measure })
		if b = append(b, ','); i < len(t.Constraints) {
			b = append(b, space.FormatNumber(c.limits[i].Measured(t.Constraints[i]))...)
		}
	}
	for i := len(c.limits); i < constraints; i++ {
		if b = append(b, ','); i < len(t.Constraints) {
			b = append(b, space.FormatNumber(t.Constraints[i])...)
		}
	}
	if b = append(b, ','); t.State == trial.Failed {
		b = table.AppendCell(b, table.Guard(strings.ToValidUTF8(t.Cause(), "\ufffd")))
	}
	return b
}

// WriteBlank writes the IDs and settings of some trials, and leaves a cell for each measure.
func (c *Columns) WriteBlank(w io.Writer, trials []trial.Trial) error {
	rest := strings.Repeat(",", len(c.measures)) + "\n"
	return export(w, append(appendTitles([]byte("id"), c.titles), '\n'), trials, func(b []byte, t trial.Trial) []byte {
		return append(c.appendSettings(strconv.AppendInt(b, int64(t.ID), 10), t.Point), rest...)
	})
}

func appendTitles(b []byte, titles []string) []byte {
	for _, title := range titles {
		b = table.AppendCell(append(b, ','), table.Guard(title))
	}
	return b
}

func (c *Columns) appendSettings(b []byte, point []float64) []byte {
	for i, v := range point {
		f := &c.schema.Params[i]
		switch b = append(b, ','); {
		case math.IsNaN(v):
		case f.Kind == space.Choice || f.Duration:
			b = table.AppendCell(b, table.Guard(f.Text(v)))
		default:
			b = append(b, f.Text(v)...)
		}
	}
	return b
}

func export(w io.Writer, head []byte, trials []trial.Trial, appendTrial func([]byte, trial.Trial) []byte) error {
	out := bufio.NewWriterSize(w, 64<<10)
	_, err := out.Write(head)
	for i := 0; i < len(trials) && err == nil; i++ {
		_, err = out.Write(appendTrial(out.AvailableBuffer(), trials[i]))
	}
	return out.Flush() // which returns the first error of any write
}
