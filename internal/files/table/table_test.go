package table

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func scoreAB(r Row) int {
	return len(slices.DeleteFunc(slices.Clone(r.Cells), func(c string) bool { return c != "a" && c != "b" }))
}

// readAll returns the rows below a header of a and b, or the error.
func readAll(text string) string {
	t, err := Read(strings.NewReader(text), scoreAB)
	if err != nil {
		return err.Error()
	}
	var out strings.Builder
	for row, err := range t.Rows() {
		if err != nil {
			return err.Error()
		}
		fmt.Fprintf(&out, "%d%q", row.Number, row.Cells)
	}
	return out.String()
}

func TestRead(t *testing.T) {
	for text, want := range map[string]string{
		"a,b\n1,\n,2":                        `2["1" ""]3["" "2"]`,
		"a|b\r\r\n1|2\x1a":                   `2["1" "2"]`,
		"a\n\n\ra;b\n1,5;2\n":                `5["1,5" "2"]`,
		"a,b\n \"x\r\n\"\"y\" ,5\"\n1,2,,\n": `2["x\r\n\"y" "5\""]3["1" "2" "" ""]`,
		"a\tb\n\x80\tü":                      `2["€" "ü"]`,
		"a,b\n1,2,3":                         `row 2 has 3 cells, but the header has 2; a cell that holds ',' needs quotes`,
		"\"a,b\n":                            "found no header row\nrow 1: a quote is opened and never closed",
		"a,b\n" + strings.Repeat(",", 20000): "row 2 passes the limit of 16384 cells",
	} {
		if got := readAll(text); got != want {
			t.Errorf("%.40q gives %s, want %s", text, got, want)
		}
	}
}

func TestNumbers(t *testing.T) {
	const bad, ambiguous = "not a number", "could be"
	for _, c := range []struct {
		usual       byte
		cell, other string // other is elsewhere in the table
		want        string
	}{
		{'.', "1.234", "", "1.234"},
		{'.', "1.234", "0,5", "1234"},
		{'.', "1,234", "", ambiguous},
		{'.', "1,234", "0.5", "1234"},
		{'.', "1,234", "0,5", "1.234"},
		{0, "1.234", "", ambiguous},
		{0, "1,234", "7", ambiguous},
		{0, "1.234", "0.125", "1.234"},
		{0, "0,125", "", "0.125"},
		{0, "1234,567", "", "1234.567"},
		{0, "1.234.567", "", "1.234567e+06"},
		{0, "-1\u202f234,5", "", "-1234.5"},
		{0, "1’234.5", "", "1234.5"},
		{0, "12,34,567.5", "", "1.2345675e+06"},
		{0, "1,234E+02", "", "123.4"},
		{0, "'-3", "", "-3"},
		{0, "-∞", "", "-Inf"},
		{0, "nan", "", "NaN"},
		{0, "1.2.2024", "", bad},
		{0, "1 2", "", bad},
		{0, "0x10", "", bad},
		{0, "--1", "", bad},
		{0, "1e999", "", bad},
		{0, "", "", bad},
	} {
		n := Notation{usual: c.usual}
		n.Learn(c.cell)
		n.Learn(c.other)
		v, err := n.Parse(c.cell)
		if err == nil && fmt.Sprint(v) != c.want || err != nil && (c.want != bad && c.want != ambiguous || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%q beside %q gives %v, %v, want %s", c.cell, c.other, v, err, c.want)
		}
	}
}

func TestGuard(t *testing.T) {
	for text, want := range map[string]string{
		"a": "a", "a=1": "a=1", "'a": "'a", "=1": "'=1", "'=1": "''=1", " @a": "' @a", "": "'", "'": "''",
	} {
		if got := Guard(text); got != want || Unguard(got) != text {
			t.Errorf("%q is guarded as %q, and comes back as %q", text, got, Unguard(got))
		}
	}
}

func TestParenthesesAreAMinus(t *testing.T) {
	n := Notation{usual: '.'}
	for cell, want := range map[string]string{"(3.5)": "-3.5", "( 1,234.5 )": "-1234.5", "(3,5)": "-3.5", "(-3.5)": "", "(3.5": "", "()": ""} {
		if v, err := n.Parse(cell); (err != nil) != (want == "") || err == nil && fmt.Sprint(v) != want {
			t.Errorf("%s gives %v, %v", cell, v, err)
		}
	}
}

func TestMissing(t *testing.T) {
	for want, cells := range map[bool][]string{
		true:  {"", "NaN", "-nan", "-nan(ind)", "NA", "n/a", "<NA>", "None", "NULL", "#N/A", "#DIV/0!", "#¡VALOR!", "Err:502", "-", "\u2014"},
		false: {"0", "-1", "inf", "####", "#1", "nano", "5%"},
	} {
		for _, cell := range cells {
			if Missing(cell) != want {
				t.Errorf("Missing(%q) = %v", cell, !want)
			}
		}
	}
}

func TestPrecision(t *testing.T) {
	for cell, want := range map[string]float64{"0.250": 1e-3, "-0.05": 0.01, "1,200": 1, "1.2e3": 100, "1.00E-05": 1e-7, "(3.5)": 0.1, "0": 0} {
		if v, _ := ParsePlain(cell); Precision(cell, v) != want {
			t.Errorf("Precision(%q) = %v, want %v", cell, Precision(cell, v), want)
		}
	}
}

func TestDecompose(t *testing.T) {
	for text, want := range map[string]string{
		"plain":                    "plain",
		"Caf\u00e9 \u00c5":         "Cafe\u0301 A\u030a",
		"\u0159\u0151\u0219":       "r\u030co\u030bs\u0326",
		"Vi\u1ec7t":                "Vie\u0302\u0323t",
		"Vie\u0323\u0302t":         "Vie\u0302\u0323t",
		"Vi\u00ea\u0323t":          "Vie\u0302\u0323t",
		"\u0301\u00df\u65e5\u00f8": "\u0301\u00df\u65e5\u00f8",
	} {
		if got := Decompose(text); got != want {
			t.Errorf("Decompose(%+q) = %+q, want %+q", text, got, want)
		}
	}
}
