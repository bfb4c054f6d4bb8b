package datafile

import (
	"archive/zip"
	"bytes"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

type page struct {
	name string
	rows [][]string
}

// workbookOf stores the cells that strconv can read as numbers, shown rounded.
// An apostrophe makes text of one.
func workbookOf(tb testing.TB, pages ...page) string {
	tb.Helper()
	must := func(err error) {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
	}
	book := excelize.NewFile()
	rounded, err := book.NewStyle(&excelize.Style{NumFmt: 3})
	must(err)
	must(book.SetSheetName("Sheet1", pages[0].name))
	for _, p := range pages {
		_, err := book.NewSheet(p.name)
		must(err)
		for y, cells := range p.rows {
			for x, cell := range cells {
				at, err := excelize.CoordinatesToCellName(x+1, y+1)
				must(err)
				if value, err := strconv.ParseFloat(cell, 64); err == nil {
					must(book.SetCellFloat(p.name, at, value, -1, 64))
					must(book.SetCellStyle(p.name, at, at, rounded))
				} else if cell != "" {
					must(book.SetCellStr(p.name, at, strings.TrimPrefix(cell, "'")))
				}
			}
		}
	}
	out, err := book.WriteToBuffer()
	must(err)
	return out.String()
}

func TestWorkbooks(t *testing.T) {
	notes := page{"Read me", [][]string{{"Sizes of fires"}, {"Version", "2"}}}
	fires := page{"Fires", [][]string{{"Fires by place"}, {}, {"", "Place", "Area"}, {"", "a", "1.234"}, {"", "b"}, {"", "c", "7"}, {"", "d", "2,500.5"}}}
	links := page{"Links", [][]string{{"value", "count"}, {"1", "5"}, {"3", "2"}}}
	sheet := func(name string) Options { return Options{Dialect: Dialect{Sheet: name}} }

	for _, c := range []readable{
		{name: "after notes", content: workbookOf(t, notes, fires), want: "1.234 7 2500.5", note: `column 3 ("Area"); sheet "Fires"`},
		{name: "stored fraction", content: workbookOf(t, page{"A", [][]string{{"1.234"}, {"5"}}}), want: "1.234 5"},
		{name: "thousands in text", content: workbookOf(t, page{"A", [][]string{{"'1.234"}, {"5,5"}}}), want: "5.5 1234"},
		{name: "by name", content: workbookOf(t, fires, links), opts: sheet("links"), want: "1×5 3×2"},
		{name: "by number", content: gzipped(t, workbookOf(t, fires, links)), opts: sheet("2"), want: "1×5 3×2"},
	} {
		data, err := readText(c.content, c.opts)
		if err != nil || listing(data) != c.want || !strings.Contains(data.Notes[0], c.note) {
			t.Errorf("%s: got %s, notes %q, error %v", c.name, listing(data), data.Notes, err)
		}
	}

	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	if _, err := w.Create("sizes.csv"); err != nil || w.Close() != nil {
		t.Fatal("no archive")
	}
	for _, c := range []refusal{
		{name: "two tables", content: workbookOf(t, fires, links), want: "--sheet Fires"},
		{name: "misspelt", content: workbookOf(t, fires, links), opts: sheet("Link"), want: `did you mean "Links"?`},
		{name: "stray", content: workbookOf(t, page{"A", [][]string{{"1"}, {}, {"x"}, {"2"}}}), want: `f, sheet "A", row 3: "x"`},
		{name: "doubtful text", content: workbookOf(t, page{"A", [][]string{{"'1.234"}, {"5"}}}), want: "--decimal point"},
		{name: "numbers among text", content: workbookOf(t, page{"A", [][]string{{"1.234"}, {"5,5"}}}), want: "row 1: 1.234 is stored as a number"},
		{name: "cut", content: workbookOf(t, links)[:900], want: "damaged"},
		{name: "archive", content: archive.String(), want: "not an xlsx workbook"},
	} {
		if _, err := readText(c.content, c.opts); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: %v", c.name, err)
		}
	}
}

func TestWideSheetIsRefused(t *testing.T) {
	limit := standardLimits()
	limit.rows = 50
	wide := workbookOf(t, page{"A", [][]string{append(make([]string, 50), "1")}})
	if _, err := read(strings.NewReader(wide), Options{}, limit); err == nil || !strings.Contains(err.Error(), "more cells than the limit") {
		t.Error(err)
	}
}
