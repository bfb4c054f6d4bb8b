package datafile

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

type flagged struct{ name, content, flags, want, note string }

func checkFlagged(t *testing.T, cases []flagged) {
	t.Helper()
	var all []readable
	for _, c := range cases {
		all = append(all, readable{c.name, c.content, withFlags(t, Options{}, c.flags), c.want, c.note})
	}
	checkReads(t, all)
}

func TestItems(t *testing.T) {
	checkFlagged(t, []flagged{
		{"words", lineEach("to be or not to be to"), "--as items", "1×2 2 3", "how often each line occurs"},
		{"words like numbers and missing values", lineEach("a null 1851 a none null NA"), "--as items", "1×3 2×2", "NA is counted as a label, 1 time"},
		{"header", lineEach("word a b a"), "--as items", "1 2", `"word"`},
		{"header asked for", lineEach("Vogel a b a"), "--as items --header yes", "1 2", ""},
		{"identifiers", lineEach("7 12 7 7"), "--as items", "1 3", ""},
		{"identifiers under a name", lineEach("Kunde 7 12 7 7"), "--as items", "1 3", `"Kunde"`},
		{"spaces", "New York\nNew Delhi\nNew York\n", "--as items", "1 2", ""},
		{"commas", "Smith, J\nSmith, K\nSmith, J\n", "--as items", "1 2", ""},
		{"one word in three encodings", "caf\u00e9\ncafe\u0301\ncaf\xe9\ntea\n", "--as items", "1 3", ""},
		{"hashtags", "# tags\n#go\n#c\n#go\n", "--as items", "1 2", "1 comment"},
		{"column", "when,who,what\nMo,ann,x\nTu,bob,x\nWe,ann,x\nTh,,x\n", "--as items --column who", "1 2", "1 empty"},
		{"column beside numbers", "species,mass\noak,1.5\nash,2\noak,2\n", "--as items", "1 2", ""},
		{"R's write.csv", "\"\",\"x\"\n\"1\",\"a\"\n\"2\",\"b\"\n\"3\",\"a\"\n", "--as items", "1 2", ""},
		{"JSON", `["a", "b", "a"]`, "--as items", "1 2", ""},
		{"counted already", "word,count\na,5\nb,5\n", "--as items", "1×2", "no label occurs twice"},
	})
}

func TestEdges(t *testing.T) {
	const star = "1 2\n1 3\n1 4\n2 3\n"
	checkFlagged(t, []flagged{
		{"SNAP", "# Directed graph\n# FromNodeId\tToNodeId\n" + strings.ReplaceAll(star, " ", "\t"), "", "1 2×2 3", "SNAP"},
		{"in", star, "--as edges --degree in", "0 1×2 2", "in-degrees"},
		{"out", star, "--degree out", "0×2 1 3", "out-degrees"},
		{"KONECT with weights and times", "% asym positive\n% 3 3 3\n1 2\t1 99\n1 3 \n1 4 2 98\n", "", "1×3 3", "KONECT"},
		{"bipartite", "% bip unweighted\n1 1\n1 2\n2 1\n", "", "1×2 2×2", "0 loops"},
		{"one side of it", "% bip unweighted\n1 1\n1 2\n2 1\n", "--degree out", "1 2", ""},
		{"Matrix Market", "%%MatrixMarket matrix coordinate real symmetric\n%a star\n4 4 3\n2 1 .5\n3 1 -1\n4 1 2e3\n", "", "1×3 3", "Matrix Market"},
		{"rectangular matrix", "%%MatrixMarket matrix coordinate pattern general\n2 3 2\n1 1\n1 3\n", "", "1×2 2", ""},
		{"loops and repeats", "a b\na b\nc c\n", "--as edges", "2×3", "3 edges, with 1 loop"},
		{"named ends", "source,target\nNew York,Oslo\nOslo,Rome\n", "", "1×2 2", ""},
		{"named ends among others", ",weight,src,dst\n0,9,1,2.0\n1,9,2,3.0\n", "--as edges", "1×2 2", ""},
		{"columns", "when,a,b\n9,x,y\n9,y,z\n", "--as edges --column a,b", "1×2 2", ""},
		{"commas without a header", "1,2\n1,3\n1,4\n", "--as edges", "1×3 3", ""},
		{"long identifiers", "9007199254740993 1\n9007199254740992 1\n", "--as edges", "1×2 2", ""},
		{"numbers and names", "ann 7\n7 bob\nbob ann\n7 8\n", "--as edges", "1 2×2 3", ""},
		{"JSON", `{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2}, {"source": 2, "target": 3}]}`, "--sheet links", "1×2 2", ""},
		{"degrees under a graph's header", "# Nodes: 176 Edges: 230\n" + pairs, "", pairsListing, ""},
	})
}

// randomEdges has hubs at the small numbers.
func randomEdges(lines int, format string) string {
	var file []byte
	r := rand.New(rand.NewPCG(3, 3))
	for range lines {
		from, to := r.IntN(lines/5), int(float64(lines/5)*r.Float64()*r.Float64()*r.Float64())
		file = fmt.Appendf(file, format, from, to)
	}
	return string(file)
}

func TestDegreesAgreeWithAMap(t *testing.T) {
	file, degree := randomEdges(20_000, "n%d n%d\n"), map[string]float64{}
	for node := range strings.FieldsSeq(file) {
		degree[node]++
	}
	var want []float64
	for _, d := range degree {
		want = append(want, d)
	}
	if data, err := readText(file, Options{As: Edges}); err != nil || !sameTable(data.Sample, framework.Tabulate(want)) {
		t.Errorf("notes %q, error %v", data.Notes, err)
	}
}

func BenchmarkEdges(b *testing.B) {
	for _, form := range [][2]string{{"numbers", "%d\t%d\n"}, {"names", "user%d,user%d\n"}} {
		for _, lines := range []int{1e5, 1e6, 1e7} {
			b.Run(fmt.Sprintf("%s/%d", form[0], lines), func(b *testing.B) {
				content := randomEdges(lines, form[1])
				b.ReportAllocs()
				for b.Loop() {
					if _, err := readText(content, Options{As: Edges}); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*lines), "ns/edge")
			})
		}
	}
}

func TestTimes(t *testing.T) {
	checkFlagged(t, []flagged{
		{"numbers", lineEach("0.1 0.2 0.3 1.3"), "--as times", "0.1×2 1", ""},
		{"unsorted", lineEach("t 5 -1 5 30"), "--as times", "0 6 25", "have been sorted"},
		{"days over a leap day", lineEach("date 2024-02-28 2024-03-01 2025-03-01"), "--as times", "2 365", "in days"},
		{"zones", "2024-01-01T00:00:00Z\n2024-01-01T02:00:00.25+01:00\n2023-12-31 20:30:00.25-0500\n", "--as times", "1800 3600.25", "in seconds"},
		{"beside sizes", "id,when,mag\n1,2024-01-01 09:00,3.5\n2,2024-01-01 09:01,4\n", "--as times", "60", ""},
		{"time of day in its own column", "Date,Time\n1/13/2024,11:59 AM\n1/13/2024,12:01 PM\n", "--as times", "120", ""},
		{"parted by spaces", "2024-01-01 09:00:00 5\n2024-01-01 09:00:07 6\n", "--as times", "7", ""},
		{"month first, shown late", lineEach("1/2/2024 1/3/2024 1/20/2024"), "--as times", "1 17", ""},
		{"day first, shown late", lineEach("1/2/2024 1/3/2024 20/3/2024"), "--as times", "19 29", ""},
		{"points", lineEach("1.2.1999 1.3.1999"), "--as times", "28", ""},
		{"two-digit years", lineEach("31/12/99 02/01/00"), "--as times", "2", ""},
		{"months by name", "Jan 30, 2024\nFebruary 2, 2024\n3 Feb 2024\n", "--as times", "1 3", ""},
		{"months by name beside words", "when,where\n30 Jan 2024,New York\n2 Feb 2024,Oslo\n", "--as times", "3", ""},
		{"server log", "31/Jan/2024:23:59:59 +0000\n01/Feb/2024:01:00:01 +0100\n", "--as times", "2", ""},
		{"dates without marks", lineEach("20240131 20240201 20240301"), "--as times", "1 29", "in days"},
		{"within groups", "user,t\na,1\nb,2\na,11\nb,5\n", "--as times --by user", "3 10", "2 groups"},
	})
}

func TestBins(t *testing.T) {
	const table = "[10,20)×9 [20,50)×4 [50,+Inf)"
	checkFlagged(t, []flagged{
		{"upper numbers included", "staff,firms\n10-19,9\n20-49,4\n50+,1\n", "", table, "n = 14, in 3 bins"},
		{"upper numbers shared", "10–20\t9\n20–50\t4\n>50\t1\n", "", table, ""},
		{"words", "staff,firms\n10 to 19 employees,9\n20 to 49 employees,4\n50 or more,1\nTotal,14\n", "", table, "1 total"},
		{"brackets", "bin,n\n\"[10, 20)\",9\n\"[20, 50)\",4\n\"[50, inf)\",1\n", "", table, ""},
		{"R's cut", "\"\",\"Var1\",\"Freq\"\n\"1\",\"(10,20]\",9\n\"2\",\"(20,5e+01]\",4\n\"3\",\"(50,Inf]\",1\n", "", "[11,21)×9 [21,51)×4 [51,+Inf)", "include their upper edges"},
		{"lower edges", "10 9\n20 4\n50 1\n", "--as bins", table, "lower edges"},
		{"two columns of edges", "lower,upper,n\n10,20,9\n20,50,4\n50,,1\n", "", table, ""},
		{"one observation a row", lineEach("staff" + strings.Repeat(" 10-19", 9) + " 50+" + strings.Repeat(" 20-49", 4)), "--as bins", table, ""},
		{"shares", "staff,share\n10-19,0.64286\n20-49,0.28571\n50+,0.07143\n", "--total 14", table, ""},
		{"money", "income;n\nunder $5,000;9\n$5,000 to $9,999;4\n$10,000 and over;1\n", "--decimal point", "[0,5000)×9 [5000,1e+04)×4 [1e+04,+Inf)", ""},
		{"tenths", "1.0-1.9,9\n2.0-2.9,4\n", "", "[1,2)×9 [2,3)×4", ""},
		{"single numbers first", "size,n\n1,9\n2,4\n3-5,2\n6-10,0\nover 10,1\n", "", "[1,2)×9 [2,3)×4 [3,6)×2 [11,+Inf)", ""},
		{"top-coded counts", "size,n\n1,9\n2,4\n3+,2\n", "", "[1,2)×9 [2,3)×4 [3,+Inf)×2", ""},
		{"empty bins left out", "10-19,9\n40-49,1\n", "--as bins", "[10,20)×9 [40,50)", ""},
		{"upper edges", "10 9\n20 4\n", "--edge upper", "[0,11)×9 [11,21)×4", "include their upper edges"},
		{"magnitudes", "0-1,9\n1-2,4\n2+,1\n", "--log 10", "[1,10)×9 [10,100)×4 [100,+Inf)", ""},
		{"the output of tailbench sample", "value,count\n1.5,9\n2.5,4\n3.5,1\n4.5,1\n5.5,1\n", "", "1.5×9 2.5×4 3.5 4.5 5.5", "may stand for bins; if they do, give --as bins"},
		{"seasons are no bins", "season,goals\n2018-2019,9\n2019-2020,40\n", "", "9 40", ""},
		{"nor are classes beside sizes", "age,claim\n18-24,9\n25-34,40\n18-24,7\n", "", "7 9 40", ""},
	})
}

func TestMeanings(t *testing.T) {
	const signed = "-3\n1\n-0.5\n0\n"
	checkFlagged(t, []flagged{
		{"right tail", signed, "--tail right", "0×3 1", "the other side"},
		{"left tail", signed + "7\n8\n", "--tail left", "0×4 0.5 3", ""},
		{"both tails of counts", "value,count\n-2,3\n2,4\n", "--tail abs", "2×7", ""},
		{"logarithms", "-1\n2\n2\n", "--log 10", "0.1 100×2", ""},
		{"natural logarithms", "0\n1\n", "--log e", "1 2.718281828", ""},
		{"name of logarithms", "magnitude\n2\n3\n", "", "2 3", "--log 10"},
		{"cap", "1\n50\n70\n", "--cap 50", "1 50++×2", "2 only known"},
		{"cap as a logarithm", "1\n2\n3\n", "--log 2 --cap 2", "2 4++×2", ""},
		{"censored", "c,x\nFALSE,5\nTRUE,5\ntrue,1.500\n0,2.25\n", "--censored c", "1.5+ 2.25 5+×2", ""},
		{"first value missing", "x,c\n,0\n5,0\n7,1\n", "--censored c", "5 7+", "1 empty"},
		{"censored counts", "value,count,c\n5,3,0\n5,2,1\n", "--censored c", "5++×5", ""},
		{"censoring passed over", "x,censored\n5,0\n7,1\n", "--column x", "5 7", "--censored censored"},
		{"events taken for censoring", "x,event\n5,0\n7,1\n", "--censored event", "5 7+", "--observed event"},
		{"groups mentioned", "era,size\n" + strings.Repeat("old,1\n", headRows) + strings.Repeat("new,2\n", 20), "", "1×1000 2×20", "--by era"},
	})
}

func TestCeilingAndCapReachTheSample(t *testing.T) {
	data, err := readText("1\n2\n", withFlags(t, Options{}, "--log 10 --cap 2 --xmax 3"))
	if in := data.Sample.Incomplete; err != nil || in.Cap != 100 || in.Ceiling != 1000 {
		t.Errorf("got %+v, %v", in, err)
	}
}

// The Python and R packages send such tables, whose groups can have any name.
func TestGroups(t *testing.T) {
	const content = "value,group\n1,all\n1,all\n2,all\n4,10\n5,9\n6,Plant #2\n7,Plant #12\n8,\"a \"\"b\"\"\"\n9,NA\n3,\nNA,none\n2,10\n"
	data, err := readText(content, withFlags(t, Options{}, "--as values --header yes --column value --by group --cap 8"))
	var got []string
	for _, g := range data.Groups {
		got = append(got, g.Name+": "+listing(Data{Sample: g.Sample}))
	}
	want := []string{"9: 5", "10: 2 4", "(empty): 3", "NA: 8+", "Plant #2: 6", "Plant #12: 7", `a "b": 8+`, "all: 1×2 2"}
	if err != nil || !slices.Equal(got, want) || listing(data) != "1×2 2×2 3 4 5 6 7 8++×2" {
		t.Errorf("got %q and together %s, error %v", got, listing(data), err)
	}
}

func TestSeries(t *testing.T) {
	limit := standardLimits()
	limit.series = 4
	for _, c := range []struct {
		content, flags string
		want           []float64
	}{
		{"3\n1\nNA\n1.500\n2.25\n", "", []float64{3, 1, 1.5, 2.25}},
		{"-3\n1\n-9\n", "--tail left --cap 5", []float64{3, 0, 5}},
		{"0\n5\n6\n9\n", "--as times", []float64{5, 1, 3}},
		{"1\n1\n2\n", "", nil},
		{"9\n5\n2\n", "", nil},
		{"value,count\n2,1\n1,1\n3,1\n", "", nil},
		{"3\n1\n2\n1\n2\n", "", nil},
	} {
		data, err := read(strings.NewReader(c.content), withFlags(t, Options{}, c.flags), limit)
		if err != nil || !slices.Equal(data.Sample.Series, c.want) {
			t.Errorf("%q: got %v, %v", c.content, data.Sample.Series, err)
		}
	}
}

// The first eight are what pandas writes, in each orient.
func TestJSON(t *testing.T) {
	var cases []readable
	for name, content := range map[string]string{
		"columns":          `{"who":{"0":"a","1":"b","2":"c"},"loss":{"0":1.234,"1":null,"2":70}}`,
		"index":            `{"0":{"who":"a","loss":1.234},"1":{"who":"b","loss":null},"2":{"who":"c","loss":70}}`,
		"records":          `[{"who":"a","loss":1.234},{"who":"b"},{"loss":70,"who":"c"}]`,
		"lines":            "{\"loss\":1.234}\r\n\r\n{\"loss\":70}\r\n",
		"split":            `{"columns":["who","loss"],"index":[0,1],"data":[["a",1.234],["c",70]]}`,
		"table":            `{"schema":{"fields":[{"name":"index"},{"name":"loss"}]},"data":[{"index":0,"loss":1.234},{"index":1,"loss":70}]}`,
		"values":           `[["a",1.234],["c",70]]`,
		"series":           `{"0":1.234,"1":70}`,
		"split series":     `{"name":null,"index":[0,1],"data":[1.234,70]}`,
		"list":             "\ufeff[\n  1.234,\n  NaN,\n  7e1\n]",
		"lists by name":    `{"who":["NaN","c"],"loss":[1.234,70]}`,
		"wrapped list":     `{"n":2,"unit":"km","values":[1.234,70]}`,
		"wrapped records":  `{"meta":{"n":2},"result":{"rows":[{"at":{"loss":1.234}},{"at":{"loss":70}}]}}`,
		"counts by a word": `{"the":70,"of":1.234}`,
	} {
		cases = append(cases, readable{name: name, content: content, want: "1.234 70", note: "JSON"})
	}
	checkReads(t, append(cases, readable{name: "value_counts", content: `{"1":100,"2":40,"3":20,"4":9,"6":3,"9":2,"50":1,"20":1}`, want: pairsListing}))
	checkRefusals(t, []refusal{
		{name: "cut", content: "[1,\n2,\n3", want: "line 3: the JSON is damaged or cut short"},
		{name: "bad line", content: "{\"a\":1}\n{\"a\":2}\n{\"a\":}\n{\"a\":4}\n", want: "line 3: the JSON is damaged"},
		{name: "boolean", content: "[1, true, 3]", want: "record 2"},
		{name: "two lists", content: `{"a":[{"x":1},{"x":2}],"b":[{"x":3},{"x":9}]}`, want: "--sheet a", offers: []string{"1 2", "3 9"}},
		{name: "nothing", content: `{"a":{"b":1},"c":1}`, want: "no list of numbers"},
	})
}
