package chart

import (
	"bytes"
	"cmp"
	_ "embed"
	"fmt"
	"io"
)

// Chart widths at which one, two or three charts fill a row of a Page.
const (
	FullWidth  = 1120
	HalfWidth  = 552
	ThirdWidth = 362
)

//go:embed page.css
var styleSheet string

// A Page is a self-contained HTML document, built from the top down.
type Page struct {
	Title    string
	Subtitle string
	Refresh  int // seconds after which a browser loads the page again; 0 for never

	body     bytes.Buffer
	sections []string
	err      error // from the first chart that could not be drawn
}

// A Fact is a headline figure.
type Fact struct{ Label, Value, Detail string }

func (p *Page) printf(format string, args ...any) { fmt.Fprintf(&p.body, format, args...) }

// Section starts a section, and links to it from the top of the page.
func (p *Page) Section(heading string) {
	p.sections = append(p.sections, heading)
	p.printf(`<h2 id="section-%d">%s</h2>`+"\n", len(p.sections), escape(heading))
}

// Text adds a paragraph.
func (p *Page) Text(text string) { p.printf("<p>%s</p>\n", escape(text)) }

// Facts adds a row of headline figures.
func (p *Page) Facts(facts ...Fact) {
	p.printf(`<dl class="facts">`)
	for _, f := range facts {
		p.printf(`<div><dt>%s</dt><dd>%s<small>%s</small></dd></div>`, escape(f.Label), escape(f.Value), escape(f.Detail))
	}
	p.printf("</dl>\n")
}

// Charts adds charts side by side, in as many rows as they need.
func (p *Page) Charts(charts ...Chart) {
	p.printf(`<div class="charts">` + "\n")
	for _, c := range charts {
		svg, err := c.render()
		p.err = cmp.Or(p.err, err)
		p.printf("<figure>%s</figure>\n", svg)
	}
	p.printf("</div>\n")
}

// WriteHTML writes the page. If one of its charts was malformed, it writes nothing and says which.
func (p *Page) WriteHTML(w io.Writer) error {
	if p.err != nil {
		return p.err
	}
	var refresh string
	if p.Refresh > 0 {
		refresh = fmt.Sprintf(`<meta http-equiv="refresh" content="%d"/>`+"\n", p.Refresh)
	}
	var doc bytes.Buffer
	fmt.Fprintf(&doc, `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"/>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
%[4]s<title>%[1]s</title>
<style>
%[2]s</style>
</head>
<body>
<header>
<h1>%[1]s</h1>
<p>%[3]s</p>
<nav>`, escape(p.Title), styleSheet, escape(p.Subtitle), refresh)
	for i, heading := range p.sections {
		fmt.Fprintf(&doc, `<a href="#section-%d">%s</a>`, i+1, escape(heading))
	}
	fmt.Fprintf(&doc, "</nav>\n</header>\n<main>\n%s</main>\n</body>\n</html>\n", p.body.Bytes())
	_, err := doc.WriteTo(w)
	return err
}
