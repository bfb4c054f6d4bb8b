// Package figure draws charts as SVG and PDF, in colours that readers with any
// kind of colour blindness can tell apart.
//
// It draws with gonum/plot's vg and draw packages and lays out axes itself,
// because importing package plot parses twelve fonts at the start of every
// process, plugins included. No data makes it fail: numbers that an axis
// cannot show, such as NaN, are left out.
package figure

import (
	"bytes"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/tailbench/tailbench/internal/render/table"
)

// Figure is a [Chart], a [Grid], a [Forest] or a [HeatMap]. Several can render at once.
type Figure interface{ Render() Image }

// Image is a drawn figure.
type Image struct {
	Title    string   // not drawn
	Notes    []string // sentences for its caption, on what was left out or cannot be drawn
	SVG, PDF []byte
	Wide     bool // it needs more room than a column of a paper
}

// Inline returns the SVG as an element of an HTML page.
func (i Image) Inline() []byte {
	return append([]byte("<svg"), bytes.TrimPrefix(i.SVG, []byte(svgStart))...)
}

// Drew reports whether a file holds the SVG or PDF of an Image.
func Drew(content []byte) bool {
	return bytes.HasSuffix(content, []byte(svgEnd)) || bytes.Contains(content, []byte(pdfProducer))
}

// Lengths are in points.
const (
	panelWidth vg.Length = 300
	pageWidth  vg.Length = 480
	margin     vg.Length = 6
	smallText  vg.Length = 9
	largeText  vg.Length = 10
	lineHeight vg.Length = 12.5
)

// sheet is a figure being drawn.
type sheet struct {
	draw.Canvas
	canvas *canvas
	title  string
	notes  []string
	top    vg.Length // below the margin
}

// newSheet starts a figure. The titles are not drawn, since a paper puts them in its caption.
func newSheet(width, height vg.Length, titles ...string) *sheet {
	titles = slices.DeleteFunc(titles, func(title string) bool { return title == "" })
	c := newCanvas(height + margin)
	s := &sheet{Canvas: draw.NewCanvas(c, width, height+margin), canvas: c, title: table.Printable(strings.Join(titles, "; ")), top: height}
	s.box(white(), s.Rectangle)
	return s
}

func (s *sheet) note(text string) {
	if !slices.Contains(s.notes, text) {
		s.notes = append(s.notes, text)
	}
}

func (s *sheet) finish() Image {
	var lacking []string
	for _, r := range s.canvas.pdf.runes {
		if glyphOf(r).lacking {
			lacking = append(lacking, string(r))
		}
	}
	if len(lacking) > 0 {
		s.note("The PDF's font cannot draw " + strings.Join(lacking, " ") + ", and shows a box for each; the SVG has them.")
	}
	return Image{
		Title: s.title, Notes: s.notes,
		SVG:  s.canvas.svg.finish(s.title, s.Max.X),
		PDF:  s.canvas.pdf.finish(s.title, s.Max.X, s.Max.Y),
		Wide: s.Max.X > 1.15*panelWidth,
	}
}

// How much of a text lies left of its anchor.
const (
	alignLeft   vg.Length = 0
	alignCenter vg.Length = 0.5
	alignRight  vg.Length = 1
)

// text writes one line, vertically centred on at.
func (s *sheet) text(text string, size vg.Length, ink color.Color, at vg.Point, align vg.Length) {
	if text == "" {
		return
	}
	if align != alignLeft {
		at.X -= align * textWidth(text, size)
	}
	s.SetColor(ink)
	s.FillString(font.Face{Font: font.Font{Size: size}}, vg.Point{X: at.X, Y: at.Y - 0.35*size}, text)
}

func (s *sheet) turnedText(text string, size vg.Length, at vg.Point, radians float64, align vg.Length) {
	s.Push()
	s.Translate(at)
	s.Rotate(radians)
	s.text(text, size, black(), vg.Point{}, align)
	s.Pop()
}

func (s *sheet) box(fill color.Color, r vg.Rectangle) {
	s.SetColor(fill)
	s.Fill(r.Path())
}

func (s *sheet) outline(style draw.LineStyle, r vg.Rectangle) {
	s.SetLineStyle(style)
	s.Stroke(r.Path())
}

func rectangle(left, bottom, right, top vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: vg.Point{X: left, Y: bottom}, Max: vg.Point{X: right, Y: top}}
}

// fitting returns how many bytes of text fit in width.
func fitting(text string, size, width vg.Length) int {
	for at, r := range text {
		if width -= textWidth(string(r), size); width < -0.01 {
			return at
		}
	}
	return len(text)
}

// shorten returns text as one printable line within width. It cuts out the
// middle, since names tend to differ at their ends.
func shorten(text string, size, width vg.Length) string {
	text = table.Printable(text)
	if fitting(text, size, width) == len(text) {
		return text
	}
	head := text[:fitting(text, size, width*0.4)]
	tail, room := []rune(text[len(head):]), width-textWidth(head+"…", size)
	start := len(tail)
	for ; start > 0; start-- {
		if room -= textWidth(string(tail[start-1]), size); room < 0 {
			break
		}
	}
	return head + "…" + string(tail[start:])
}
