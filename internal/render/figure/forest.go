package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
)

// Forest is named rows, each a value with its range, on one horizontal axis.
type Forest struct {
	Title string
	X     Axis
	Rows  []Row
	Trim  bool // as in Chart, for the ranges
}

// Row is one line of a Forest. A number that it lacks is NaN.
type Row struct {
	Group, Name  string // a heading stands over each run of rows of one group
	Ink          Ink
	Value        float64
	Lower, Upper float64
	Box          []float64 // none, or two quartiles
	Reference    float64   // marked by a dashed line
	Hollow       bool
}

const maxNameWidth vg.Length = 125

// Render draws the forest.
func (f Forest) Render() Image {
	var lines, widest vg.Length
	var ranges, kept []float64
	for i, row := range f.Rows {
		if lines++; f.startsGroup(i) {
			lines++
		}
		widest = max(widest, min(maxNameWidth, textWidth(row.Name, smallText)))
		ranges = f.X.warped(ranges, []float64{row.Lower, row.Upper, row.Value}, row.Box)
		kept = f.X.warped(kept, []float64{row.Reference})
	}
	if f.Trim {
		ranges = core(ranges)
	}
	s := newSheet(panelWidth, lines*lineHeight+4+axisHeight+margin, f.Title)
	x := f.X.scaleOver(append(ranges, kept...))
	x.from, x.to = margin+widest+6, panelWidth-margin-4
	bottom := axisHeight + margin
	s.horizontalAxis(f.X.Label, x, bottom, s.top)
	s.StrokeLine2(frameLine(), x.from, bottom, x.to, bottom)

	y := s.top - 2 + lineHeight/2
	for i, row := range f.Rows {
		if y -= lineHeight; f.startsGroup(i) {
			s.box(rgb(0xf0f0f0), rectangle(margin, y-lineHeight/2+0.5, x.to, y+lineHeight/2-0.5))
			s.text(shorten(row.Group, smallText, x.to-margin-4), smallText, black(), vg.Point{X: margin + 2, Y: y}, alignLeft)
			y -= lineHeight
		}
		s.text(shorten(row.Name, smallText, maxNameWidth), smallText, black(), vg.Point{X: x.from - 5, Y: y}, alignRight)
		row.draw(s, x, y)
	}
	return s.finish()
}

func (f Forest) startsGroup(i int) bool {
	return f.Rows[i].Group != "" && (i == 0 || f.Rows[i].Group != f.Rows[i-1].Group)
}

func (row Row) draw(s *sheet, x scale, y vg.Length) {
	if x.shows(row.Reference) {
		s.StrokeLine2(Reference.line(0), x.at(row.Reference), y+lineHeight/2-0.7, x.at(row.Reference), y-lineHeight/2)
	}
	if low, high := x.within(row.Lower), x.within(row.Upper); low < high {
		s.StrokeLine2(row.Ink.line(1.1), low, y, high, y)
	}
	if len(row.Box) == 2 && x.within(row.Box[0]) < x.within(row.Box[1]) {
		box := rectangle(x.within(row.Box[0]), y-3.5, x.within(row.Box[1]), y+3.5)
		s.box(white(), box)
		s.box(row.Ink.tint(), box)
		s.outline(row.Ink.line(0.8), box)
	}
	if x.shows(row.Value) {
		drawMarker(&s.Canvas, row.Ink.marker(), vg.Point{X: x.at(row.Value), Y: y}, row.Hollow)
	}
	// An arrow says that the row goes on beyond the axis.
	ends := []vg.Length{x.at(row.Lower), x.at(row.Value), x.at(row.Upper)}
	for _, side := range [...]struct{ edge, outward vg.Length }{{x.from, -1}, {x.to, 1}} {
		if slices.ContainsFunc(ends, func(at vg.Length) bool { return (at-side.edge)*side.outward > 0 }) {
			s.note("An arrow marks a row that goes on beyond the axis.")
			back := side.edge - 3*side.outward
			s.StrokeLines(row.Ink.line(1.1), []vg.Point{{X: back, Y: y + 3}, {X: side.edge, Y: y}, {X: back, Y: y - 3}})
		}
	}
}
