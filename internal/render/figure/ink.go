package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Ink is a colour with a marker of its own, so that colour is never the only
// cue. Inks count from 0.
type Ink int

// Reference is the ink of true and nominal values: black and dashed.
const Reference Ink = -1

func (i Ink) color() color.NRGBA {
	// Six colours of Okabe and Ito, then six of Tol's muted scheme.
	palette := [...]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x332288, 0x882255, 0x999933, 0x777777, 0x117733, 0xaa4499}
	if i < 0 {
		return black()
	}
	return rgb(palette[int(i)%len(palette)])
}

func (i Ink) tint() color.NRGBA {
	c := i.color()
	c.A = 0x30
	return c
}

func (i Ink) pale() color.NRGBA {
	c := i.color()
	c.A = 0x58
	return c
}

func (i Ink) line(width vg.Length) draw.LineStyle {
	if i == Reference {
		return draw.LineStyle{Color: black(), Width: 0.8, Dashes: []vg.Length{4, 3}}
	}
	return draw.LineStyle{Color: i.color(), Width: width}
}

func (i Ink) marker() draw.GlyphStyle {
	shapes := [...]draw.GlyphDrawer{
		dot{}, polygon{4, 45, 1.15}, polygon{3, 90, 1.3}, polygon{4, 0, 1.15}, polygon{3, 270, 1.3}, polygon{3, 0, 1.3}, polygon{3, 180, 1.3},
	}
	return draw.GlyphStyle{Color: i.color(), Radius: 2.6, Shape: shapes[int(max(i, 0))%len(shapes)]}
}

// drawMarker draws nothing outside c.
func drawMarker(c *draw.Canvas, style draw.GlyphStyle, at vg.Point, hollow bool) {
	c.DrawGlyph(style, at)
	if hollow {
		style.Color, style.Radius = white(), 0.6*style.Radius
		c.DrawGlyph(style, at)
	}
}

// dot is a disc drawn as a round line end, which takes a tenth of a circle's bytes.
type dot struct{}

func (dot) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	c.StrokeLine2(draw.LineStyle{Color: style.Color, Width: 1.8 * style.Radius}, at.X, at.Y, at.X+0.1, at.Y)
}

// polygon is regular, and enlarged to look as big as a dot.
type polygon struct {
	corners     int
	degrees     float64 // where its first corner points
	enlargement vg.Length
}

func (p polygon) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	corners := make([]vg.Point, p.corners)
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * (p.degrees/360 + float64(i)/float64(p.corners)))
		corners[i] = at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(p.enlargement * style.Radius))
	}
	c.FillPolygon(style.Color, corners)
}

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 0xff}
}

func black() color.NRGBA { return rgb(0x1a1a1a) }

func white() color.NRGBA { return rgb(0xffffff) }

func frameLine() draw.LineStyle { return draw.LineStyle{Color: rgb(0x555555), Width: 0.6} }

func gridLine() draw.LineStyle { return draw.LineStyle{Color: rgb(0xe6e6e6), Width: 0.5} }
