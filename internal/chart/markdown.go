package chart

import (
	"fmt"
	"strings"
)

// Markdown returns the table after a blank line. Unlike HTML, it passes the texts on as they are.
func (t Table) Markdown() string {
	doc := new(strings.Builder)
	if t.Caption != "" {
		fmt.Fprintf(doc, "\n### %s\n", t.Caption)
	}
	headings, rule := "|", "|"
	for _, c := range t.Columns {
		headings += " " + c.Heading + " |"
		if c.Kind == Figures {
			rule += "--:|"
		} else {
			rule += "---|"
		}
	}
	fmt.Fprintf(doc, "\n%s\n%s\n", headings, rule)
	for _, row := range t.Rows {
		for _, cell := range row {
			if cell.Marked {
				cell.Text = "**" + cell.Text + "**"
			}
			fmt.Fprintf(doc, "| %s ", cell.Text)
		}
		doc.WriteString("|\n")
	}
	return doc.String()
}
