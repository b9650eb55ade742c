package chart

// A Table is a grid of text. On a page it scrolls when it is too wide or too long.
type Table struct {
	Caption string
	Columns []Column
	Rows    [][]Cell
}

// A Column has a heading and a kind of content.
type Column struct {
	Heading string
	Kind    ColumnKind
}

// A ColumnKind says how the cells of a column are set.
type ColumnKind int

// The kinds of column.
const (
	Words   ColumnKind = iota // on one line, to the left
	Figures                   // on one line, to the right
	Prose                     // wrapped, with its line breaks kept
)

// A Cell is one entry of a table.
type Cell struct {
	Text   string
	Marked bool // shaded, to stand out
}

// Row returns unmarked cells.
func Row(texts ...string) []Cell {
	cells := make([]Cell, len(texts))
	for i, text := range texts {
		cells[i].Text = text
	}
	return cells
}

// Columns returns columns of one kind.
func Columns(kind ColumnKind, headings ...string) []Column {
	columns := make([]Column, len(headings))
	for i, heading := range headings {
		columns[i] = Column{heading, kind}
	}
	return columns
}

var columnClass = [...]string{Words: "", Figures: ` class="n"`, Prose: ` class="prose"`}

// Table adds a table. A row has at most one cell for each column.
func (p *Page) Table(t Table) {
	if t.Caption != "" {
		p.printf("<h3>%s</h3>\n", escape(t.Caption))
	}
	p.printf(`<div class="table" tabindex="0"><table>` + "\n<thead><tr>")
	for _, c := range t.Columns {
		p.printf("<th%s>%s</th>", columnClass[c.Kind], escape(c.Heading))
	}
	p.printf("</tr></thead>\n<tbody>\n")
	for _, row := range t.Rows {
		p.printf("<tr>")
		for i, cell := range row {
			text := escape(cell.Text)
			if cell.Marked {
				text = "<mark>" + text + "</mark>"
			}
			p.printf("<td%s>%s</td>", columnClass[t.Columns[i].Kind], text)
		}
		p.printf("</tr>\n")
	}
	p.printf("</tbody>\n</table></div>\n")
}
