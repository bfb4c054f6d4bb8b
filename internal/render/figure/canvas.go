package figure

import (
	"image"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// canvas is a vg.Canvas that writes SVG and PDF at once. It stands in for
// gonum's own two: vgpdf has no Greek letters and embeds a whole font in each
// file, and vgsvg's output is several times as large.
type canvas struct {
	state
	saved []state
	svg   svgWriter
	pdf   pdfWriter
	steps []step // reused
}

type state struct {
	pen
	matrix matrix
}

// pen is the style of a stroke or, with no width, of a fill.
type pen struct {
	color   color.NRGBA
	width   vg.Length
	on, off vg.Length // dashes
}

// matrix is an affine map, in the order of PDF and SVG.
type matrix [6]float64

// step is a piece of a path on the page.
type step struct {
	op byte // 'M' (move), 'L' (line) or 'Z' (close, which has no point)
	to vg.Point
}

func newCanvas(height vg.Length) *canvas {
	const typicalSize = 12 << 10
	c := &canvas{state: state{matrix: matrix{1, 0, 0, 1, 0, 0}}, svg: svgWriter{height: height}}
	c.svg.body, c.pdf.content = make([]byte, 0, typicalSize), make([]byte, 0, typicalSize)
	vg.Initialize(c)
	return c
}

func (c *canvas) SetLineWidth(width vg.Length) { c.width = width }

// SetLineDash takes one dash and one gap.
func (c *canvas) SetLineDash(pattern []vg.Length, _ vg.Length) {
	c.on, c.off = 0, 0
	if len(pattern) > 0 {
		c.on, c.off = pattern[0], pattern[len(pattern)-1]
	}
}

func (c *canvas) SetColor(to color.Color) { c.color = color.NRGBAModel.Convert(to).(color.NRGBA) }

func (c *canvas) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	c.transform(matrix{cos, sin, -sin, cos, 0, 0})
}

func (c *canvas) Translate(by vg.Point) {
	c.transform(matrix{1, 0, 0, 1, float64(by.X), float64(by.Y)})
}

func (c *canvas) Scale(x, y float64) { c.transform(matrix{x, 0, 0, y, 0, 0}) }

func (c *canvas) transform(by matrix) {
	m := c.matrix
	c.matrix = matrix{
		m[0]*by[0] + m[2]*by[1], m[1]*by[0] + m[3]*by[1],
		m[0]*by[2] + m[2]*by[3], m[1]*by[2] + m[3]*by[3],
		m[0]*by[4] + m[2]*by[5] + m[4], m[1]*by[4] + m[3]*by[5] + m[5],
	}
}

func (m *matrix) apply(p vg.Point) vg.Point {
	x, y := float64(p.X), float64(p.Y)
	return vg.Point{X: vg.Length(m[0]*x + m[2]*y + m[4]), Y: vg.Length(m[1]*x + m[3]*y + m[5])}
}

func (c *canvas) Push() { c.saved = append(c.saved, c.state) }

func (c *canvas) Pop() { c.state, c.saved = c.saved[len(c.saved)-1], c.saved[:len(c.saved)-1] }

func (c *canvas) Stroke(path vg.Path) {
	if c.width > 0 {
		c.paint(path, c.pen)
	}
}

func (c *canvas) Fill(path vg.Path) { c.paint(path, pen{color: c.color}) }

func (c *canvas) paint(path vg.Path, with pen) {
	c.steps = c.steps[:0]
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			c.steps = append(c.steps, step{'M', c.matrix.apply(part.Pos)})
		case vg.LineComp:
			c.steps = append(c.steps, step{'L', c.matrix.apply(part.Pos)})
		case vg.CloseComp:
			c.steps = append(c.steps, step{op: 'Z'})
		default:
			panic("figure: paths have only straight lines")
		}
	}
	if len(c.steps) > 1 {
		c.svg.path(c.steps, with)
		c.pdf.path(c.steps, with)
	}
}

// FillString takes only the size from the face.
func (c *canvas) FillString(face font.Face, at vg.Point, text string) {
	at, angle := c.matrix.apply(at), math.Atan2(c.matrix[1], c.matrix[0])
	c.svg.text(text, at, angle, face.Font.Size, c.color)
	c.pdf.text(text, at, angle, face.Font.Size, c.color)
}

func (c *canvas) DrawImage(vg.Rectangle, image.Image) { panic("figure: figures are vector graphics") }

// appendLengths appends numbers to a tenth of a point, each followed by a space.
func appendLengths(dst []byte, lengths ...vg.Length) []byte {
	for _, length := range lengths {
		tenths := int64(math.Round(10 * float64(length)))
		if tenths < 0 {
			dst, tenths = append(dst, '-'), -tenths
		}
		dst = strconv.AppendInt(dst, tenths/10, 10)
		if tenths%10 != 0 {
			dst = append(dst, '.', '0'+byte(tenths%10))
		}
		dst = append(dst, ' ')
	}
	return dst
}

// appendFractions appends numbers to three decimals, each followed by a space.
func appendFractions(dst []byte, values ...float64) []byte {
	for _, v := range values {
		dst = append(strconv.AppendFloat(dst, math.Round(1000*v)/1000, 'f', -1, 64), ' ')
	}
	return dst
}
