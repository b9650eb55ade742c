package chart

import (
	"cmp"
	"math"
)

// Bars draws one bar for each category, from zero or from the foot of a log axis. The bars lie on
// their side if the categories are on Y. Several Bars layers stand side by side.
type Bars struct {
	Name      string
	Color     Color
	Values    []float64
	Low, High []float64 // optional: a whisker on each bar
	Labels    []string  // optional: text at the end of each bar
}

func (b Bars) check() error {
	return cmp.Or(paired("Low and High", b.Low, b.High), sameLength(len(b.Values), len(b.Low), len(b.Labels)))
}

func (b Bars) cover(e *extents) {
	e.bars++
	v := e.values()
	v.grounded = true
	v.add(0)
	v.add(b.Values...)
	v.add(b.Low...)
	v.add(b.High...)
}

func (b Bars) key() legendKey { return swatch(b.Name, b.Color) }

func swatch(name string, c Color) legendKey {
	return legendKey{name, func(cv *canvas, x, y float64) {
		cv.printf(`<rect x="%.1f" y="%.1f" width="12" height="12" rx="2" fill="%s"/>`+"\n", x-4, y-6, c.hex())
	}}
}

func (b Bars) draw(cv *canvas) {
	categories, values := cv.roles()
	thickness := min(categories.slot()*0.72/float64(cv.bars), 56)
	offset := (float64(cv.barsDrawn) - float64(cv.bars-1)/2) * thickness
	cv.barsDrawn++

	foot, half := values.pinned(0), thickness*0.47
	for i, v := range b.Values {
		if !values.places(v) {
			continue
		}
		at, tip := categories.pinned(float64(i))+offset, values.pinned(v)
		cv.printf(`<path fill="%s" d="M%s %s %s %sz"/>`+"\n", b.Color.hex(),
			cv.point(at-half, foot), cv.point(at-half, tip), cv.point(at+half, tip), cv.point(at+half, foot))
		end := max(v, 0) // a label goes on the positive side, clear of bar and whisker
		if len(b.Low) > 0 && !math.IsNaN(b.Low[i]) && !math.IsNaN(b.High[i]) {
			cv.printf(`<path stroke="%s" stroke-width="1.4" d="M%s %s"/>`+"\n", ink,
				cv.point(at, values.pinned(b.Low[i])), cv.point(at, values.pinned(b.High[i])))
			end = max(end, b.High[i])
		}
		if len(b.Labels) == 0 {
			continue
		}
		if tip = values.pinned(end); cv.horizontal() {
			cv.label(tip+6, at+4, `fill="`+ink+`"`, b.Labels[i], cv.width-tip-8)
		} else {
			cv.label(at, tip-5, anchorMiddle+` fill="`+ink+`"`, b.Labels[i], categories.slot())
		}
	}
}
