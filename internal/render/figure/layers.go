package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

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
		case Line, Levels:
			a.draw(l, 0)
		case Curve, Flat:
			a.curve(l)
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
	points := a.points(l)
	runs := runsOf(points)
	if l.Mark != Dots && l.Mark != Chosen {
		a.StrokeLines(l.line(), a.ClipLinesXY(runs...)...)
	}
	if l.Mark != Line {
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
	for i, p := range points {
		if !isNaN(p.X + p.Y) {
			l.marker(&a.Canvas, p, l.hollow(i))
		}
	}
}

func (l Layer) hollow(i int) bool { return i < len(l.Hollow) && l.Hollow[i] }

// curve draws a Curve or a Flat. Where markers would crowd it draws a few, at places that differ from ink to ink.
func (a plotArea) curve(l Layer) {
	const mostMarkers, fewMarkers = 16, 6
	points := a.points(l)
	if l.Mark == Flat && len(l.Y) > 0 {
		const steps = 60
		points, l.Hollow = nil, slices.Repeat([]bool{l.hollow(0)}, steps+1)
		for i := range steps + 1 {
			points = append(points, vg.Point{X: a.Min.X + vg.Length(i)/steps*(a.Max.X-a.Min.X), Y: a.y.at(l.Y[0])})
		}
	}
	for start, end := 0, 1; end < len(points); start, end = end, end+1 {
		pale := func(i int) bool { return l.hollow(i-1) || l.hollow(i) }
		for end+1 < len(points) && pale(end+1) == pale(end) {
			end++
		}
		style, stretch := l.line(), points[start:end+1]
		if pale(end) {
			style.Color = l.Ink.pale()
		}
		if l.Mark == Flat {
			stretch = []vg.Point{points[start], points[end]}
		}
		a.StrokeLines(style, a.ClipLinesXY(runsOf(stretch)...)...)
	}
	gap := (a.Max.X - a.Min.X) / fewMarkers
	if l.Mark == Flat {
		gap *= 2
	}
	_, offset := math.Modf(0.1 + 0.382*float64(max(0, l.Ink))) // the golden section spreads any number of inks
	next := a.Min.X + gap*vg.Length(offset)
	for i, p := range points {
		lone := (i == 0 || isNaN(points[i-1].Y)) && (i+1 == len(points) || isNaN(points[i+1].Y))
		if !isNaN(p.X+p.Y) && (len(points) <= mostMarkers || p.X >= next || lone) {
			l.marker(&a.Canvas, p, l.hollow(i))
			next += gap * vg.Length(1+math.Floor(float64((p.X-next)/gap)))
		}
	}
}

// line has dashes where no markers help to tell more than two colours apart.
func (l Layer) line() draw.LineStyle {
	style := l.Ink.line(1.3)
	if l.Mark == Flat {
		style.Width, style.Dashes = 0.9, []vg.Length{3, 2.5}
	} else if l.Mark == Line && l.Ink >= 2 {
		style.Dashes = [...][]vg.Length{{0.5, 2.5}, {10, 3}, {3, 3}}[l.Ink%3]
	}
	return style
}

// marker draws one point of a layer, if it is inside c.
func (l Layer) marker(c *draw.Canvas, at vg.Point, hollow bool) {
	style := l.Ink.marker()
	if len(l.X) > 30 && l.Mark == Measured {
		style.Radius *= 0.6
	}
	switch l.Mark {
	case Dots:
		style.Shape, style.Radius = dot{}, 1.4
	case Chosen:
		c.DrawGlyph(draw.GlyphStyle{Color: black(), Radius: 3.9, Shape: dot{}}, at)
		style.Shape, style.Radius = dot{}, 2.8
	}
	drawMarker(c, style, at, hollow)
}

func (a plotArea) points(l Layer) []vg.Point {
	points := make([]vg.Point, len(l.X))
	for i := range points {
		points[i] = vg.Point{X: a.x.at(l.X[i]), Y: a.y.at(l.Y[i])}
	}
	return points
}

// runsOf returns the stretches of points that the axes can show, without those that would not be seen.
func runsOf(points []vg.Point) [][]vg.Point {
	var runs [][]vg.Point
	var run []vg.Point
	for _, p := range points {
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
