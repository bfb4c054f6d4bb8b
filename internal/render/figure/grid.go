package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
)

// Grid is rows of small charts, as wide as a page, with one legend.
type Grid struct {
	Title string
	Rows  []GridRow
}

// GridRow is charts side by side under one label. Their own titles are unused.
type GridRow struct {
	Label  string
	Charts []Chart
}

// Render draws the grid. Each row's label gets a letter, for the text to refer to.
func (g Grid) Render() Image {
	const labelHeight = lineHeight + 3
	frameHeight := vg.Length(150)
	if len(g.Rows) > 2 {
		frameHeight = 108
	}
	var layers []Layer
	var left []vg.Length // by column, so that frames line up
	for _, row := range g.Rows {
		left = append(left, make([]vg.Length, max(0, len(row.Charts)-len(left)))...)
		for j, c := range row.Charts {
			layers, left[j] = slices.Concat(layers, c.Layers), max(left[j], c.leftRoom(frameHeight))
		}
	}
	key, rowHeight := newLegend(layers, pageWidth), labelHeight+frameHeight+axisHeight+4
	s := newSheet(pageWidth, rowHeight*vg.Length(len(g.Rows))+key.height()+margin, g.Title)
	top, width := s.top, (pageWidth-margin)/vg.Length(max(1, len(left)))
	for i, row := range g.Rows {
		label := row.Label
		if len(g.Rows) > 1 {
			label = "(" + string(rune('a'+i%26)) + ") " + label
		}
		s.text(shorten(label, largeText, pageWidth-2*margin), largeText, black(), vg.Point{X: margin, Y: top - lineHeight/2}, alignLeft)
		for j, c := range row.Charts {
			start := margin + width*vg.Length(j)
			c.draw(s, start, rectangle(start+left[j], top-labelHeight-frameHeight, start+width-margin-6, top-labelHeight))
		}
		top -= rowHeight
	}
	key.draw(s, top)
	return s.finish()
}
