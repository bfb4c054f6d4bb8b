package figure

import (
	"encoding/hex"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"

	"github.com/tailbench/tailbench/internal/render/table"
)

// svgWriter writes elements without ids or style sheets, so that many figures can share a page.
type svgWriter struct {
	height vg.Length
	body   []byte
	open   bool // the last element is a path, which more strokes of this pen may join
	pen    pen
}

func (w *svgWriter) path(steps []step, with pen) {
	if !w.open || with != w.pen || with.width == 0 {
		w.closePath()
		w.open, w.pen = true, with
		w.body = append(w.body, "<path"...)
		if with.width == 0 {
			w.paint("fill", with.color)
		} else {
			w.paint("stroke", with.color)
			w.attribute("stroke-width", with.width)
		}
		if with.on > 0 {
			w.attribute("stroke-dasharray", with.on, with.off)
		}
		w.body = append(w.body, ` d="`...)
	}
	for _, s := range steps {
		if s.op != 'L' { // which further points imply
			w.body = append(w.body, s.op)
		}
		if s.op != 'Z' {
			w.body = appendLengths(w.body, s.to.X, w.height-s.to.Y)
		}
	}
}

func (w *svgWriter) closePath() {
	if w.open {
		w.body, w.open = append(w.body, "\"/>\n"...), false
	}
}

func (w *svgWriter) text(text string, at vg.Point, angle float64, size vg.Length, ink color.NRGBA) {
	w.closePath()
	w.body = append(w.body, "<text"...)
	w.attribute("x", at.X)
	w.attribute("y", w.height-at.Y)
	if size != smallText {
		w.attribute("font-size", size)
	}
	w.paint("fill", ink)
	if angle != 0 {
		w.body = append(w.body, ` transform="rotate(`...)
		w.body = appendLengths(w.body, vg.Length(-angle*180/math.Pi), at.X, w.height-at.Y)
		w.body = append(w.body[:len(w.body)-1], `)"`...)
	}
	w.body = append(append(append(w.body, '>'), table.EscapeHTML(text)...), "</text>\n"...)
}

func (w *svgWriter) attribute(name string, lengths ...vg.Length) {
	w.body = append(append(append(w.body, ' '), name...), `="`...)
	w.body = appendLengths(w.body, lengths...)
	w.body[len(w.body)-1] = '"'
}

func (w *svgWriter) paint(name string, c color.NRGBA) {
	w.body = append(append(append(w.body, ' '), name...), `="#`...)
	w.body = append(hex.AppendEncode(w.body, []byte{c.R, c.G, c.B}), '"')
	if c.A != 0xff {
		w.body = appendFractions(append(w.body, ` opacity="`...), float64(c.A)/0xff)
		w.body[len(w.body)-1] = '"'
	}
}

const (
	svgStart = `<svg xmlns="http://www.w3.org/2000/svg"`
	svgEnd   = "<!-- tailbench --></svg>\n"
)

func (w *svgWriter) finish(title string, width vg.Length) []byte {
	w.closePath()
	file := svgWriter{body: append(make([]byte, 0, len(w.body)+512), svgStart...)}
	// A CSS pixel is three quarters of a point.
	file.attribute("width", width*4/3)
	file.attribute("height", w.height*4/3)
	file.attribute("viewBox", 0, 0, width, w.height)
	file.attribute("font-size", smallText)
	file.body = append(file.body, ` font-family="Liberation Sans, Arial, Helvetica, sans-serif" fill="none"`+
		` stroke-linecap="round" stroke-linejoin="round" role="img"><title>`+table.EscapeHTML(title)+"</title>\n"...)
	return append(append(file.body, w.body...), svgEnd...)
}
