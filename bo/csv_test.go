package bo_test

import (
	"encoding/binary"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/bopro-go/bopro/bo"
)

const version1CSV = `id,state,value,model,depth,rate,size,drop,cache,constraint_1,constraint_2,error
0,done,1.25,tree,3,,2.5,0.1,true,0,,
1,failed,,net,,1e-05,1,0.7,false,,,"diverged:
""loss"" is NaN"
2,pending,,net,,0.25,1024,0.3,true,,,
3,done,0.5,tree,12,,1,0.5,false,-1,2.5,
4,done,7,net,,0.001,1,0.5,false,,,
`

func written(t testing.TB, write func(io.Writer) error) string {
	t.Helper()
	var b strings.Builder
	check(t, write(&b))
	return b.String()
}

func imported(t testing.TB, space bo.Space, text string) *bo.Optimizer {
	t.Helper()
	o := newStudy(t, space, bo.Options{})
	n, err := o.ImportCSV(strings.NewReader(text))
	check(t, err)
	wantEqual(t, "count", n, len(o.Trials()))
	return o
}

func TestExports(t *testing.T) {
	o := newStudy(t, mixedSpace(), bo.Options{Journal: tempJournal(t, readText(t, version1))})
	wantEqual(t, "CSV", written(t, o.WriteCSV), version1CSV)

	var decoded []struct {
		ID           int
		State, Error string
		Params       map[string]any
		bo.Outcome
	}
	check(t, json.Unmarshal([]byte(written(t, o.WriteJSON)), &decoded))
	trials := o.Trials()
	wantEqual(t, "objects", len(decoded), len(trials))
	for i, d := range decoded {
		got := bo.Trial{ID: d.ID, State: trials[i].State, Point: pointOf(t, mixedSpace(), d.Params), Outcome: d.Outcome}
		if d.Error != "" {
			got.Err = errors.New(d.Error)
		}
		wantEqual(t, "state", d.State, trials[i].State.String())
		wantEqual(t, "trial", describe(got), describe(trials[i]))
	}
	wantEqual(t, "JSON of no trials", written(t, newStudy(t, unitLine(), bo.Options{}).WriteJSON), "[\n]\n")

	r, w := io.Pipe()
	check(t, r.Close())
	wantError(t, o.WriteCSV(w), "closed pipe")
	wantError(t, o.WriteJSON(w), "closed pipe")
}

func inUTF16(text string, order binary.AppendByteOrder) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

func TestImportTakesSpreadsheetFiles(t *testing.T) {
	space := bo.Space{bo.Float("learn_rate", 0, 2000), bo.Choice("größe", "1.50", "Café"), bo.Bool("on"), bo.Int("n", 0, 5000)}
	const plain = "learn_rate,größe,on,n,value\n0.5,1.50,true,1200,-1.25\n1234.5,Café,false,3,1e-05\n"
	want := describe(imported(t, space, plain).Trials()...)
	wantEqual(t, "plain", want, `0 done [learn_rate=0.5 größe=1.50 on=true n=1200] -1.25 [] "<nil>"
1 done [learn_rate=1234.5 größe=Café on=false n=3] 1e-05 [] "<nil>"
`)
	for name, text := range map[string]string{
		"byte-order mark": "\ufeff" + plain,
		"UTF-16, tabs":    inUTF16("\ufeff"+strings.ReplaceAll(plain, ",", "\t"), binary.LittleEndian),
		"UTF-16 big":      inUTF16("\ufeff"+plain, binary.BigEndian),
		"UTF-16 unmarked": inUTF16(plain, binary.LittleEndian),
		"Windows-1252":    strings.NewReplacer("ö", "\xf6", "ß", "\xdf", "é", "\xe9").Replace(plain),
		"CRLF":            strings.ReplaceAll(plain, "\n", "\r\n"),
		"CR":              strings.ReplaceAll(plain, "\n", "\r"),
		"upper case":      strings.ToUpper(plain),
		"padding":         strings.ReplaceAll(plain, ",", " ,\u00a0"),
		"blank rows":      strings.ReplaceAll(plain, "\n", ",,\n\n,,,,\n"),
		"title":           "Results, by value\n\"Run on Monday\",,,\n\n" + plain,
		"decomposed":      strings.NewReplacer("ö", "o\u0308", "é", "e\u0301").Replace(plain),
		"accountant's":    strings.Replace(plain, "-1.25", "(1.25)", 1),
		"full-width":      strings.Replace(plain, "-1.25", "－１．２５", 1),
		"commented":       "# " + plain,
		"German":          "sep=;\nLearn Rate;Größe;On;N;Value\n0,5;1,5;WAHR;1.200;-1,25\n1.234,5;Café;FALSCH;3,0;1,00E-05",
		"grouped":         "learn_rate,größe,on,n,value\n.5,1.5,yes,\"1,200\",\u22121.25\n\"1,234.50\",café,0,+3,0.00001\n",
		"other columns":   ",value,n,note,on,größe,learn_rate\n7,-1.25,1200,a,1,1.50,0.5\n8,1e-5,3,,no,Café,1234.5\n",
	} {
		t.Run(name, func(t *testing.T) { wantEqual(t, "trials", describe(imported(t, space, text).Trials()...), want) })
	}
}

func TestImportStates(t *testing.T) {
	o := imported(t, unitLine(), "x,value,error,State,constraint 2,Constraint 1\n0.1,NaN\n0.2,, crash\n0.3,1,,DONE,2,1\n,,,pending\n0.4,,,failed\n")
	wantEqual(t, "trials", describe(o.Trials()...), `0 failed [x=0.1] 0 [] "the value is NaN"
1 failed [x=0.2] 0 [] "crash"
2 done [x=0.3] 1 [1 2] "<nil>"
3 failed [x=0.4] 0 [] "no cause was given"
`)
}

func TestImportNamesTheRowAndTheCause(t *testing.T) {
	space := bo.Space{bo.Int("n", 0, 9), bo.Choice("c", "ab", "AB"), bo.Bool("on")}
	const start = "n,c,on,value\n1,ab,true,1\n\n"
	o := newStudy(t, space, bo.Options{})
	for text, parts := range map[string][]string{
		"":                                       {"empty"},
		"1,ab,true,1\n":                          {"no header", `"value"`, `"n"`},
		"PK\x03\x04":                             {"workbook"},
		"\xff\xfen":                              {"UTF-16"},
		"title\nn,on,cost\n":                     {"row 2", `no column "value", "c"`, `"cost"`},
		"n,c,on,value,N\n":                       {"row 1", "columns 1 and 5"},
		start + "1.5,ab,true,1":                  {"row 4", `"n"`, "integer"},
		start + "one,ab,true,1":                  {"row 4", `"n"`, `"one"`},
		start + ",ab,true,1":                     {"row 4", `"n"`, "no value"},
		start + "1,Ab,true,1":                    {"row 4", `"c"`, `"Ab"`},
		start + "1,a\u0301b,true,1":              {"row 4", `"c"`, "options"},
		start + "1,ab,maybe,1":                   {"row 4", `"on"`, `"maybe"`},
		start + "1,ab,true":                      {"row 4", "ends before its value"},
		start + "1,ab,true,5%":                   {"row 4", `"5%"`},
		start + "1,ab,true,1,5":                  {"row 4", "5 cells"},
		start + "1,\"ab,true,1\n":                {"row 4", "quote"},
		start + "1,ab,true,\"1,234\"":            {"row 4", "1.234 or 1234"},
		"n;c;on;value\n1;ab;true;1.234":          {"row 2", "1.234 or 1234"},
		"n,c,on,value,state\n1,ab,true,1,paused": {"row 2", `"paused"`},
		"n,c,on,value,constraint_1,constraint_2\n1,ab,true,1,low,2": {"row 2", "constraint 1"},
	} {
		n, err := o.ImportCSV(strings.NewReader(text))
		wantError(t, err, parts...)
		wantEqual(t, "results added", n+len(o.Trials()), 0)
	}
	_, err := o.ImportCSV(iotest.ErrReader(io.ErrClosedPipe))
	wantEqual(t, "wraps the reader's error", errors.Is(err, io.ErrClosedPipe), true)
}

// wantRoundTrip checks that texts, used as names, options and causes, are harmless in a CSV file
// and come back from it unchanged.
func wantRoundTrip(t *testing.T, texts []string) {
	t.Helper()
	space, values := bo.Space{bo.Choice("pick", texts...)}, map[string]any{}
	for _, text := range texts {
		if text != "" && text != "pick" {
			space, values[text] = append(space, bo.Float(text, -1, 1)), -float64(len(space))/1000
		}
	}
	o, err := bo.New(space, bo.Options{})
	if err != nil {
		t.Skip(err)
	}
	for _, text := range texts {
		values["pick"] = text
		p := pointOf(t, space, values)
		check(t, o.AddAll([]bo.Trial{{Point: p, Outcome: bo.Outcome{Value: -1.125}}, {Point: p, Err: errors.New(text)}}))
	}
	text := written(t, o.WriteCSV)
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	check(t, err)
	for _, cell := range slices.Concat(rows...) {
		if _, err := strconv.ParseFloat(cell, 64); err != nil && strings.IndexAny(cell, "=+-@\t\r\n ") == 0 {
			t.Errorf("the cell %q could be a formula", cell)
		}
	}
	wantEqual(t, "trials", describe(imported(t, space, text).Trials()...), describe(o.Trials()...))
}

func TestExportedTextIsHarmlessAndComesBack(t *testing.T) {
	wantRoundTrip(t, []string{
		"=1+1", "+x", "-O2", "@sum", "\t=1", "\r=1", " =1", "'=1", "''=1", "'", "'a", "", " ", "a ", "a", "A", "a;=1", `"q"`, "a\r\nb",
		"value", "Value", "ID", "constraint_1", "param:value", "param:", "#a", "\ufeffa", "1,5", "＝1", "日本語",
	})
}

func FuzzCSVRoundTrip(f *testing.F) {
	f.Add("=cmd()", "state")
	f.Add("a\r\nb", "' ")
	f.Fuzz(func(t *testing.T, a, b string) { wantRoundTrip(t, []string{a, b}) })
}

// FuzzImportCSV checks that a file adds nothing, or adds results that survive export and import.
func FuzzImportCSV(f *testing.F) {
	f.Add(version1CSV)
	f.Add(inUTF16("\ufeff"+version1CSV, binary.LittleEndian))
	f.Add("Title\r\n\r\nMODEL;Rate;size;drop;cache;value\r\nNet;0,5;1.024;0,3;WAHR;\xe2\x88\x921 234,5\r\n")
	f.Fuzz(func(t *testing.T, text string) {
		o := newStudy(t, mixedSpace(), bo.Options{})
		n, err := o.ImportCSV(strings.NewReader(text))
		if n != len(o.Trials()) || err != nil && n > 0 {
			t.Fatalf("ImportCSV = %d, %v, and added %d", n, err, len(o.Trials()))
		}
		again := imported(t, mixedSpace(), written(t, o.WriteCSV))
		wantEqual(t, "trials", describe(again.Trials()...), describe(o.Trials()...))
	})
}
