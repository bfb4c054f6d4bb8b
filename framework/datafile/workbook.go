package datafile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/tailbench/tailbench/internal/spell"
)

func readWorkbook(c content, opts Options, limit limits) (data Data, err error) {
	defer func() {
		// excelize indexes by numbers that it finds in the file.
		if cause := recover(); cause != nil {
			err = damagedWorkbook(fmt.Errorf("%v", cause))
		}
	}()
	packed, err := io.ReadAll(io.LimitReader(c, limit.workbook+1))
	if err != nil {
		return Data{}, err
	}
	if err := checkArchive(packed, limit.workbook); err != nil {
		return Data{}, err
	}
	book, err := excelize.OpenReader(bytes.NewReader(packed), excelize.Options{RawCellValue: true, UnzipSizeLimit: limit.workbook})
	if err != nil {
		return Data{}, damagedWorkbook(err)
	}
	defer book.Close() //nolint:errcheck // only read
	name, err := chooseSheet(book, opts)
	if err != nil {
		return Data{}, err
	}
	s, err := openSheet(book, name, limit.rows)
	if err != nil {
		return Data{}, err
	}
	defer s.rows.Close() //nolint:errcheck // only read
	days, err := openDates(book, name)
	if err != nil {
		return Data{}, err
	}
	defer days.rows.Close() //nolint:errcheck // only read
	s.dates = days
	s.form = slices.Concat(c.form, []string{"sheet " + quote([]byte(name))})
	return readTable(s, opts, limit)
}

func checkArchive(packed []byte, limit int64) error {
	tooLarge := fmt.Errorf("the workbook holds more than the limit of %s; save the sheet as CSV", size(limit))
	if int64(len(packed)) > limit {
		return tooLarge
	}
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return damagedWorkbook(err)
	}
	left := uint64(limit)
	for _, part := range archive.File {
		if part.UncompressedSize64 > left {
			return tooLarge
		}
		left -= part.UncompressedSize64
	}
	if !slices.ContainsFunc(archive.File, func(part *zip.File) bool { return strings.HasSuffix(part.Name, "workbook.xml") }) {
		return errors.New("this is a zip archive but not an xlsx workbook; unpack it, or save the data as xlsx or CSV")
	}
	return nil
}

func damagedWorkbook(err error) error {
	return fmt.Errorf("the workbook is damaged (%w); save it again as xlsx or CSV", err)
}

// chooseSheet returns the sheet that the options name, or else the only visible
// one with a column of numbers.
func chooseSheet(book *excelize.File, opts Options) (string, error) {
	names := book.GetSheetList()
	if opts.Sheet != "" {
		if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, opts.Sheet) }); i >= 0 {
			return names[i], nil
		}
		if i, err := strconv.Atoi(opts.Sheet); err == nil && i >= 1 && i <= len(names) {
			return names[i-1], nil
		}
		return "", fmt.Errorf("there is no sheet %q%s", opts.Sheet, spell.Hint(opts.Sheet, names))
	}
	if len(names) == 1 {
		return names[0], nil
	}
	var filled, quoted []string
	for _, name := range names {
		if visible, _ := book.GetSheetVisible(name); visible && hasNumbers(book, name) {
			filled, quoted = append(filled, name), append(quoted, quote([]byte(name)))
		}
	}
	switch len(filled) {
	case 0:
		return "", fmt.Errorf("no visible sheet has a column of numbers; name one with %s", opts.spell("sheet", "NAME"))
	case 1:
		return filled[0], nil
	}
	return "", fmt.Errorf("the sheets %s hold numbers; choose one, as in %s", list(quoted), opts.spell("sheet", filled[0]))
}

func hasNumbers(book *excelize.File, name string) bool {
	s, err := openSheet(book, name, headCells)
	if err != nil {
		return false // a chart on a sheet of its own
	}
	defer s.rows.Close() //nolint:errcheck // only read
	head, _ := readHead(s)
	return countFunc(head.rows, func(r row) bool { return slices.ContainsFunc(r.cells, isNumber) }) >= 2
}

// sheet is the rows of a worksheet, with numbers as stored and not as shown.
type sheet struct {
	origin
	rows      *excelize.Rows
	number    int
	cellsLeft int
}

func openSheet(book *excelize.File, name string, mostCells int) (*sheet, error) {
	rows, err := book.Rows(name)
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	place := func(number int) string { return fmt.Sprintf("sheet %s, row %d", quote([]byte(name)), number) }
	holdsText := func(number, column int) bool {
		cell, _ := excelize.CoordinatesToCellName(column+1, number)
		kind, _ := book.GetCellType(name, cell)
		return kind == excelize.CellTypeSharedString || kind == excelize.CellTypeInlineString || kind == excelize.CellTypeFormula
	}
	return &sheet{rows: rows, cellsLeft: mostCells, origin: origin{isSheet: true, place: place, holdsText: holdsText}}, nil
}

func (s *sheet) next() (row, error) {
	if !s.rows.Next() {
		if err := s.rows.Error(); err != nil {
			return row{}, damagedWorkbook(err)
		}
		return row{}, io.EOF
	}
	if s.number++; s.number > excelize.TotalRows {
		return row{}, damagedWorkbook(excelize.ErrMaxRows)
	}
	cells, err := s.rows.Columns(excelize.Options{RawCellValue: true})
	if err != nil {
		return row{}, damagedWorkbook(err)
	}
	// A cell in the last column costs a few bytes to store, and 16,384 cells to read.
	if s.cellsLeft -= len(cells); s.cellsLeft < 0 {
		return row{}, errors.New("the sheet spans more cells than the limit; save the columns that you need as CSV")
	}
	r := row{line: s.number}
	for _, cell := range cells {
		r.cells = append(r.cells, trim([]byte(cell)))
	}
	if r.filled() == 1 && bytes.HasPrefix(r.cell(0), []byte("#")) && !isSheetError(r.cells[0]) {
		r.comment, r.cells = r.cells[0], nil
	}
	return r, nil
}
