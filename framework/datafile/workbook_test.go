package datafile

import (
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

type testSheet struct {
	name string
	rows [][]string
}

// workbookOf stores the cells that strconv can read as numbers, shown rounded.
// An apostrophe makes text of one.
func workbookOf(tb testing.TB, pages ...testSheet) string {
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
	notes := testSheet{"Read me", [][]string{{"Sizes of fires"}, {"Version", "2"}}}
	fires := testSheet{"Fires", [][]string{{"Fires by place"}, {}, {"", "Place", "Area"}, {"", "a", "1.234"}, {"", "b"}, {"", "c", "7"}, {"", "d", "2,500.5"}}}
	links := testSheet{"Links", [][]string{{"value", "count"}, {"1", "5"}, {"3", "2"}}}
	sheet := func(name string) Options { return Options{Dialect: Dialect{Sheet: name}} }

	checkReads(t, []readable{
		{name: "after notes", content: workbookOf(t, notes, fires), want: "1.234 7 2500.5", note: `column 3 ("Area"); sheet "Fires"`},
		{name: "stored fraction", content: workbookOf(t, testSheet{"A", [][]string{{"1.234"}, {"5"}}}), want: "1.234 5"},
		{name: "thousands in text", content: workbookOf(t, testSheet{"A", [][]string{{"'1.234"}, {"5,5"}}}), want: "5.5 1234"},
		{name: "by name", content: workbookOf(t, fires, links), opts: sheet("links"), want: "1×5 3×2"},
		{name: "by number", content: gzipped(t, workbookOf(t, fires, links)), opts: sheet("2"), want: "1×5 3×2"},
	})

	checkRefusals(t, []refusal{
		{name: "two tables", content: workbookOf(t, fires, links), want: "--sheet Fires", offers: []string{"1.234 7 2500.5", "1×5 3×2"}},
		{name: "misspelt", content: workbookOf(t, fires, links), opts: sheet("Link"), want: `did you mean "Links"?`},
		{name: "stray", content: workbookOf(t, testSheet{"A", [][]string{{"1"}, {}, {"x"}, {"2"}}}), want: `f, sheet "A", row 3: "x"`},
		{name: "doubtful text", content: workbookOf(t, testSheet{"A", [][]string{{"'1.234"}, {"5"}}}), want: "--decimal point", offers: []string{"1.234 5", "5 1234"}},
		{name: "numbers among text", content: workbookOf(t, testSheet{"A", [][]string{{"1.234"}, {"5,5"}}}), want: "row 1: 1.234 is stored as a number"},
		{name: "cut", content: workbookOf(t, links)[:900], want: "damaged"},
	})
}

func TestWideSheetIsRefused(t *testing.T) {
	limit := standardLimits()
	limit.rows = 50
	wide := workbookOf(t, testSheet{"A", [][]string{append(make([]string, 50), "1")}})
	if _, err := read(strings.NewReader(wide), Options{}, limit); err == nil || !strings.Contains(err.Error(), "more cells than the limit") {
		t.Error(err)
	}
}

// rawWorkbook has one sheet with the given rows under the header "size", as
// programs other than spreadsheets write it. Style 1 is a date.
func rawWorkbook(tb testing.TB, properties, rows string) string {
	tb.Helper()
	return zipped(tb,
		"xl/workbook.xml", `<workbook xmlns:r="r"><sheets><sheet name="S" r:id="a"/></sheets>`+properties+`</workbook>`,
		"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/s.xml"/>
			<Relationship Id="b" Type="x/styles" Target="styles.xml"/></Relationships>`,
		"xl/styles.xml", `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
		"xl/s.xml", `<worksheet><sheetData><row><c t="inlineStr"><is><r><t>si</t></r><r><t>ze</t></r></is></c></row>`+rows+`</sheetData></worksheet>`)
}

func TestCellsThatAreNoNumbers(t *testing.T) {
	const onLoad = `<calcPr fullCalcOnLoad="1"/>`
	among := func(properties, row string) string {
		return rawWorkbook(t, properties, `<row><c><v>5</v></c></row>`+row+`<row><c><v>7</v></c></row>`)
	}
	days := `<row><c s="1"><v>45000</v></c></row><row><c s="1"><v>45000.5</v></c></row><row><c s="1"><v>45002</v></c></row>`
	checkReads(t, []readable{
		{name: "computed formula", content: among(onLoad, `<row><c><f>9*9</f><v>81</v></c></row>`), want: "5 7 81", note: `"size"`},
		{name: "formula that gives 0", content: among("", `<row><c><f>9*0</f><v>0</v></c></row>`), want: "0 5 7"},
		{name: "formula that gives no text", content: among("", `<row><c t="str"><f>""</f><v></v></c></row>`), want: "5 7"},
		{name: "not available", content: among("", `<row><c t="e"><v>#N/A</v></c></row>`), want: "5 7", note: "1 empty or NA"},
		{name: "hidden row", content: among("", `<row hidden="1"><c><v>999</v></c></row>`), want: "5 7 999", note: "1 hidden row read with the others, from row 3"},
		{name: "dates as times", content: rawWorkbook(t, "", days), opts: Options{As: Times}, want: "43200 129600"},
	})
	checkRefusals(t, []refusal{
		{name: "formula without a value", content: among("", `<row><c><f>9*9</f><v/></c></row>`), want: "cell A3 has a formula that was never computed"},
		{name: "formula with a stand-in", content: among(onLoad, `<row><c><f>9*9</f><v>0</v></c></row>`), want: "cell A3 has a formula that was never computed"},
		{name: "only formulas", content: rawWorkbook(t, "", strings.Repeat(`<row><c t="str"><f>9*9</f></c></row>`, 3)), want: "cell A2 has a formula"},
		{name: "error", content: among("", `<row><c t="e"><v>#CALC!</v></c></row>`), want: `cell A3 has the error "#CALC!"`},
		{name: "boolean", content: among("", `<row><c t="b"><v>1</v></c></row>`), want: `cell A3 has "TRUE"`},
		{name: "date from 1904", content: among(`<workbookPr date1904="1"/>`, `<row><c s="1"><v>31</v></c></row>`), want: `cell A3 has the date "1904-02-01"`},
		{name: "only dates", content: rawWorkbook(t, "", days), want: "--as times", offers: []string{"43200 129600"}},
		{name: "bad XML", content: among("", `<row><c t="str"><v>R&D</v></c></row>`), want: "damaged"},
		{name: "open element", content: among("", `<row><c><v>6</v></row>`), want: "damaged"},
		{name: "rows out of order", content: among("", `<row r="1"><c><v>6</v></c></row>`), want: "damaged"},
		{name: "lost text", content: among("", `<row><c t="s"><v>6</v></c></row>`), want: "damaged"},
	})
}
