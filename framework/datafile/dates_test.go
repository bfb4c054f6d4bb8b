package datafile

import (
	"errors"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestANumberTurnedIntoADateIsRefused(t *testing.T) {
	for format, isDate := range map[string]bool{
		"dd. mmm": true, "mmm-yy": true, "yyyy-mm-dd": true, "m/d/yy": true, "dd.mm.yyyy": true,
		"General": false, "#,##0.00": false, `#,##0 "EUR"`: false, `0 "marks"`: false, "0.00E+00": false,
	} {
		book := excelize.NewFile()
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
		if err := errors.Join(err,
			book.SetSheetCol("Sheet1", "B2", &[]int{3, 40000}), book.SetSheetCol("Sheet1", "B6", &[]int{7, 45047}),
			book.SetCellStyle("Sheet1", "B7", "B7", style)); err != nil {
			t.Fatal(err)
		}
		content, err := book.WriteToBuffer()
		if err != nil {
			t.Fatal(err)
		}
		data, err := readText(content.String(), Options{})
		if isDate && (err == nil || !strings.Contains(err.Error(), "row 7: column 2 has the date")) || !isDate && listing(data) != "3 7 40000 45047" {
			t.Errorf("%s: got %s and the error %v", format, listing(data), err)
		}
	}
}
