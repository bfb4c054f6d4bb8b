package datafile

import (
	"errors"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestANumberTurnedIntoADateIsRefused(t *testing.T) {
	for format, isDate := range map[string]bool{
		"dd. mmm": true, "mmm-yy": true, "yyyy-mm-dd": true, "m/d/yy": true, "dd.mm.yyyy": true, `[$-407]dd\.\ mmm`: true, `yyyy"年"m"月"`: true, "mmmm": true,
		"General": false, "#,##0.00": false, `#,##0 "EUR"`: false, `0 "marks"`: false, "0.00E+00": false, "[Red]0": false, "[h]:mm": false, "mm:ss.0": false, `0\ \d`: false,
	} {
		book := excelize.NewFile()
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
		if err := errors.Join(err,
			book.SetSheetCol("Sheet1", "B2", &[]int{3, 40000}), book.SetSheetCol("Sheet1", "B6", &[]int{7, 27000}),
			book.SetCellStyle("Sheet1", "B7", "B7", style)); err != nil {
			t.Fatal(err)
		}
		content, err := book.WriteToBuffer()
		if err != nil {
			t.Fatal(err)
		}
		data, err := readText(content.String(), Options{})
		if isDate && (err == nil || !strings.Contains(err.Error(), "cell B7 has the date")) || !isDate && listing(data) != "3 7 27000 40000" {
			t.Errorf("%s: got %s and the error %v", format, listing(data), err)
		}
	}
}
