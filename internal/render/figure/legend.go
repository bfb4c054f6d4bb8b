package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
)

// legend lies below a chart, where it can hide no data.
type legend []legendEntry

type legendEntry struct {
	Layer
	left vg.Length
	row  int
}

const (
	swatchWidth vg.Length = 16
	maxLegend   int       = 24
)

func newLegend(layers []Layer, room vg.Length) (key legend) {
	left, row := margin, 0
	for _, l := range layers {
		l.Name = shorten(l.Name, smallText, room-2*margin-swatchWidth-4)
		if l.Name == "" || len(key) == maxLegend || slices.ContainsFunc(key, func(e legendEntry) bool { return e.Name == l.Name && e.Ink == l.Ink }) {
			continue
		}
		width := swatchWidth + 4 + textWidth(l.Name, smallText)
		if left > margin && left+width > room-margin {
			left, row = margin, row+1
		}
		key = append(key, legendEntry{l, left, row})
		left += width + 10
	}
	return key
}

func (key legend) height() vg.Length {
	if len(key) == 0 {
		return 0
	}
	return lineHeight * vg.Length(key[len(key)-1].row+1)
}

func (key legend) draw(s *sheet, top vg.Length) {
	for _, e := range key {
		y := top - lineHeight*(vg.Length(e.row)+0.5) - 1
		middle, right := e.left+swatchWidth/2, e.left+swatchWidth
		if len(e.Lower) > 0 && (e.Mark == Line || e.Mark == Curve || e.Mark == Band) {
			s.box(e.Ink.tint(), rectangle(e.left, y-4, right, y+4))
		}
		switch e.Mark {
		case Events:
			s.StrokeLine2(e.Ink.line(0.9), middle, y-5.5, middle, y+5.5)
		case Line, Curve, Measured, Levels, Flat:
			s.StrokeLine2(e.line(), e.left, y, right, y)
		}
		if slices.Contains([]Mark{Curve, Measured, Dots, Chosen, Flat}, e.Mark) {
			e.marker(&s.Canvas, vg.Point{X: middle, Y: y}, false)
		}
		s.text(e.Name, smallText, black(), vg.Point{X: right + 4, Y: y}, alignLeft)
	}
}
