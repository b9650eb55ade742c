package chart

// A Color is a place in the palette. Series number i can use Color(i): the palette repeats after
// PaletteSize colours.
type Color int

// The first colours of the palette, and a grey that lies outside it.
const (
	Grey Color = iota - 1
	Blue
	Orange
	Green
	Purple
	Red
)

// PaletteSize is the number of distinct colours from Color(0) on.
const PaletteSize = len(palette)

var palette = [...]string{
	"#2563c9", "#e8830c", "#17946b", "#8b55c9", "#d43d4f",
	"#1fb0cf", "#8a5a33", "#e26fb5", "#9aa617", "#33415c",
}

const (
	ink      = "#1c2430"
	mutedInk = "#566171"
	axisInk  = "#aab2bd"
	gridInk  = "#e9ecf0"
)

func (c Color) hex() string {
	if c < 0 {
		return "#8b95a3"
	}
	return palette[int(c)%PaletteSize]
}
