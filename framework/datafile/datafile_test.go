package datafile

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/tailbench/tailbench/internal/testenv"
)

// listing writes data as "1×60 2.5", or a path in its order.
func listing(data Data) string {
	var parts []string
	for _, x := range data.Path {
		parts = append(parts, shortNumber(x))
	}
	for i, x := range data.Sample.Values {
		part := shortNumber(x)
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

// atLeast is the table of 1, 4, 9, … 2500, each seen once, with how many are that large or larger.
func atLeast() string {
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
		{name: "list in brackets", content: "[3, 1.5, null, 3]\n", want: "1.5 3×2", note: "one row"},
		{name: "counts beside their running total", content: "size,count,cumulative count\n1,3,3\n2,1,4\n", want: "1×3 2"},
		{name: "cumulative name overruled", content: "size,cum\n1,3\n2,1\n", opts: Options{As: Counts}, want: "1×3 2"},
		{name: "column that stays empty", content: "size,remark\n" + strings.Repeat("4,\n", headRows) + "5,late\n", want: "4×1000 5"},
		{name: "comma in a name", content: "size, in km\n1,5\n2,25\n3\n", want: "1.5 2.25 3"},
		{name: "bare total", content: "1\n2\n3\n4\n5\n15\n", want: "1 2 3 4 5 15", note: "is the sum of all the others"},
		{name: "column by number", content: "1 2 3\n4 5 6\n", opts: Options{Column: "2"}, want: "2 5"},

		{name: "path", content: "0\n−1.5\n2\n-1.5\n", opts: Options{As: Path}, want: "0 -1.5 2 -1.5", note: "n = 3 steps"},
		{name: "path with its clock", content: "x,t\n3,0.5\n-1,1\n", opts: Options{As: Path}, want: "3 -1"},
		{name: "path with an index", content: "1 3\n2 -1\n3 1.234\n4 NA\n5 0.5\n", opts: Options{As: Path}, want: "3 -1 1.234 0.5", note: "one step apart"},
	}
}

func TestReads(t *testing.T) {
	for _, c := range readables() {
		t.Run(c.name, func(t *testing.T) {
			data, err := readText(c.content, c.opts)
			if err != nil {
				t.Fatal(err)
			}
			notes := strings.Join(data.Notes, "\n")
			if got := listing(data); got != c.want || !strings.Contains(notes, c.note) {
				t.Errorf("got %s, want %s and the note %q, in\n%s", got, c.want, c.note, notes)
			}
		})
	}
}

type refusal struct {
	name, content string
	opts          Options
	want          string
}

func refusals() []refusal {
	return []refusal{
		{name: "empty", want: "f: there are no numbers in it: it is empty"},
		{name: "header only", content: "size\n", want: "no numbers"},
		{name: "words only", content: "a\nb\n", want: `line 2: "b" is not a number`},
		{name: "stray word", content: "1\n2\nabc\n4\n", want: `f, line 3: "abc" is not a number`},
		{name: "stray word under the header", content: "size\nabc\n4\n5\n", want: `line 2: "abc"`},
		{name: "stray word in the first row", content: "name,degree\nbob,abc\nal,5\njo,6\n", want: `line 2: "abc" in column 2`},
		{name: "stray word far down", content: strings.Repeat("1\r\n", 5000) + "x\r\n", want: `line 5001: "x"`},
		{name: "stray word in a pair", content: "1 x\n" + pairs, opts: Options{As: Counts}, want: `line 1: "x"`},
		{name: "slip in the first line", content: "1O0\n2\n3\n", want: `line 1: "1O0" is not a number; mend it, or give --header yes`},
		{name: "infinity", content: "Inf\n2\n3\n", want: `line 1: "Inf"`},
		{name: "overflow", content: "1\n1e999\n", want: "line 2: \"1e999\" is beyond"},
		{name: "hexadecimal", content: "1\n0x10\n", want: "line 2"},
		{name: "sheet error", content: "1\n#DIV/0!\n2\n", want: `line 2: "#DIV/0!"`},
		{name: "negative", content: "1\n\n-2\n", want: `line 3: "-2" is negative`},
		{name: "money", content: "shop,staff,sales\na,1,$5\nb,1,$6\n", want: `line 2: "$5"`},
		{name: "fractional count", content: "value,frequency\n1,0.75\n2,0.25\n", want: "line 2: the count 0.75"},
		{name: "negative count", content: "value,count\n1,4\n2,-1\n", want: "line 3: the count -1"},
		{name: "counts of bins", content: "size,count\nsmall,4\nlarge,1\n", want: "--column count"},
		{name: "empty counts", content: "value,count\n1,\n2,\n", want: "the counts in column 2"},
		{name: "running total by name", content: "size,Cumulative count\n" + pairsWith(","), want: `column 2 ("Cumulative count") looks like a running total`},
		{name: "running total by shape", content: atLeast(), want: "column 2 looks like a running total"},
		{name: "running total called a count", content: "size;count\n" + atLeast(), want: "running total"},
		{name: "column that starts late", content: "age;loss\n" + strings.Repeat("40;\n", headRows) + "50;7\n", want: `line 1002: the columns 1 ("age") and 2 ("loss")`},
		{name: "column of mostly dashes", content: "age;loss\n" + strings.Repeat("40;-\n41;-\n50;7\n", 10), want: "--column loss"},
		{name: "only money", content: "name,loss\na,\"$4,000\"\nb,$5\n", want: `line 2: "$4,000" is not a number; write the numbers without units`},
		{name: "ids alone", content: "id\n1\n2\n3\n", want: "--column id"},
		{name: "no observations", content: "value,count\n1,0\n", want: "no observations"},

		{name: "ranks", content: "1 900\n2 400\n3 200\n4 90\n5 30\n6 20\n7 1\n8 1\n", want: "--column 2, or give --as counts"},
		{name: "two quantities", content: "height,weight\n170,60\n180,75\n170,66\n", want: "--column weight"},
		{name: "unknown name with counts", content: "shop,count\n1,5\n2,3\n3,9\n4,1\n", want: "--as counts"},
		{name: "edge list", content: "1,2\n1,3\n2,3\n", want: "--decimal comma"},
		{name: "three quantities", content: "1 2 3\n4 5 6\n", want: "columns 1, 2 and 3"},
		{name: "name with a space", content: "New York 8000\nBoston 600\nLA 4000\n", want: `line 1: "New York 8000" has 3 cells`},
		{name: "clock alone", content: "t,x\n0,\n1,\n2,\n", opts: Options{As: Path}, want: "--column t"},
		{name: "only labels", content: "id,name\n1,a\n2,b\n", want: "--column id"},
		{name: "pandas value_counts", content: ",count\n" + pairsWith(","), want: "--as counts"},
		{name: "short title over counts", content: "Degrees\n" + pairs, want: "--as counts"},
		{name: "value column of a histogram", content: pairs, opts: Options{Column: "1"}, want: "--as values"},
		{name: "year in the header", content: "country,2020\na,5\nb,7\n", want: "--header yes"},
		{name: "points or thousands", content: "973\n14.086\n1\n", want: `line 2: "14.086" may be a fraction or thousands`},
		{name: "commas or thousands", content: "a\t1,234\nb\t5,678\n", want: "--decimal comma for a fraction"},
		{name: "both marks", content: "a;1.5\nb;2,5\n", want: `line 2: "2,5" needs a decimal comma, but "1.5"`},
		{name: "the other mark", content: "1.5\n", opts: Options{Dialect: Dialect{Decimal: "comma"}}, want: "--decimal comma"},
		{name: "comma or space", content: "Route 1,5\nRoute 2,7\n", want: "--separator comma or --separator space"},
		{name: "bare thousands in CSV", content: "name,size\na,5\nb,1,234\nc,7\n", want: `line 3: "b,1,234" has 3 cells`},
		{name: "bare thousands in all rows", content: "name,size\na,5,100\nb,1,234\n", want: `line 2: "a,5,100" has 3 cells`},
		{name: "lost count", content: pairsWith(",") + "60,1\n70,1\n80,1\n90\n", want: `line 12: "90" has 1 cell`},
		{name: "open quote", content: "name,size\n\"a,1\nb,2\n\"c\",3\n", want: "line 2: a quote opens"},
		{name: "hashtag", content: "tag,uses\n#go,5\nrust,3\n", want: "line 2: \"#go,5\" may be a row or a comment"},
		{name: "wrong total", content: "name,size\na,1\nb,2\nTotal,4\n", want: "line 4: this last row looks like a total"},

		{name: "misspelt column", content: "degree,b\n1,2\n", opts: Options{Column: "degre"}, want: `did you mean "degree"?`},
		{name: "column 0", content: "1,2\n", opts: Options{Column: "0"}, want: "counted from 1"},
		{name: "two columns of one name", content: "a,A,a\n1,2,3\n", opts: Options{Column: "a"}, want: "same name"},
		{name: "counts of one column", content: "1\n2\n", opts: Options{As: Counts}, want: "need two columns"},
		{name: "sheet of a text", content: "1\n", opts: Options{Dialect: Dialect{Sheet: "1"}}, want: "not a workbook"},
		{name: "unknown mark", content: "1\n", opts: Options{Dialect: Dialect{Decimal: "coma"}}, want: `did you mean "comma"?`},
		{name: "binary", content: "\x7fELF\x02\x01\x00\x00\x00", want: "neither text nor"},
		{name: "xls", content: "\xd0\xcf\x11\xe0", want: "save it as xlsx"},
	}
}

func TestRefuses(t *testing.T) {
	for _, c := range refusals() {
		t.Run(c.name, func(t *testing.T) {
			data, err := readText(c.content, c.opts)
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %s and the error %v, want %q", listing(data), err, c.want)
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

func TestCutGzipIsNoShorterFile(t *testing.T) {
	whole := gzipped(t, strings.Repeat("12\n345\n", 2000))
	for length := 2; length < len(whole); length++ {
		if _, err := readText(whole[:length], Options{}); err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Fatalf("%d of %d bytes: %v", length, len(whole), err)
		}
	}
}

func TestLimits(t *testing.T) {
	limit := limits{line: 100, unpacked: 10_000, workbook: 2000, rows: 50}
	var distinct strings.Builder
	for i := range 2 * leastBatch {
		fmt.Fprintln(&distinct, smallValues+i)
	}
	for _, c := range []refusal{
		{name: "line", content: "1\n" + strings.Repeat("1", 101), want: "longer than the limit of 100 bytes"},
		{name: "gzip", content: gzipped(t, strings.Repeat("1\n", 5001)), want: "more than the limit of 10000 bytes"},
		{name: "workbook", content: workbookOf(t, page{"a", [][]string{{"1"}}}), want: "more than the limit of 2000 bytes"},
		{name: "path", content: strings.Repeat("1\n", 51), opts: Options{As: Path}, want: "more than 50 states"},
		{name: "counts", content: strings.Repeat("1 1\n", 51), opts: Options{As: Counts}, want: "more than 50 rows of counts"},
		{name: "values", content: distinct.String(), want: "more than 50 distinct values"},
	} {
		if _, err := read(strings.NewReader(c.content), c.opts, limit); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: %v", c.name, err)
		}
	}
	if _, err := read(strings.NewReader(gzipped(t, strings.Repeat("1", 100)+"\n"+strings.Repeat("1\n", 4949))), Options{}, limit); err != nil {
		t.Errorf("within the limits: %v", err)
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
