package datafile

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/tailbench/tailbench/internal/testenv"
)

// listing writes data as "1×60 2.5", with a + for each censored observation, or a path in its order.
func listing(data Data) string {
	var parts []string
	for _, x := range data.Path {
		parts = append(parts, shortNumber(x))
	}
	for i, x := range data.Sample.Values {
		part := shortNumber(x)
		if data.As == Bins {
			part = fmt.Sprintf("[%.4g,%.4g)", x, data.Sample.Incomplete.Upper[i])
		}
		part += strings.Repeat("+", int(data.Sample.CensoredAt(i)))
		if count := data.Sample.Counts[i]; count > 1 {
			part += fmt.Sprintf("×%d", count)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, " ")
}

func readText(content string, opts Options) (Data, error) {
	opts.Flags = true
	return Read(strings.NewReader(content), "f", opts)
}

func gzipped(tb testing.TB, content string) string {
	tb.Helper()
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	if _, err := w.Write([]byte(content)); err != nil {
		tb.Fatal(err)
	}
	if err := w.Close(); err != nil {
		tb.Fatal(err)
	}
	return out.String()
}

const (
	pairs        = "1 100\n2 40\n3 20\n4 9\n6 3\n9 2\n20 1\n50 1\n"
	pairsListing = "1×100 2×40 3×20 4×9 6×3 9×2 20 50"
)

func pairsWith(sep string) string { return strings.ReplaceAll(pairs, " ", sep) }

// survivalTable is the table of 1, 4, 9, … 2500, each seen once, with how many are that large or larger.
func survivalTable() string {
	var rows strings.Builder
	for i := 1; i <= 50; i++ {
		fmt.Fprintf(&rows, "%d;%d\n", i*i, 51-i)
	}
	return rows.String()
}

type readable struct {
	name, content string
	opts          Options
	want, note    string
}

func readables() []readable {
	comma, point := Options{Dialect: Dialect{Decimal: "comma"}}, Options{Dialect: Dialect{Decimal: "point"}}
	return []readable{
		{name: "plain", content: "3\n1\n3\n0", want: "0 1 3×2", note: "one value a line\nf: n = 4, from 0 to 3; 1 zero (in n, but in no tail); no rows skipped"},
		{name: "one value", content: "7", want: "7"},
		{name: "line ends", content: "1\r\n2\r3\n\r\n4\r", want: "1 2 3 4", note: "1 row skipped (1 blank)"},
		{name: "byte-order mark", content: "\ufeff1\n2\n", want: "1 2"},
		{name: "padding", content: " 1\t\n\t2 \n3\u00a0\n4\n5\n", want: "1 2 3 4 5"},
		{name: "exponents", content: "3.0000000e+00\n1E2\n+.5\n5.\n", want: "0.5 3 5 100"},
		{name: "comments", content: "# about\n1 # one\n\n#2\n3\n", want: "1 3", note: "3 rows skipped (1 blank, 2 comment)"},
		{name: "KONECT comments", content: "% sym unweighted\n% 3 2 2\n5\n6\n", want: "5 6"},
		{name: "missing", content: "NA\n1\nnan\n#N/A\n2\n\"\"\n", want: "1 2", note: "3 empty or NA"},
		{name: "title and header", content: "Deaths in 2020, by attack\n\nsize\n1\n2\n", want: "1 2", note: `column 1 ("size")`},
		{name: "header with a space", content: "word count\n14 086\n5\n2\n", want: "2 5 14086"},
		{name: "title like a header", content: "Link counts\nvalue count\n1 5\n2 3\n", want: "1×5 2×3", note: "1 title"},
		{name: "title with a number", content: "Table 1\nvalue count\n1 5\n2 3\n", want: "1×5 2×3"},
		{name: "title with separators", content: "Links,,\n,,\nname,kind,degree\na,b,4\nc,d,5\n", want: "4 5"},
		{name: "units", content: "name,mass\n,(kg)\na,4\nb,5\n", want: "4 5", note: `"mass"`},
		{name: "header asked for", content: "2020\n1\n2\n", opts: Options{Dialect: Dialect{Header: "yes"}}, want: "1 2"},
		{name: "year as a name", content: "country,2019,2020\na,1,2\nb,3,4\n", opts: Options{Column: "2020", Dialect: Dialect{Header: "yes"}}, want: "2 4"},

		{name: "decimal commas among whole numbers", content: "1,5\n2\n3,25\n", want: "1.5 2 3.25", note: "decimal commas"},
		{name: "decimal commas under a name", content: "size\n1,5\n1,5\n3,25\n", want: "1.5×2 3.25"},
		{name: "decimal commas with zeros", content: "4,50\n1,05\n3,25\n", want: "1.05 3.25 4.5"},
		{name: "whole numbers with decimal commas", content: "4,0\n1,0\n1,0\n", want: "1×2 4"},
		{name: "decimal commas asked for", content: "1,5\n2,25\n", opts: comma, want: "1.5 2.25"},
		{name: "decimal commas and semicolons", content: "name;size\na;1,5\nb;1.234,5\n", want: "1.5 1234.5"},
		{name: "decimal commas and spaces", content: "value count\n1,5 3\n2,5 4\n", want: "1.5×3 2.5×4"},
		{name: "quoted decimal commas", content: "name,size\na,\"1,5\"\nb,\"2,125\"\n", want: "1.5 2.125"},
		{name: "thousands", content: "14,086\n973\n1\n", want: "1 973 14086", note: `thousands as in "14,086"`},
		{name: "quoted thousands", content: "\"14,086\"\n\"1,234,567.5\"\n", want: "14086 1234567.5"},
		{name: "thousands proved late", content: "570.000\n12\n7.500.000\n", want: "12 570000 7500000"},
		{name: "thousands asked for", content: "14.086\n973\n", opts: comma, want: "973 14086"},
		{name: "only thousands", content: "14,186\n2,973\n", opts: point, want: "2973 14186"},
		{name: "other groupings", content: "1\u00a0234\n1'235\n12,34,567\n7\n", want: "7 1234 1235 1234567"},
		{name: "three decimals", content: "1.234\n5.678\n", want: "1.234 5.678"},
		{name: "thousands in counts", content: "value\tcount\n1\t9,937\n2628\t1\n", want: "1×9937 2628"},

		{name: "named counts", content: "Degree;Frequency\n2;5\n1;7\n9;0\n", want: "1×7 2×5"},
		{name: "named counts, turned", content: "count,value\n5,2\n7,1\n1,2\n", want: "1×7 2×6"},
		{name: "named counts among others", content: "size,n,share\n1,3,0.75\n2,1,0.25\n", want: "1×3 2"},
		{name: "named counts by their value column", content: "value,count\n1,3\n2,1\n", opts: Options{Column: "VALUE"}, want: "1×3 2"},
		{name: "the counts as values", content: "value,count\n1,3\n2,1\n", opts: Options{Column: "count"}, want: "1 3"},
		{name: "names in a comment", content: "# value count\n1 5\n2 3\n", want: "1×5 2×3"},
		{name: "R's table", content: "\"\",\"Var1\",\"Freq\"\n\"1\",\"1\",5\n\"2\",\"4\",3\n", want: "1×5 4×3"},
		{name: "shape with spaces", content: pairs, want: pairsListing, note: "judged by their shape"},
		{name: "shape with commas", content: pairsWith(","), want: pairsListing},
		{name: "shape with mixed blanks", content: strings.Replace(pairs, " ", "\t", 5), want: pairsListing},
		{name: "shape under a title", content: "Links of the web\n" + pairsWith(","), want: pairsListing},
		{name: "shape under unknown names", content: "links|pages\n" + pairsWith("|"), want: pairsListing},
		{name: "short degree table", content: "1 400\n2 900\n3 510\n4 230\n5 101\n6 48\n7 25\n8 17\n9 9\n10 4\n11 2\n12 1\n", want: "1×400 2×900 3×510 4×230 5×101 6×48 7×25 8×17 9×9 10×4 11×2 12"},
		{name: "values written with decimals", content: "1.0 500\n2.0 70\n3.0 9\n4.0 1\n", want: "1×500 2×70 3×9 4"},
		{name: "uniq -c", content: "    100 1\n     40 2\n     20 3\n      9 4\n      3 6\n      2 9\n      1 20\n      1 50\n", want: pairsListing},
		{name: "counts asked for", content: "1,5\n2,3\n", opts: Options{As: Counts}, want: "1×5 2×3"},
		{name: "count column", content: "a,b,c\n1,2,3\n4,5,6\n", opts: Options{Column: "c", CountColumn: "2"}, want: "3×2 6×5"},
		{name: "counts without a value", content: "value,count\n1,4\nNA,30\n", want: "1×4", note: "count 30 observations"},
		{name: "huge counts", content: "value,count\n1,4e15\n", want: "1×4000000000000000"},

		{name: "id and degree", content: "id,degree\n" + pairsWith(","), want: "1×2 2 3 9 20 40 100", note: `column 2 ("degree")`},
		{name: "id and count", content: "nodeId,count\n1,5\n2,3\n", want: "3 5"},
		{name: "rank and frequency", content: "rank\tfrequency\n1\t50\n2\t30\n", want: "30 50"},
		{name: "R's write.csv", content: "\"\",\"x\"\n\"1\",5\n\"7\",3\n\"8\",NA\n", want: "3 5", note: "1 empty or NA"},
		{name: "R's write.table", content: "\"x\"\n\"1\" 5\n\"2\" 3\n", opts: Options{Column: "x"}, want: "3 5"},
		{name: "R's write.table with words", content: "\"w\" \"n\"\n\"1\" \"a \\\"b\\\"\" 5\n\"2\" \"c\" 3\n", want: "3 5"},
		{name: "pandas", content: ",degree\n0,5\n1,3\n2,\n", want: "3 5"},
		{name: "pandas without names", content: ",0\n0,5\n1,3\n", want: "3 5"},
		{name: "words beside", content: "the 9\n1851 2\nwhale 4\nnull 1\ntotal 3\n", want: "1 2 3 4 9"},
		{name: "dates beside", content: "2020-01-02,5\n2020-01-03,6\n", want: "5 6"},
		{name: "quotes", content: "name,size\n\"a, \"\"b\"\"\", 1\n\"two\nlines\",2\n5\" nail,3\n", want: "1 2 3", note: "1 row with line breaks"},
		{name: "a quote as a word", content: "\"\t5\nof\t3\n\"\t2\n", want: "2 3 5"},
		{name: "trailing separators", content: "size,\n1,\n2,\n,\n", want: "1 2"},
		{name: "Excel's separator line", content: "sep=;\na;size\nx;1\ny;2\n", want: "1 2"},
		{name: "total", content: "name,size\na,1\nb,2\nTotal,3\n", want: "1 2", note: "1 total"},
		{name: "total of counts", content: "value,count\n1,5\n2,3\nTotal,8\n", want: "1×5 2×3", note: "1 total"},
		{name: "one row", content: "0 0 0 5 5 2\n", want: "0×3 2 5×2", note: "one row"},
		{name: "list in brackets", content: "[3, 1.5, null, 3]\n", want: "1.5 3×2", note: "JSON"},
		{name: "counts beside their running total", content: "size,count,cumulative count\n1,3,3\n2,1,4\n", want: "1×3 2"},
		{name: "cumulative name overruled", content: "size,cum\n1,3\n2,1\n", opts: Options{As: Counts}, want: "1×3 2"},
		{name: "column that stays empty", content: "size,remark\n" + strings.Repeat("4,\n", headRows) + "5,late\n", want: "4×1000 5"},
		{name: "comma in a name", content: "size, in km\n1,5\n2,25\n3\n", want: "1.5 2.25 3"},
		{name: "bare total", content: "1\n2\n3\n4\n5\n15\n", want: "1 2 3 4 5 15", note: "is the sum of all the others"},
		{name: "column by number", content: "1 2 3\n4 5 6\n", opts: Options{Column: "2"}, want: "2 5"},

		{name: "year in the header", content: "Country Name,2020\na,5\nb,7\n", want: "5 7"},
		{name: "year asked for", content: "Source,Bank\n\nLand,2019,2020\na,1,2\nb,3,4\n", opts: Options{Column: "2020"}, want: "2 4"},
		{name: "count like a year", content: "state 2024\nof 1500\na 900\nb 800\nc 70\nd 60\ne 5\nf 4\ng 3\nh 2\n", want: "2 3 4 5 60 70 800 900 1500 2024", note: "was read as data"},
		{name: "pandas' 0", content: "0\n2.5\n9.5\n", want: "0 2.5 9.5", note: "give --header yes if it is the header"},
		{name: "pandas' 0 beside a name", content: "size,0\n" + pairsWith(","), want: pairsListing},
		{name: "pandas' value_counts", content: ",count\n" + pairsWith(","), want: pairsListing},
		{name: "value_counts after reset_index", content: ",index,loss\n0,1,50\n1,2,20\n2,3,8\n3,7,2\n4,90,1\n5,12,1\n", want: "1×50 2×20 3×8 7×2 12 90"},
		{name: "sorted series after reset_index", content: ",index,size\n0,3,50\n1,0,20\n2,5,8\n3,1,2\n4,4,1\n5,2,1\n", want: "1×2 2 8 20 50"},
		{name: "numpy's unique", content: "1 2 3 4 6 9 20 50\n100 40 20 9 3 2 1 1\n", want: pairsListing, note: "rows read as columns"},
		{name: "R's print", content: " [1] 3 1 4\n [4] 1 5 NA\n [7] 9\n", want: "1×2 3 4 5 9"},
		{name: "numpy's print", content: "[ 3.  1.  4.\n 15.  9.]\n", want: "1 3 4 9 15"},
		{name: "R's write", content: "1 4 2 1 70\n3 1 1 7 2\n15\n", opts: Options{As: Values}, want: "1×4 2×2 3 4 7 15 70", note: "every cell"},
		{name: "comment on a value", content: "40# largest\n2\n", want: "2 40"},
		{name: "hashtags", content: "tag,uses\n#go,50\n#c,3\n", want: "3 50"},
		{name: "Stata's missing values", content: "name,loss\na,1\nb,.a\nc,.z\nd,4\n", want: "1 4", note: "2 empty or NA"},
		{name: "histogram alone", content: lineEach("0 900 200 70 30 9 2 0 1 0 0 0 1 0"), want: "0×6 1×2 2 9 30 70 200 900", note: "look like a histogram, not like observations; if each row counts the next whole number, give --as counts --first 0"},
		{name: "histogram alone, as advised", content: "0\n9\n2\n\n1\n", opts: Options{As: Counts, Meaning: Meaning{First: new(0.0)}}, want: "1×9 2×2 4"},
		{name: "percentages", content: "k,pct\n1,62.5\n2,25\n9,12.5\n", opts: Options{Meaning: Meaning{Total: new(16.0)}}, want: "1×10 2×4 9×2"},
		{name: "rounded weights", content: "x,weight\n1,80\n2,120\n", opts: Options{As: Counts}, want: "1×80 2×120", note: "survey weights are not counts"},
		{name: "addresses", content: "at,loss\n1 Main Street,5\n2 Main Street,70\n", want: "5 70"},
		{name: "amounts by user", content: "user_id,amount\n1,5\n1,700\n2,9\n", want: "5 9 700"},
		{name: "distances between towns", content: "from,to,km\na,b,5\nb,c,70\na,c,9\n", want: "5 9 70", note: "for the degrees give --as edges"},

		{name: "path", content: "0\n−1.5\n2\n-1.5\n", opts: Options{As: Path}, want: "0 -1.5 2 -1.5", note: "n = 3 steps"},
		{name: "path with its clock", content: "x,t\n3,0.5\n-1,1\n", opts: Options{As: Path}, want: "3 -1"},
		{name: "path with an index", content: "1 3\n2 -1\n3 1.234\n4 NA\n5 0.5\n", opts: Options{As: Path}, want: "3 -1 1.234 0.5", note: "one step apart"},
	}
}

func TestReads(t *testing.T) { checkReads(t, readables()) }

func checkReads(t *testing.T, cases []readable) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			data, err := readText(c.content, c.opts)
			if err != nil {
				t.Fatal(err)
			}
			notes := strings.Join(append(data.Notes, data.Warnings...), "\n")
			if got := listing(data); got != c.want || !strings.Contains(notes, c.note) {
				t.Errorf("got %s, want %s and the note %q, in\n%s", got, c.want, c.note, notes)
			}
		})
	}
}

func TestEncodingsAndPacking(t *testing.T) {
	const content = "Ort;Größe;Jahr\r\nKöln;1,5;2\r\nZürich;20;2\r\n"
	encoded := func(e encoding.Encoding) string {
		out, err := e.NewEncoder().String(content)
		if err != nil {
			t.Fatal(err)
		}
		return out
	}
	utf16 := encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))
	for name, file := range map[string]string{
		"UTF-16":               utf16,
		"UTF-16, big end":      encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16, no mark":      encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16, big, no mark": encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32":               encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"Windows-1252":         encoded(charmap.Windows1252),
		"gzip":                 gzipped(t, content),
		"gzip, UTF-16":         gzipped(t, utf16),
	} {
		data, err := Read(iotest.OneByteReader(strings.NewReader(file)), "f", Options{Column: "GRÖßE"})
		if form, _, _ := strings.Cut(name, ","); err != nil || listing(data) != "1.5 20" || !strings.Contains(data.Notes[0], form) {
			t.Errorf("%s: got %s, notes %q, error %v", name, listing(data), data.Notes, err)
		}
	}
}

func TestLimits(t *testing.T) {
	limit := standardLimits()
	limit.line, limit.kept, limit.unpacked, limit.workbook, limit.rows = 100, 4000, 10_000, 2000, 50
	limit.json, limit.bins, limit.groups = 5000, 3, 3
	var distinct strings.Builder
	for i := range 2 * leastBatch {
		fmt.Fprintln(&distinct, smallValues+i)
	}
	for _, c := range []refusal{
		{name: "line", content: "1\n" + strings.Repeat("1", 101), want: "longer than the limit of 100 bytes"},
		{name: "gzip", content: gzipped(t, strings.Repeat("1\n", 5001)), want: "more than the limit of 10000 bytes"},
		{name: "workbook", content: workbookOf(t, testSheet{"a", [][]string{{"1"}}}), want: "the limit of 2000 bytes"},
		{name: "path", content: strings.Repeat("1\n", 51), opts: Options{As: Path}, want: "more than 50 states"},
		{name: "counts", content: strings.ReplaceAll(distinct.String(), "\n", " 2\n"), opts: Options{As: Counts}, want: "more than 50 distinct values"},
		{name: "few values past the limit", content: distinct.String()[:6*60], want: "more than 50 distinct values"},
		{name: "items", content: distinct.String(), opts: Options{As: Items}, want: "more than 50 distinct labels"},
		{name: "edges", content: strings.ReplaceAll(distinct.String(), "\n", " 2\n"), opts: Options{As: Edges}, want: "more than 50 nodes"},
		{name: "times", content: strings.Repeat("1\n", 51), opts: Options{As: Times}, want: "more than 50 times"},
		{name: "bins", content: "1-2 9\n3-4 5\n5-6 3\n7-8 1\n", want: "more than 3 bins"},
		{name: "groups", content: "a 1\nb 1\nc 1\nd 1\n", opts: Options{Meaning: Meaning{By: "1"}}, want: "more than 3 groups"},
		{name: "JSON", content: "[" + strings.Repeat("1,", 2500) + "1]", want: "longer than the limit of 5000 bytes"},
		{name: "JSON cells", content: "[" + strings.Repeat("1,", 50) + "1]", want: "more cells than the limit"},
		{name: "values", content: distinct.String(), want: "more than 50 distinct values"},
	} {
		if _, err := read(strings.NewReader(c.content), c.opts, limit); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: %v", c.name, err)
		}
	}
	if _, err := read(strings.NewReader(gzipped(t, strings.Repeat("1", 100)+"\n"+strings.Repeat("1\n", 4949))), Options{}, limit); err != nil {
		t.Errorf("within the limits: %v", err)
	}
	// Rows of counts take no memory but that of their distinct values.
	if data, err := read(strings.NewReader(strings.Repeat("3,2\n90000,2\n", 5000)), Options{As: Counts}, limit); err != nil || listing(data) != "3×10000 90000×10000" {
		t.Errorf("repeated rows of counts: %s, %v", listing(data), err)
	}
}

func TestLimitsComeBeforeTheRestIsRead(t *testing.T) {
	limit := standardLimits()
	limit.line, limit.kept, limit.workbook, limit.rows = 1000, 4000, 2000, leastBatch
	var lines []byte
	for i := range 8 * limit.rows {
		lines = append(strconv.AppendInt(lines, int64(1e6+i), 10), '\n')
	}
	stream := bytes.NewBuffer(lines) // unlike a file, it cannot be read twice
	if _, err := read(stream, Options{}, limit); err == nil || !strings.Contains(err.Error(), "which is the limit") || stream.Len() < len(lines)/2 {
		t.Errorf("%d of %d bytes are left unread, with the error %v", stream.Len(), len(lines), err)
	}
	// The sheet is no XML, which would be the error if it were unpacked first.
	if _, err := read(strings.NewReader(rawWorkbook(t, "", strings.Repeat("<", 2000))), Options{}, limit); err == nil ||
		!strings.Contains(err.Error(), "the workbook holds more than the limit") {
		t.Errorf("a workbook past its limit: %v", err)
	}
}

func TestOpenNamesTheFile(t *testing.T) {
	folder := t.TempDir()
	for _, name := range []string{folder, folder + "/absent.csv"} {
		if _, err := Open(name, Options{}); err == nil || strings.Count(err.Error(), name) != 1 {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// The expected figures were taken from the files with awk.
func TestPublishedData(t *testing.T) {
	type facts struct {
		as         Layout
		n, above20 int64
	}
	for name, want := range map[string]facts{
		"moby-words.txt":    {Values, 18855, 973},
		"terrorism.txt":     {Values, 9101, 255},
		"blackouts.txt":     {Values, 211, 211},
		"weblinks.hist":     {Counts, 276588688, 13635776},
		"caida-degrees.dat": {Counts, 26475, 472},
	} {
		data, err := Open(testenv.Shared(t, "data/"+name), Options{})
		if got := (facts{data.As, data.Sample.N(), data.Sample.CountAbove(20)}); err != nil || got != want {
			t.Errorf("%s: got %+v, want %+v; error %v", name, got, want, err)
		}
	}
}

func TestDegreeTablesOfRealNetworks(t *testing.T) {
	names, err := filepath.Glob(filepath.Join(testenv.Shared(t, "data/networks"), "*.dat"))
	if err != nil || len(names) == 0 {
		t.Fatalf("%d files, error %v", len(names), err)
	}
	for _, name := range names {
		content, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		var nodes int64
		for line := range strings.Lines(string(content)) {
			count, _ := strconv.ParseInt(strings.Fields(line)[1], 10, 64)
			nodes += count
		}
		// Without its decimals, nothing but its shape tells a table from a list of nodes.
		if data, err := readText(strings.ReplaceAll(string(content), ".0", ""), Options{}); err != nil || data.Sample.N() != nodes {
			t.Errorf("%s: n = %d, want %d; error %v", filepath.Base(name), data.Sample.N(), nodes, err)
		}
	}
}
