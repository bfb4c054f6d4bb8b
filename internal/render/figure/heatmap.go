package figure

import (
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// HeatMap is a grid of ratios, from 1 (light) to 8 and more (dark).
type HeatMap struct {
	Title         string
	Key           string // what the colour shows
	Rows, Columns []string
	Tiles         [][]Tile // by row and column
}

// Tile is one place of a HeatMap. The zero value is blank.
type Tile struct {
	Text   string
	Ratio  float64 // no colour if 0 or NaN
	Framed bool
}

const (
	tileHeight    vg.Length = 15
	maxRowName    vg.Length = 210
	maxColumnName vg.Length = 120
	keyHeight     vg.Length = 34
	doublings               = 3
)

// Render draws the map.
func (h HeatMap) Render() Image {
	rowNames, columnNames := widestOf(h.Rows, maxRowName), widestOf(h.Columns, maxColumnName)
	left, tileWidth := margin+rowNames+5, vg.Length(38)
	for _, row := range h.Tiles {
		for _, tile := range row {
			tileWidth = max(tileWidth, textWidth(tile.Text, smallText)+6)
		}
	}
	columns := vg.Length(max(1, len(h.Columns)))
	header, overhang := lineHeight+2, vg.Length(0)
	slanted := columnNames+6 > tileWidth && left+columns*(columnNames+6) > 1.5*panelWidth
	if slanted {
		header, overhang = columnNames*math.Sqrt2/2+10, max(0, columnNames*math.Sqrt2/2-tileWidth/2)
	} else {
		tileWidth = max(tileWidth, columnNames+6, (panelWidth-margin-left)/columns)
	}
	width := max(panelWidth, left+columns*tileWidth+overhang+margin)
	s := newSheet(width, header+tileHeight*vg.Length(len(h.Rows))+keyHeight+margin, h.Title)
	top := s.top - header

	for j, name := range h.Columns {
		name, at := shorten(name, smallText, maxColumnName), vg.Point{X: left + tileWidth*(vg.Length(j)+0.5), Y: top + 7}
		if slanted {
			s.turnedText(name, smallText, at.Sub(vg.Point{X: 3, Y: 2}), math.Pi/4, alignLeft)
		} else {
			s.text(name, smallText, black(), at, alignCenter)
		}
	}
	for i, name := range h.Rows {
		y := top - tileHeight*vg.Length(i+1)
		s.text(shorten(name, smallText, maxRowName), smallText, black(), vg.Point{X: left - 5, Y: y + tileHeight/2}, alignRight)
		for j, tile := range h.Tiles[i] {
			x := left + tileWidth*vg.Length(j)
			tile.draw(s, rectangle(x+0.5, y+0.5, x+tileWidth-0.5, y+tileHeight-0.5))
		}
	}
	h.drawKey(s)
	return s.finish()
}

func widestOf(names []string, limit vg.Length) (widest vg.Length) {
	for _, name := range names {
		widest = max(widest, textWidth(shorten(name, smallText, limit), smallText))
	}
	return widest
}

func (t Tile) draw(s *sheet, r vg.Rectangle) {
	ink := black()
	if t.Ratio > 0 {
		depth := math.Log2(t.Ratio) / doublings
		s.box(shade(depth), r)
		if depth > 0.62 {
			ink = white()
		}
	}
	if t.Framed {
		s.outline(draw.LineStyle{Color: black(), Width: 1}, rectangle(r.Min.X+0.5, r.Min.Y+0.5, r.Max.X-0.5, r.Max.Y-0.5))
	}
	s.text(t.Text, smallText, ink, r.Min.Add(r.Max).Scale(0.5), alignCenter)
}

func (h HeatMap) drawKey(s *sheet) {
	const steps, stepWidth = 24, 5
	y := margin + lineHeight
	for i := range steps {
		x := margin + 3 + stepWidth*vg.Length(i)
		s.box(shade((float64(i)+0.5)/steps), rectangle(x, y, x+stepWidth+0.3, y+9))
	}
	for i := range doublings + 1 {
		label := strconv.Itoa(1 << i)
		if i == doublings {
			label = "≥" + label
		}
		s.text(label, smallText, black(), vg.Point{X: margin + 3 + vg.Length(i)*steps*stepWidth/doublings, Y: y - 7}, alignCenter)
	}
	left := margin + steps*stepWidth + 10
	s.text(shorten(h.Key, smallText, s.Max.X-margin-left), smallText, black(), vg.Point{X: left, Y: y + 4.5}, alignLeft)
}

// shade follows ColorBrewer's YlGnBu, which darkens steadily from 0 to 1.
func shade(depth float64) color.NRGBA {
	stops := [...]uint32{0xffffd9, 0xc7e9b4, 0x7fcdbb, 0x41b6c4, 0x1d91c0, 0x225ea8, 0x253494}
	whole, part := math.Modf(max(0, min(depth, 0.999)) * float64(len(stops)-1))
	from, to := rgb(stops[int(whole)]), rgb(stops[int(whole)+1])
	mix := func(a, b uint8) uint8 { return uint8(math.Round((1-part)*float64(a) + part*float64(b))) }
	return color.NRGBA{mix(from.R, to.R), mix(from.G, to.G), mix(from.B, to.B), 0xff}
}
