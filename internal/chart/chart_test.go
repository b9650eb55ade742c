package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const hostile = `</text></td><script>alert("x")</script> & 'q'`

// parse fails the test unless doc is well-formed XML, and returns its elements and its text.
func parse(t *testing.T, doc []byte) (elements map[string]int, text string) {
	t.Helper()
	elements = map[string]int{}
	for d := xml.NewDecoder(bytes.NewReader(doc)); ; {
		token, err := d.Token()
		if err == io.EOF {
			return elements, text
		} else if err != nil {
			t.Fatalf("%v in\n%s", err, doc)
		}
		switch token := token.(type) {
		case xml.StartElement:
			elements[token.Name.Local]++
		case xml.CharData:
			text += string(token) + "\n"
		}
	}
}

func svg(t *testing.T, c Chart) []byte {
	t.Helper()
	var buf bytes.Buffer
	if err := c.WriteSVG(&buf); err != nil {
		t.Fatal(err)
	}
	return buf.Bytes()
}

func everyLayer(name string, v []float64) []Layer {
	labels := slices.Repeat([]string{name}, len(v))
	return []Layer{
		Line{Name: name, X: v, Y: v, Low: v, High: v, Step: true, Markers: true},
		Scatter{Name: name, X: v, Y: v, Low: v, High: v, Tooltips: labels, Shape: Cross},
		Bars{Name: name, Values: v, Low: v, High: v, Labels: labels},
		Violin{Name: name, Values: v},
	}
}

var ranges = [][]float64{
	nil, {0}, {7}, {-3, -3}, {1, 2, 3}, {1, 1 + 1e-12}, {1, math.Nextafter(1, 2)}, {1e-200, 3e-200}, {1e200, 3e200},
	{-math.MaxFloat64, math.MaxFloat64}, {math.MaxFloat64}, {0, 5e-324}, {5e-324}, {5e-324, math.MaxFloat64},
	{math.NaN(), 1, math.Inf(1), 2, math.Inf(-1)},
}

func TestAnyMagnitudeIsDrawn(t *testing.T) {
	broken := regexp.MustCompile(`NaN|Inf|%!|[ "M]-?\d{7,}\.\d[ "]`)
	for _, v := range ranges {
		for _, a := range []Axis{{}, {Log: true}, {Integer: true}, {Min: 1, Max: 2}, {Categories: []string{"a", "b"}}} {
			for _, c := range []Chart{{X: a}, {Y: a}} {
				c.Layers = everyLayer("name", v)
				doc := svg(t, c)
				parse(t, doc)
				if bad := broken.Find(doc); bad != nil {
					t.Errorf("values %v on %+v: output has %q", v, a, bad)
				}
			}
		}
	}
}

func tickLabels(a Axis, values ...float64) []string {
	e := newExtent(a)
	e.add(values...)
	var labels []string
	for _, t := range newScale(e).ticks(5) {
		labels = append(labels, t.label)
	}
	return labels
}

func TestTicksAreDistinctAtAnyMagnitude(t *testing.T) {
	for _, v := range ranges {
		labels := tickLabels(Axis{}, v...)
		if n := len(labels); n < 2 || n > 10 || len(slices.Compact(slices.Clone(labels))) != n {
			t.Errorf("ticks for %v are %q", v, labels)
		}
	}
}

func TestTicksAreRound(t *testing.T) {
	for _, c := range []struct {
		axis      Axis
		low, high float64
		want      string
	}{
		{Axis{}, 0.1, 0.5, "0.1 0.2 0.3 0.4 0.5"},
		{Axis{}, -4000, 4000, "-4,000 -2,000 0 2,000 4,000"},
		{Axis{}, 0, 4e200, "0 1e200 2e200 3e200 4e200"},
		{Axis{Integer: true}, 1, 3, "1 2 3"},
		{Axis{Log: true}, 100, 1e5, "100 1,000 10,000 100,000"},
		{Axis{Log: true}, 1, 20, "1 2 5 10 20"},
		{Axis{Log: true}, 1e-20, 1e-17, "1e-20 1e-19 1e-18 1e-17"},
	} {
		if got := strings.Join(tickLabels(c.axis, c.low, c.high), " "); got != c.want {
			t.Errorf("ticks from %v to %v are %q, want %q", c.low, c.high, got, c.want)
		}
	}
}

func TestLogScalePlacesDecadesEvenly(t *testing.T) {
	s := scale{Axis: Axis{Log: true}, low: 0, high: 2, from: 300, to: 100}
	for v, want := range map[float64]float64{1: 300, 10: 200, 100: 100, 1e9: 100, 0: 300} {
		if got := s.pinned(v); math.Abs(got-want) > 1e-9 {
			t.Errorf("%v is at %v, want %v", v, got, want)
		}
	}
}

func TestLineBreaksAtAGap(t *testing.T) {
	doc := svg(t, Chart{Layers: []Layer{Line{X: []float64{1, 2, 3, 4, 5}, Y: []float64{1, 2, math.NaN(), 4, 5}}}})
	if n := bytes.Count(doc, []byte(`stroke="`+Blue.hex())); n != 2 {
		t.Errorf("%d stretches, want 2", n)
	}
}

func TestTextStaysText(t *testing.T) {
	name := hostile + "\x00\xff\u202e"
	axis := Axis{Label: name, Categories: []string{name, strings.Repeat(name, 50)}}
	p := Page{Title: name, Subtitle: name}
	p.Section(name)
	p.Text(name)
	p.Facts(Fact{name, name, name})
	p.Charts(Chart{Title: name, X: axis, Layers: everyLayer(name, []float64{0, 1})}, Chart{Y: axis})
	p.Table(Table{Caption: name, Columns: Columns(Prose, name), Rows: [][]Cell{Row(name), {{name, true}}}})
	var buf bytes.Buffer
	if err := p.WriteHTML(&buf); err != nil {
		t.Fatal(err)
	}
	elements, text := parse(t, buf.Bytes())
	if elements["script"] != 0 || elements["td"] != 2 || elements["mark"] != 1 {
		t.Errorf("elements: %v", elements)
	}
	if !strings.Contains(text, hostile+"\ufffd\ufffd\ufffd") {
		t.Errorf("the text did not survive:\n%s", text)
	}
}

func TestMalformedChartIsRefused(t *testing.T) {
	two := []float64{1, 2}
	for _, layer := range []Layer{Line{X: two}, Scatter{X: two, Y: two, Tooltips: []string{"a"}}, Bars{Values: two, Low: two}} {
		var p Page
		var buf bytes.Buffer
		p.Charts(Chart{Title: "speed", Layers: []Layer{layer}})
		if err := p.WriteHTML(&buf); err == nil || !strings.Contains(err.Error(), "speed") || buf.Len() > 0 {
			t.Errorf("%+v: error %v, %d bytes written", layer, err, buf.Len())
		}
	}
}

func TestWriteErrorIsReturned(t *testing.T) {
	r, w := io.Pipe()
	r.Close()
	for _, err := range []error{Chart{}.WriteSVG(w), new(Page).WriteHTML(w)} {
		if !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("error %v, want that of the writer", err)
		}
	}
}

func TestFormats(t *testing.T) {
	for _, c := range [][2]string{
		{Number(0.123456), "0.1235"}, {Number(123456.7), "123457"}, {Number(-1.5e-7), "-1.5e-7"}, {Number(2e100), "2e100"},
		{Count(999), "999"}, {Count(-100000), "-100,000"}, {Count(1234567), "1,234,567"},
		{Shorten("größer", 6), "größer"}, {Shorten("größer", 4), "grö…"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
