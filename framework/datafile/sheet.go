package datafile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"
)

// sheetReader fills a grid from a worksheet, with numbers as stored and not as shown.
type sheetReader struct {
	*workbook
	grid         *grid
	line, column int
	hidden       []int // lines with cells
	isHidden     bool
	zeroFormulas []int // indices of cells
	computed     bool  // some formula has a number other than 0
}

const mostSheetRows = 1 << 20

func (w *workbook) readSheet(name, part string, mostRows int) (*grid, error) {
	sheet := "sheet " + quote([]byte(name))
	s := sheetReader{workbook: w, grid: &grid{limit: w.limit, origin: origin{
		form: slices.Concat(w.form, []string{sheet}), typed: true, isSheet: true,
		place: func(line int) string { return fmt.Sprintf("%s, row %d", sheet, line) },
	}}}
	if part == "" { // a chart on a sheet of its own
		return s.grid, nil
	}
	err := w.parse(part, func(d *xml.Decoder) error {
		return eachElement(d, func(e xml.StartElement) (bool, error) {
			switch e.Name.Local {
			case "row":
				return mostRows == 0 || len(s.grid.rows) < mostRows, s.startRow(e)
			case "c":
				return true, s.readCell(d, e)
			case "extLst":
				return true, d.Skip()
			}
			return true, nil
		})
	})
	if err != nil {
		return nil, err
	}
	// A program that cannot compute formulas stores 0 for each.
	const leastUnflagged = 5
	if !s.computed && (w.recalculate || len(s.zeroFormulas) >= leastUnflagged) {
		for _, i := range s.zeroFormulas {
			s.grid.cells[i].kind = uncomputedCell
		}
	}
	if len(s.hidden) > 0 {
		s.grid.remarks = []string{fmt.Sprintf("%s read with the others, from row %d on; delete what a filter should leave out",
			plural(len(s.hidden), "hidden row"), s.hidden[0])}
	}
	return s.grid, nil
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (s *sheetReader) startRow(e xml.StartElement) error {
	line, err := strconv.Atoi(cmp.Or(attribute(e, "r"), strconv.Itoa(s.line+1)))
	if err != nil || line <= s.line || line > mostSheetRows {
		return fmt.Errorf("no row can have the number %s after %d", quote([]byte(attribute(e, "r"))), s.line)
	}
	for s.line < line {
		s.line++
		s.grid.startRow(s.line)
	}
	s.column = -1
	s.isHidden, _ = strconv.ParseBool(attribute(e, "hidden"))
	return nil
}

func (s *sheetReader) readCell(d *xml.Decoder, e xml.StartElement) error {
	if s.column++; s.line == 0 {
		return errors.New("a cell lies outside any row")
	}
	if name := attribute(e, "r"); name != "" {
		s.column = -1
		for i := 0; i < min(len(name), 4) && name[i] >= 'A' && name[i] <= 'Z'; i++ {
			s.column = 26*(s.column+1) + int(name[i]-'A')
		}
	}
	c, err := readContent(d)
	if err != nil {
		return err
	}
	text, kind, err := s.decode(c, attribute(e, "t"), attribute(e, "s"))
	if err != nil || text == "" {
		return err
	}
	if c.hasFormula && kind == numberCell && text == "0" {
		s.zeroFormulas = append(s.zeroFormulas, len(s.grid.cells))
	} else if c.hasFormula && kind == numberCell {
		s.computed = true
	}
	if s.isHidden {
		s.hidden, s.isHidden = append(s.hidden, s.line), false
	}
	if err := s.grid.add(s.column, text, kind); err != nil {
		return placed{s.grid.place(s.line), err}
	}
	return nil
}

func (s *sheetReader) decode(c content, cellType, style string) (string, cellKind, error) {
	switch {
	case c.hasFormula && c.text == "" && (cellType != "str" || !c.hasText):
		return "0", uncomputedCell, nil // a number, so that its column is seen to hold numbers
	case c.text == "", cellType == "str", cellType == "inlineStr":
		return c.text, textCell, nil
	case cellType == "s":
		texts, err := s.texts()
		if err != nil {
			return "", 0, placed{s.grid.place(s.line), err}
		}
		i, err := strconv.Atoi(c.text)
		if err != nil || i < 0 || i >= len(texts) {
			return "", 0, fmt.Errorf("cell %s refers to a text that is not there", cellName(s.column, s.line))
		}
		return texts[i], textCell, nil
	case cellType == "b" && c.text == "0":
		return "FALSE", booleanCell, nil
	case cellType == "b":
		return "TRUE", booleanCell, nil
	case cellType == "e":
		return c.text, errorCell, nil
	case cellType == "d":
		return c.text, dateCell, nil
	}
	if i, _ := strconv.Atoi(cmp.Or(style, "0")); i >= 0 && i < len(s.isDate) && s.isDate[i] {
		if days, err := strconv.ParseFloat(c.text, 64); err == nil {
			return s.date(days), dateCell, nil
		}
	}
	return c.text, numberCell, nil
}

// date spells a day number as ISO 8601 does, to the millisecond.
func (s *sheetReader) date(days float64) string {
	const unixEpoch, shift1904, mostDays = 25569, 1462, 3e6
	if s.from1904 {
		days += shift1904
	}
	t := time.UnixMilli(int64(math.Round((max(-mostDays, min(days, mostDays)) - unixEpoch) * 1000 * secondsADay))).UTC()
	if days == math.Trunc(days) {
		return t.Format(time.DateOnly)
	}
	return t.Format("2006-01-02 15:04:05.999")
}
