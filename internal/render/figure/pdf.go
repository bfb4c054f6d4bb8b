package figure

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"image/color"
	"math"
	"slices"
	"strconv"
	"unicode/utf16"

	"gonum.org/v1/plot/vg"
)

const pdfProducer = "/Producer(tailbench)"

// pdfWriter writes one page, with the characters that it uses embedded as a
// TrueType font, as journals ask. It holds no date, so equal figures are equal files.
type pdfWriter struct {
	content []byte
	pen     pen
	runes   []rune  // glyph i+1 of the font is runes[i]
	alphas  []uint8 // each has a graphics state, /A followed by its value
}

func (w *pdfWriter) use(with pen) {
	if with.color != w.pen.color {
		for _, operator := range [...]string{"rg ", "RG "} {
			c := with.color
			w.content = append(appendFractions(w.content, float64(c.R)/0xff, float64(c.G)/0xff, float64(c.B)/0xff), operator...)
		}
	}
	if alpha := with.color.A; alpha != w.pen.color.A {
		if !slices.Contains(w.alphas, alpha) {
			w.alphas = append(w.alphas, alpha)
		}
		w.content = append(strconv.AppendInt(append(w.content, "/A"...), int64(alpha), 10), " gs "...)
	}
	w.pen.color = with.color
	if with.width > 0 && with != w.pen {
		w.content = append(appendLengths(w.content, with.width), "w ["...)
		if with.on > 0 {
			w.content = appendLengths(w.content, with.on, with.off)
		}
		w.content, w.pen = append(w.content, "] 0 d "...), with
	}
}

func (w *pdfWriter) path(steps []step, with pen) {
	w.use(with)
	for _, s := range steps {
		if s.op == 'Z' {
			w.content = append(w.content, "h\n"...)
		} else {
			w.content = append(appendLengths(w.content, s.to.X, s.to.Y), s.op+'a'-'A', '\n')
		}
	}
	if with.width == 0 {
		w.content = append(w.content, "f\n"...)
	} else {
		w.content = append(w.content, "S\n"...)
	}
}

func (w *pdfWriter) text(text string, at vg.Point, angle float64, size vg.Length, ink color.NRGBA) {
	w.use(pen{color: ink})
	sin, cos := math.Sincos(angle)
	w.content = append(appendLengths(append(w.content, "BT /F "...), size), "Tf "...)
	w.content = append(appendLengths(appendFractions(w.content, cos, sin, -sin, cos), at.X, at.Y), "Tm <"...)
	for _, r := range text {
		i := slices.Index(w.runes, r)
		if i < 0 {
			i, w.runes = len(w.runes), append(w.runes, r)
		}
		w.content = appendHex(w.content, uint16(i+1))
	}
	w.content = append(w.content, "> Tj ET\n"...)
}

func appendHex(dst []byte, codes ...uint16) []byte {
	for _, code := range codes {
		dst = hex.AppendEncode(dst, []byte{byte(code >> 8), byte(code)})
	}
	return dst
}

func (w *pdfWriter) finish(title string, width, height vg.Length) []byte {
	var states, advances []byte
	for _, alpha := range w.alphas {
		states = fmt.Appendf(states, "/A%d<</ca %.3[2]f/CA %.3[2]f>>", alpha, float64(alpha)/0xff)
	}
	for _, r := range w.runes {
		advances = appendLengths(advances, vg.Length(glyphOf(r).advance)*1000/unitsPerEm)
	}
	font := subsetFont(w.runes)
	name := subsetTag(font) + "+LiberationSans"

	var file pdfFile
	file.Grow(len(w.content) + len(font) + 4096)
	file.WriteString("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
	file.object("/Type/Catalog/Pages 2 0 R", nil)
	file.object("/Type/Pages/Kids[3 0 R]/Count 1", nil)
	file.object(fmt.Sprintf("/Type/Page/Parent 2 0 R/MediaBox[0 0 %s]/Contents 4 0 R/Resources<</Font<</F 5 0 R>>/ExtGState<<%s>>>>",
		appendLengths(nil, width, height), states), nil)
	file.object("", append([]byte("1 J 1 j\n"), w.content...))
	file.object("/Type/Font/Subtype/Type0/BaseFont/"+name+"/Encoding/Identity-H/DescendantFonts[6 0 R]/ToUnicode 9 0 R", nil)
	file.object("/Type/Font/Subtype/CIDFontType2/BaseFont/"+name+"/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>"+
		"/FontDescriptor 7 0 R/CIDToGIDMap/Identity/W[1["+string(advances)+"]]", nil)
	file.object("/Type/FontDescriptor/FontName/"+name+"/Flags 4/FontBBox[-1000 -1000 2000 1000]/ItalicAngle 0"+
		"/Ascent 905/Descent -212/CapHeight 688/StemV 80/FontFile2 8 0 R", nil)
	file.object("/Length1 "+strconv.Itoa(len(font)), font)
	file.object("", w.unicodeMap())
	file.object(pdfProducer+"/Title<feff"+string(appendHex(nil, utf16.Encode([]rune(title))...))+">", nil)
	return file.finish()
}

// subsetTag returns six capitals that tell this subset from those of other figures in one paper.
func subsetTag(font []byte) string {
	tag, hash := make([]byte, 6), crc32.ChecksumIEEE(font)
	for i := range tag {
		tag[i], hash = 'A'+byte(hash%26), hash/26
	}
	return string(tag)
}

// unicodeMap lets the text be searched and copied.
func (w *pdfWriter) unicodeMap() []byte {
	out := []byte("/CIDInit/ProcSet findresource begin 12 dict begin begincmap\n" +
		"/CIDSystemInfo<</Registry(Adobe)/Ordering(UCS)/Supplement 0>>def/CMapName/Adobe-Identity-UCS def/CMapType 2 def\n" +
		"1 begincodespacerange<0000><ffff>endcodespacerange\n")
	code := uint16(0)
	for block := range slices.Chunk(w.runes, 100) { // the format's limit
		out = fmt.Appendf(out, "%d beginbfchar\n", len(block))
		for _, r := range block {
			code++
			out = append(appendHex(append(out, '<'), code), "><"...)
			out = append(appendHex(out, utf16.AppendRune(nil, r)...), ">\n"...)
		}
		out = append(out, "endbfchar\n"...)
	}
	return append(out, "endcmap CMapName currentdict/CMap defineresource pop end end"...)
}

// pdfFile numbers objects from 1. The first is the catalogue and the last the document's information.
type pdfFile struct {
	bytes.Buffer
	offsets []int
}

func (f *pdfFile) object(dictionary string, stream []byte) {
	f.offsets = append(f.offsets, f.Len())
	fmt.Fprintf(f, "%d 0 obj\n<<%s", len(f.offsets), dictionary)
	if stream == nil {
		f.WriteString(">>\nendobj\n")
		return
	}
	fmt.Fprintf(f, "/Length %d>>\nstream\n", len(stream))
	f.Write(stream)
	f.WriteString("\nendstream\nendobj\n")
}

func (f *pdfFile) finish() []byte {
	start, objects := f.Len(), len(f.offsets)
	fmt.Fprintf(f, "xref\n0 %d\n0000000000 65535 f \n", objects+1)
	for _, offset := range f.offsets {
		fmt.Fprintf(f, "%010d 00000 n \n", offset)
	}
	fmt.Fprintf(f, "trailer\n<</Size %d/Root 1 0 R/Info %d 0 R>>\nstartxref\n%d\n%%%%EOF\n", objects+1, objects, start)
	return f.Bytes()
}
