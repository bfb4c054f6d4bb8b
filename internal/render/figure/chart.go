package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Chart is layers of data on two numeric axes.
type Chart struct {
	Title, Subtitle string
	X, Y            Axis
	Layers          []Layer
	// Trim lets far outliers leave the frame, so that they do not flatten the
	// rest. Chosen points, levels and references always stay in it.
	Trim bool
	// Large draws it as wide as a page, in place of a column.
	Large bool
}

// Layer is one series. Y, and Lower and Upper unless they are empty, are as long as X.
type Layer struct {
	Name         string // for the legend; empty to stay out of it
	Mark         Mark
	Ink          Ink
	X, Y         []float64
	Lower, Upper []float64
	Hollow       []bool // which markers are; may be empty
}

// Mark says how a layer is drawn.
type Mark uint8

// The marks.
const (
	Line     Mark = iota // with a band from Lower to Upper
	Curve                // a line with markers and a band; pale where they are hollow
	Measured             // a line with markers and error bars
	Band                 // the band alone
	Dots                 // small marks, with error bars
	Chosen               // stressed points, with error bars
	Levels               // a horizontal line at each Y; X is unused
	Events               // a vertical line at each X; Y is unused
	Flat                 // a dashed horizontal line with markers at Y[0], to stand among curves; X is unused
)

// Render draws the chart.
func (c Chart) Render() Image {
	width, frameHeight := panelWidth, vg.Length(165)
	if c.Large {
		width, frameHeight = pageWidth, 270
	}
	key := newLegend(c.Layers, width)
	s := newSheet(width, frameHeight+axisHeight+key.height()+margin, c.Title, c.Subtitle)
	c.draw(s, margin, rectangle(margin+c.leftRoom(frameHeight), s.top-frameHeight, width-margin-4, s.top))
	key.draw(s, s.top-frameHeight-axisHeight)
	return s.finish()
}

func yTicks(y scale, height vg.Length) []tick { return y.ticks(min(7, int(height/15))) }

// leftRoom is the width of the vertical axis's labels, beside a frame of that height.
func (c Chart) leftRoom(height vg.Length) vg.Length {
	_, y := c.scales()
	var widest vg.Length
	for _, t := range yTicks(y, height) {
		widest = max(widest, t.width())
	}
	return lineHeight + widest + 7
}

// draw fills the frame, and puts the axes outside it, from left on.
func (c Chart) draw(s *sheet, left vg.Length, frame vg.Rectangle) {
	x, y := c.scales()
	x.from, x.to, y.from, y.to = frame.Min.X, frame.Max.X, frame.Min.Y, frame.Max.Y
	height := y.to - y.from
	ticks := yTicks(y, height)
	for _, t := range ticks {
		s.StrokeLine2(gridLine(), x.from, y.at(t.value), x.to, y.at(t.value))
	}
	s.horizontalAxis(c.X.Label, x, y.from, y.to)
	for _, t := range ticks {
		s.StrokeLine2(frameLine(), x.from-3, y.at(t.value), x.from, y.at(t.value))
	}
	for _, t := range ticks {
		s.tickLabel(t, vg.Point{X: x.from - 5, Y: y.at(t.value)}, alignRight)
	}
	middle := vg.Point{X: left + 4, Y: (y.from+y.to)/2 - 2}
	s.turnedText(shorten(c.Y.Label, largeText, height+10), largeText, middle, math.Pi/2, alignCenter)

	plotArea{draw.Canvas{Canvas: s.canvas, Rectangle: frame}, x, y}.drawAll(c.Layers)
	s.outline(frameLine(), frame)
	for _, l := range c.Layers {
		if l.Mark != Events && slices.ContainsFunc(l.Y, func(v float64) bool { return y.at(v) < y.from || y.at(v) > y.to }) {
			s.note("Some values lie beyond the frame.")
		}
	}
}

func (c Chart) scales() (x, y scale) {
	var xs, ys, kept []float64
	for _, l := range c.Layers {
		if l.Mark != Levels && l.Mark != Flat {
			xs = c.X.warped(xs, l.X)
		}
		switch {
		case l.Mark == Events:
		case l.Mark == Levels || l.Mark == Chosen || l.Ink == Reference:
			kept = c.Y.warped(kept, l.Y, l.Lower, l.Upper)
		default:
			ys = c.Y.warped(ys, l.Y, l.Lower, l.Upper)
		}
	}
	if c.Trim {
		ys = core(ys)
	}
	return c.X.scaleOver(xs), c.Y.scaleOver(append(ys, kept...))
}
