package figure

import (
	"encoding/binary"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/vg"
)

// Text is set in Liberation Sans, which has Greek letters and the widths of
// Arial and Helvetica, one of which any viewer of the SVG has.
const (
	unitsPerEm = 2048
	ascent     = 1854
	descent    = 434
)

// glyph is a character of the font.
type glyph struct {
	advance, left int
	lacking       bool   // the font has no such character, and the outline is a box
	outline       []byte // as a TrueType glyf table holds it
}

// glyphs caches the characters used so far.
var glyphs struct {
	sync.Mutex
	font   *sfnt.Font
	buffer sfnt.Buffer
	byRune map[rune]*glyph
}

func glyphOf(r rune) *glyph {
	glyphs.Lock()
	defer glyphs.Unlock()
	if glyphs.font == nil {
		glyphs.font = must(sfnt.Parse(liberationsansregular.TTF))
		glyphs.byRune = map[rune]*glyph{}
	}
	g := glyphs.byRune[r]
	if g == nil {
		f, buffer := glyphs.font, &glyphs.buffer
		const size = fixed.Int26_6(unitsPerEm) // so that coordinates come in font units
		index := must(f.GlyphIndex(buffer, r))
		g = &glyph{advance: unitsPerEm, lacking: index == 0} // a viewer's fallback is at most this wide
		if index != 0 {
			g.advance = int(must(f.GlyphAdvance(buffer, index, size, font.HintingNone)))
		}
		g.outline, g.left = encodeOutline(must(f.LoadGlyph(buffer, index, size, nil)))
		glyphs.byRune[r] = g
	}
	return g
}

// must is for reads of the built-in font, which no input can make fail.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func textWidth(text string, size vg.Length) vg.Length {
	units := 0
	for _, r := range text {
		units += glyphOf(r).advance
	}
	return vg.Length(units) * size / unitsPerEm
}

// encodeOutline returns a simple TrueType glyph without hints, and its left edge.
func encodeOutline(segments sfnt.Segments) (outline []byte, left int) {
	if len(segments) == 0 {
		return nil, 0
	}
	var ends, xs, ys []int
	var flags []byte
	var last fixed.Point26_6
	point := func(p fixed.Point26_6, onCurve byte) {
		xs, ys, flags = append(xs, int(p.X-last.X)), append(ys, int(last.Y-p.Y)), append(flags, onCurve)
		last = p
	}
	for i, segment := range segments {
		switch {
		case segment.Op == sfnt.SegmentOpQuadTo:
			point(segment.Args[0], 0)
			point(segment.Args[1], 1)
			continue
		case segment.Op == sfnt.SegmentOpMoveTo && i > 0:
			ends = append(ends, len(flags)-1)
		}
		point(segment.Args[0], 1)
	}
	ends = append(ends, len(flags)-1)
	box := segments.Bounds()
	outline = words(nil, len(ends), int(box.Min.X), int(-box.Max.Y), int(box.Max.X), int(-box.Min.Y))
	outline = append(words(words(outline, ends...), 0), flags...)
	return padded(words(words(outline, xs...), ys...)), int(box.Min.X)
}

// subsetFont returns a TrueType font with the tables that PDF asks for. Its
// glyph 0 is blank, and glyph i+1 is runes[i].
func subsetFont(runes []rune) []byte {
	var outlines []byte
	locations, metrics := make([]byte, 8), words(nil, 0, 0)
	for _, r := range runes {
		g := glyphOf(r)
		outlines = append(outlines, g.outline...)
		locations = binary.BigEndian.AppendUint32(locations, uint32(len(outlines)))
		metrics = words(metrics, g.advance, g.left)
	}
	const maxPoints, maxContours = 2048, 128 // upper bounds suffice
	count := len(runes) + 1
	tables := []struct {
		tag  string
		data []byte
	}{
		{"glyf", outlines},
		{"head", words(nil, 1, 0, 1, 0, 0, 0, 0x5F0F, 0x3CF5, 3, unitsPerEm, 0, 0, 0, 0, 0, 0, 0, 0,
			-unitsPerEm, -unitsPerEm, 2*unitsPerEm, unitsPerEm, 0, 8, 2, 1, 0)},
		{"hhea", words(nil, 1, 0, ascent, -descent, 0, 2*unitsPerEm, 0, 0, 2*unitsPerEm, 1, 0, 0, 0, 0, 0, 0, 0, count)},
		{"hmtx", metrics},
		{"loca", locations},
		{"maxp", words(nil, 1, 0, count, maxPoints, maxContours, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0)},
	}
	header := words(nil, 1, 0, len(tables), 64, 2, 16*len(tables)-64)
	var body []byte
	for _, t := range tables {
		data := padded(t.data)
		var checksum uint32
		for i := 0; i < len(data); i += 4 {
			checksum += binary.BigEndian.Uint32(data[i:])
		}
		header = append(header, t.tag...)
		for _, field := range [...]uint32{checksum, uint32(12 + 16*len(tables) + len(body)), uint32(len(t.data))} {
			header = binary.BigEndian.AppendUint32(header, field)
		}
		body = append(body, data...)
	}
	return append(header, body...)
}

// words appends 16-bit numbers.
func words(dst []byte, values ...int) []byte {
	for _, v := range values {
		dst = binary.BigEndian.AppendUint16(dst, uint16(v))
	}
	return dst
}

func padded(data []byte) []byte { return append(data, make([]byte, -len(data)&3)...) }
