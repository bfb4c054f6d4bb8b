package datafile

import (
	"regexp"

	"github.com/xuri/excelize/v2"
)

// A spreadsheet turns a typed 1.5 or 3-4 into a date of the current year, and
// stores its day number, which would land far in the tail. These are the day
// numbers of 1990 and 2060.
const firstDay, lastDay = 32874, 58441

// dates tells the days of a sheet from its numbers by how they are shown. It
// reads the sheet a second time, but only as far as it is asked, and formats
// only those rows.
type dates struct {
	rows    *excelize.Rows
	line    int
	pattern *regexp.Regexp
}

func openDates(book *excelize.File, sheet string) (*dates, error) {
	rows, err := book.Rows(sheet)
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	const inDigits, withMonth = `^\d+[-/]\d+|^\d+\.\d+\.`, `\b(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)`
	return &dates{rows: rows, pattern: regexp.MustCompile(inDigits + "|" + withMonth)}, nil
}

// shown returns the cell as the sheet shows it, if that is a date. Lines must increase from call to call.
func (d *dates) shown(line, column int) (text string, isDate bool) {
	if line <= d.line {
		return "", false
	}
	for d.line < line && d.rows.Next() {
		d.line++
	}
	cells, err := d.rows.Columns(excelize.Options{RawCellValue: false})
	if err != nil || column >= len(cells) {
		return "", false
	}
	return cells[column], !isNumber([]byte(cells[column])) && d.pattern.MatchString(cells[column])
}
