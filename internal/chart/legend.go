package chart

// A legendKey names a layer and draws a sample of it about a point.
type legendKey struct {
	name   string
	sample func(cv *canvas, x, y float64)
}

type placedKey struct {
	legendKey
	x, y float64
}

const sampleWidth = 24.0

// placeLegend sets the keys in rows from top down, and returns the height they take.
func (cv *canvas) placeLegend(keys []legendKey, top float64) float64 {
	if len(keys) == 0 {
		return 0
	}
	x, y := margin, top
	for _, k := range keys {
		w := sampleWidth + min(textWidth(k.name), cv.keyWidth())
		if x > margin && x+w > cv.width-margin {
			x, y = margin, y+lineHeight
		}
		cv.legend = append(cv.legend, placedKey{k, x, y + 6})
		x += w + 12
	}
	return y - top + lineHeight + 4
}

func (cv *canvas) keyWidth() float64 { return min(320, cv.width-2*margin-sampleWidth) }

func (cv *canvas) drawLegend() {
	for _, k := range cv.legend {
		k.sample(cv, k.x+9, k.y)
		cv.label(k.x+sampleWidth, k.y+4, `fill="`+ink+`"`, k.name, cv.keyWidth())
	}
}
