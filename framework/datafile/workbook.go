package datafile

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// workbook is what the sheets of an xlsx file (ECMA-376) share. The libraries
// for this format pass over damaged XML, and cost every process milliseconds
// at its start; reading needs four kinds of part.
type workbook struct {
	archive     *zip.Reader
	form        []string
	limit       limits
	texts       func() ([]string, error) // the shared strings
	isDate      []bool                   // by style
	from1904    bool
	recalculate bool // its writer left the formulas to the spreadsheet that opens it
}

func openWorkbook(archive *zip.Reader, main string, form []string, limit limits) (input, error) {
	left := uint64(limit.workbook)
	for _, part := range archive.File {
		if part.UncompressedSize64 > left {
			return nil, fmt.Errorf("the workbook holds more than the limit of %s; save the sheet as CSV", size(limit.workbook))
		}
		left -= part.UncompressedSize64
	}
	var index struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
	}
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	w, folder := &workbook{archive: archive, form: form, limit: limit}, path.Dir(main)
	if err := cmp.Or(
		w.parse(main, func(d *xml.Decoder) error { return d.Decode(&index) }),
		w.parse(path.Join(folder, "_rels", "workbook.xml.rels"), func(d *xml.Decoder) error { return d.Decode(&links) }),
	); err != nil {
		return nil, err
	}
	w.from1904, w.recalculate = index.Properties.From1904, index.Calculation.OnLoad
	parts, sheets := map[string]string{}, map[string]string{} // by type, and by id
	for _, link := range links.All {
		target, absolute := strings.CutPrefix(link.Target, "/")
		if !absolute {
			target = path.Join(folder, target)
		}
		if parts[path.Base(link.Type)] = target; path.Base(link.Type) == "worksheet" {
			sheets[link.ID] = target
		}
	}
	w.texts = sync.OnceValues(func() ([]string, error) { return w.readTexts(parts["sharedStrings"]) })
	if err := w.readStyles(parts["styles"]); err != nil {
		return nil, err
	}
	b := &book{noun: "sheet"}
	for _, s := range index.Sheets {
		b.pages = append(b.pages, &page{name: s.Name, hidden: s.State != "" && s.State != "visible", load: func(mostRows int) (*grid, error) {
			return w.readSheet(s.Name, sheets[s.ID], mostRows)
		}})
	}
	return b, nil
}

// parse reads one part. What is wrong with its XML or its checksum is damage.
func (w *workbook) parse(name string, read func(*xml.Decoder) error) error {
	i := slices.IndexFunc(w.archive.File, func(part *zip.File) bool { return strings.EqualFold(part.Name, name) })
	if i < 0 {
		return damagedWorkbook(fmt.Errorf("it lacks the part %s", quote([]byte(name))))
	}
	part, err := w.archive.File[i].Open()
	if err != nil {
		return damagedWorkbook(err)
	}
	defer part.Close() //nolint:errcheck // only read
	err = read(xml.NewDecoder(part))
	if _, located := errors.AsType[placed](err); err != nil && !located {
		return damagedWorkbook(err)
	}
	return err
}

func damagedWorkbook(err error) error {
	return fmt.Errorf("the workbook is damaged (%w); save it again as xlsx or CSV", err)
}

// eachElement calls visit at the start of each element that it has not consumed itself.
func eachElement(d *xml.Decoder, visit func(xml.StartElement) (more bool, err error)) error {
	for {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		more := true
		if start, ok := token.(xml.StartElement); ok {
			more, err = visit(start)
		}
		if err != nil || !more {
			return err
		}
	}
}

// content is the children of a cell or of a shared string.
type content struct {
	text, formula       string
	hasText, hasFormula bool
}

// readContent reads to the end of the element that has just started.
func readContent(d *xml.Decoder) (c content, err error) {
	var inside string
	for depth := 1; depth > 0 && err == nil; {
		var token xml.Token
		token, err = d.Token()
		switch token := token.(type) {
		case xml.StartElement:
			if inside = token.Name.Local; inside == "rPh" || inside == "extLst" { // a pronunciation; an extension
				inside, err = "", d.Skip()
				continue
			}
			depth++
			c.hasText, c.hasFormula = c.hasText || inside == "v" || inside == "t", c.hasFormula || inside == "f"
		case xml.EndElement:
			inside, depth = "", depth-1
		case xml.CharData:
			switch {
			case len(c.text)+len(c.formula) > 1<<17: // four times what a cell can hold
			case inside == "v", inside == "t":
				c.text += string(token)
			case inside == "f":
				c.formula += string(token)
			}
		}
	}
	return c, err
}

func (w *workbook) readTexts(part string) (texts []string, err error) {
	err = w.parse(part, func(d *xml.Decoder) error {
		return eachElement(d, func(e xml.StartElement) (bool, error) {
			if e.Name.Local != "si" {
				return true, nil
			}
			c, err := readContent(d)
			texts = append(texts, c.text)
			return true, err
		})
	})
	return texts, err
}

func (w *workbook) readStyles(part string) error {
	if part == "" {
		return nil
	}
	var styles struct {
		Formats []struct {
			ID   int    `xml:"numFmtId,attr"`
			Code string `xml:"formatCode,attr"`
		} `xml:"numFmts>numFmt"`
		Cells []struct {
			Format int `xml:"numFmtId,attr"`
		} `xml:"cellXfs>xf"`
	}
	err := w.parse(part, func(d *xml.Decoder) error { return d.Decode(&styles) })
	custom := map[int]string{}
	for _, format := range styles.Formats {
		custom[format.ID] = format.Code
	}
	for _, style := range styles.Cells {
		code, isCustom := custom[style.Format]
		w.isDate = append(w.isDate, isCustom && isDateFormat(code) || !isCustom && isBuiltInDateFormat(style.Format))
	}
	return err
}

// isBuiltInDateFormat knows the Western, East Asian and Thai formats of ECMA-376 §18.8.30.
func isBuiltInDateFormat(id int) bool {
	return id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31 || id >= 34 && id <= 36 || id >= 50 && id <= 58 ||
		id >= 71 && id <= 74 || id == 77 || id == 81
}

// isDateFormat is true of a number format that shows a day, a month or a year.
// Files store these letters in English in every locale. A duration such as
// [h]:mm is no date.
func isDateFormat(code string) bool {
	var letters []byte
	code = strings.ToLower(code)
	for i := 0; i < len(code) && code[i] != ';'; i++ {
		switch b := code[i]; b {
		case '\\', '_', '*':
			i++
		case '"', '[':
			inner, _, _ := strings.Cut(code[i+1:], map[byte]string{'"': `"`, '[': "]"}[b])
			if i += len(inner) + 1; b == '[' && inner != "" && strings.Trim(inner, "hms") == "" {
				return false
			}
		default:
			letters = append(letters, b)
		}
	}
	bare := strings.NewReplacer("general", "0", "standard", "0", "s.000", "s", "s.00", "s", "s.0", "s").Replace(string(letters))
	return !strings.ContainsAny(bare, "0#?") && (strings.ContainsAny(bare, "dy") || strings.Contains(bare, "m") && !strings.ContainsAny(bare, "hs"))
}

// cellName returns a name such as "B7", for a column counted from 0.
func cellName(column, line int) string {
	letters := ""
	for n := column + 1; n > 0; n = (n - 1) / 26 {
		letters = string(rune('A'+(n-1)%26)) + letters
	}
	return letters + strconv.Itoa(line)
}
