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
	Curve                // a line with markers and a band
	Measured             // a line with markers and error bars
	Band                 // the band alone
	Dots                 // small marks, with error bars
	Chosen               // stressed points, with error bars
	Levels               // a horizontal line at each Y; X is unused
	Events               // a vertical line at each X; Y is unused
)

// Render draws the chart.
func (c Chart) Render() Image {
	width, frameHeight := panelWidth, vg.Length(165)
	if c.Large {
		width, frameHeight = pageWidth, 270
	}
	key := newLegend(c.Layers, width)
	s := newSheet(width, frameHeight+axisHeight+key.height()+margin, c.Title, c.Subtitle)
	x, y := c.scales()
	y.from, y.to = s.top-frameHeight, s.top
	ticks, widest := y.ticks(7), vg.Length(0)
	for _, t := range ticks {
		widest = max(widest, t.width())
	}
	x.from, x.to = margin+lineHeight+widest+7, width-margin-4
	frame := rectangle(x.from, y.from, x.to, y.to)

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
	s.turnedText(shorten(c.Y.Label, largeText, frameHeight+20), largeText, vg.Point{X: margin + 4, Y: (y.from+y.to)/2 - 2}, math.Pi/2, alignCenter)

	area := plotArea{draw.Canvas{Canvas: s.canvas, Rectangle: frame}, x, y}
	area.drawAll(c.Layers)
	s.outline(frameLine(), frame)
	key.draw(s, y.from-axisHeight)
	return s.finish()
}

func (c Chart) scales() (x, y scale) {
	var xs, ys, kept []float64
	for _, l := range c.Layers {
		if l.Mark != Levels {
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

// plotArea is the inside of a frame.
type plotArea struct {
	draw.Canvas
	x, y scale
}

// drawAll draws bands and events first and points last, so that nothing hides what matters more.
func (a plotArea) drawAll(layers []Layer) {
	var measured vg.Length
	for _, l := range layers {
		switch l.Mark {
		case Line, Curve, Band:
			a.band(l)
		case Events:
			a.draw(l, 0)
		case Measured:
			measured++
		}
	}
	// Error bars at the same X stand side by side.
	gap := min(2.5, 14/max(1, measured))
	shift := -gap * (measured - 1) / 2
	for _, l := range layers {
		switch l.Mark {
		case Measured:
			a.draw(l, shift)
			shift += gap
		case Line, Curve, Levels:
			a.draw(l, 0)
		}
	}
	for _, l := range layers {
		if l.Mark == Dots {
			a.draw(l, 0)
		}
	}
	for _, l := range layers {
		if l.Mark == Chosen {
			a.draw(l, 0)
		}
	}
}

func (a plotArea) draw(l Layer, shift vg.Length) {
	switch l.Mark {
	case Levels:
		for _, v := range l.Y {
			if a.y.shows(v) {
				a.StrokeLine2(l.Ink.line(0.9), a.Min.X, a.y.at(v), a.Max.X, a.y.at(v))
			}
		}
		return
	case Events:
		a.events(l)
		return
	}
	a.x.from, a.x.to = a.x.from+shift, a.x.to+shift
	runs := a.runs(l)
	if l.Mark != Dots && l.Mark != Chosen {
		a.StrokeLines(l.line(), a.ClipLinesXY(runs...)...)
	}
	if l.Mark != Line && l.Mark != Curve {
		a.errorBars(l)
	}
	if l.Mark == Line || l.Mark == Dots {
		for _, run := range runs {
			if l.Mark == Dots || len(run) == 1 { // a line of one point would not show
				for _, p := range run {
					l.marker(&a.Canvas, p, false)
				}
			}
		}
		return
	}
	for i := range l.X {
		if p := (vg.Point{X: a.x.at(l.X[i]), Y: a.y.at(l.Y[i])}); !isNaN(p.X + p.Y) {
			l.marker(&a.Canvas, p, i < len(l.Hollow) && l.Hollow[i])
		}
	}
}

// line has dashes where no markers help to tell more than two colours apart.
func (l Layer) line() draw.LineStyle {
	style := l.Ink.line(1.3)
	if l.Mark == Line && l.Ink >= 2 {
		style.Dashes = [...][]vg.Length{{0.5, 2.5}, {10, 3}, {3, 3}}[l.Ink%3]
	}
	return style
}

// marker draws one point of a layer, if it is inside c.
func (l Layer) marker(c *draw.Canvas, at vg.Point, hollow bool) {
	style := l.Ink.marker()
	if len(l.X) > 30 {
		style.Radius *= 0.6
	}
	switch l.Mark {
	case Dots:
		style.Shape, style.Radius = dot{}, 1.4
	case Chosen:
		c.DrawGlyph(draw.GlyphStyle{Color: black(), Radius: 4.6, Shape: dot{}}, at)
		style.Shape, style.Radius = dot{}, 3.4
	}
	drawMarker(c, style, at, hollow)
}

// runs returns the stretches of points that the axes can show, without those that would not be seen.
func (a plotArea) runs(l Layer) [][]vg.Point {
	var runs [][]vg.Point
	var run []vg.Point
	for i := range l.X {
		p := vg.Point{X: a.x.at(l.X[i]), Y: a.y.at(l.Y[i])}
		switch {
		case isNaN(p.X + p.Y):
			runs, run = append(runs, run), nil
		case len(run) == 0 || !near(p, run[len(run)-1]):
			run = append(run, p)
		}
	}
	return slices.DeleteFunc(append(runs, run), func(run []vg.Point) bool { return len(run) == 0 })
}

func near(p, q vg.Point) bool { return p.Sub(q).Dot(p.Sub(q)) < 0.4*0.4 }

func (a plotArea) band(l Layer) {
	var lower, upper []vg.Point
	flush := func() {
		if len(lower) == 1 {
			a.StrokeLines(draw.LineStyle{Color: l.Ink.tint(), Width: 4}, a.ClipLinesXY([]vg.Point{lower[0], upper[0]})...)
		} else if len(lower) > 1 {
			slices.Reverse(upper)
			a.FillPolygon(l.Ink.tint(), a.ClipPolygonY(append(lower, upper...)))
		}
		lower, upper = nil, nil
	}
	for i := range l.Lower {
		x, low, high := a.x.at(l.X[i]), a.y.at(l.Lower[i]), a.y.at(l.Upper[i])
		if a.y.log && l.Lower[i] <= 0 {
			low = a.y.from
		}
		p, q := vg.Point{X: x, Y: low}, vg.Point{X: x, Y: high}
		if isNaN(x + low + high) {
			flush()
		} else if last := len(lower) - 1; last < 0 || !near(p, lower[last]) || !near(q, upper[last]) {
			lower, upper = append(lower, p), append(upper, q)
		}
	}
	flush()
}

func (a plotArea) errorBars(l Layer) {
	for i := range l.Lower {
		if x, low, high := a.x.at(l.X[i]), a.y.within(l.Lower[i]), a.y.within(l.Upper[i]); !isNaN(x) && low < high {
			a.StrokeLine2(l.Ink.line(0.9), x, low, x, high)
		}
	}
}

// events draws lines across the frame, or a rug where so many would hide the rest.
func (a plotArea) events(l Layer) {
	var at []vg.Length
	for _, v := range l.X {
		if x := a.x.at(v); !isNaN(x) {
			at = append(at, vg.Length(math.Round(2*float64(x)))/2)
		}
	}
	slices.Sort(at)
	at = slices.Compact(at)
	style, top := l.Ink.line(0.6), a.Max.Y
	if len(at) > 120 {
		top = a.Min.Y + 7
	} else if l.Ink != Reference {
		style.Dashes = []vg.Length{1, 2}
	}
	for _, x := range at {
		a.StrokeLine2(style, x, a.Min.Y, x, top)
	}
}
