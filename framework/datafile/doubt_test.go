package datafile

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/kballard/go-shellquote"

	"github.com/tailbench/tailbench/framework"
)

type refusal struct {
	name, content string
	opts          Options
	want          string   // in the message
	offers        []string // what each offer in it gives, in their order
}

func lineEach(words string) string { return strings.ReplaceAll(words, " ", "\n") + "\n" }

// squares lists the values of survivalTable.
func squares() string {
	var all []string
	for i := 1; i <= 50; i++ {
		all = append(all, strconv.Itoa(i*i))
	}
	return strings.Join(all, " ")
}

func refusals() []refusal {
	return []refusal{
		{name: "empty", want: "f: there are no numbers in it: it is empty"},
		{name: "header only", content: "size\n", want: "no numbers"},
		{name: "words only", content: "a\nb\n", want: `no numbers in it, only rows like "b"`},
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
		{name: "negative", content: "1\n\n-2\n3\n", want: `line 3: "-2" is negative, and a size cannot be; write NA`, offers: []string{"0 1 3"}},
		{name: "money", content: "shop,staff,sales\na,1,$5\nb,1,$6\n", want: `line 2: "$5"`},
		{name: "fractional count", content: "value,frequency\n1,0.75\n2,0.25\n", want: `shares, which lack a sample size`, offers: []string{"1×3 2"}},
		{name: "negative count", content: "value,count\n1,4\n2,-1\n", want: "line 3: the count -1"},
		{name: "counts of bins", content: "size,count\nsmall,4\nlarge,1\n", want: `column 1 ("size") holds no numbers`, offers: []string{"1 4"}},
		{name: "empty counts", content: "value,count\n1,\n2,\n", want: `column 2 ("count") holds no numbers`, offers: []string{"1 2"}},
		{name: "running total by name", content: "size,Cumulative count\n" + pairsWith(","), want: `column 2 ("Cumulative count") looks like a running total`},
		{name: "running total by shape", content: survivalTable(), want: `column 2 looks like the ranks`, offers: []string{squares()}},
		{name: "running total called a count", content: "size;count\n" + survivalTable(), want: `looks like the ranks`, offers: []string{squares()}},
		{name: "column that starts late", content: "age;loss\n" + strings.Repeat("40;\n", headRows) + "40;7\n40;90\n", want: `line 1002: the columns 1 ("age") and 2 ("loss")`, offers: []string{"7 90"}},
		{name: "column of mostly dashes", content: "age;loss\n" + strings.Repeat("40;-\n41;-\n50;7\n", 10), want: `column 2 ("loss") cannot be read (line 2: "-"`},
		{name: "only money", content: "name,loss\na,\"$4,000\"\nb,$5\n", want: `line 2: "$4,000" in column 2 ("loss") is not a number; write the numbers without units`},
		{name: "ids alone", content: "id\n1\n2\n3\n", want: `seems to label the rows`},
		{name: "no observations", content: "value,count\n1,0\n", want: "no observations"},

		{name: "ranks", content: "1 900\n2 400\n3 200\n4 90\n5 30\n6 20\n7 1\n8 1\n", want: `the columns 1 and 2 hold numbers`, offers: []string{"1×900 2×400 3×200 4×90 5×30 6×20 7 8", "1×2 20 30 90 200 400 900"}},
		{name: "two quantities", content: "height,weight\n170,60\n180,75\n170,66\n", want: `--column weight`, offers: []string{"60 66 75", "170×2 180"}},
		{name: "unknown name with counts", content: "shop,count\n1,5\n2,3\n3,9\n4,1\n", want: `hold numbers`, offers: []string{"1 3 5 9", "1×5 2×3 3×9 4"}},
		{name: "edge list", content: "1,2\n1,3\n2,3\n1,4\n", want: `may be the ends of edges`, offers: []string{"1 2×2 3", "1×3 2", "2 3×2 4", "1.2 1.3 1.4 2.3"}},
		{name: "three quantities", content: "1 2 3\n4 5 6\n", want: `columns 1, 2 and 3`, offers: []string{"1 2 3 4 5 6", "1 4", "2 5", "3 6"}},
		{name: "name with a space", content: "New York 8000\nBoston 600\nLA 4000\n", want: `line 1: "New York 8000" has 3 cells`},
		{name: "clock alone", content: "t,x\n0,\n1,\n2,\n", opts: Options{As: Path}, want: `seems to label the rows`},
		{name: "only labels", content: "id,name\n1,a\n2,b\n", want: `seems to label the rows`},
		{name: "value column of a histogram", content: pairs, opts: Options{Column: "1"}, want: `may count the values`, offers: []string{pairsListing, "1 2 3 4 6 9 20 50"}},
		{name: "year in the header", content: "Land,2020\na,52000\nb,7000\nc,9000\n", want: `may be a header with a year`, offers: []string{"7000 9000 52000", "2020 7000 9000 52000"}},
		{name: "points or thousands", content: "973\n14.086\n1\n", want: `line 2: "14.086" may be a fraction or thousands`, offers: []string{"1 14.086 973", "1 973 14086"}},
		{name: "commas or thousands", content: "a\t1,234\nb\t5,678\n", want: `may be a fraction or thousands`, offers: []string{"1.234 5.678", "1234 5678"}},
		{name: "both marks", content: "a;1.5\nb;2,5\n", want: `line 2: "2,5" needs a decimal comma, but "1.5"`},
		{name: "the other mark", content: "1.5\n", opts: Options{Dialect: Dialect{Decimal: "comma"}}, want: "--decimal comma"},
		{name: "comma or space", content: "Route 1,5\nRoute 2,7\n", want: `may end at the comma or at the space`, offers: []string{"5 7", "1.5 2.7"}},
		{name: "bare thousands in CSV", content: "name,size\na,5\nb,1,234\nc,7\n", want: `line 3: "b,1,234" has 3 cells`},
		{name: "bare thousands in all rows", content: "name,size\na,5,100\nb,1,234\n", want: `line 2: "a,5,100" has 3 cells`},
		{name: "lost count", content: pairsWith(",") + "60,1\n70,1\n80,1\n90\n", want: `line 12: "90" has 1 cell`},
		{name: "open quote", content: "name,size\n\"a,1\nb,2\n\"c\",3\n", want: "line 2: a quote opens"},
		{name: "hashtag", content: "tag,uses\n#go,5\nrust,3\nc,8\n", want: "line 2: \"#go,5\" may be a row or a comment", offers: []string{"3 5 8", "3 8"}},
		{name: "wrong total", content: "name,size\na,1\nb,2\nTotal,4\n", want: "line 4: this last row looks like a total"},

		{name: "gains and losses", content: "day,return\nMo,0.5\nTu,-0.25\nWe,-2\nTh,3\n", want: "is negative", offers: []string{"0×2 0.25 2", "0×2 0.5 3", "0.25 0.5 2 3"}},
		{name: "walk", content: lineEach("0 1 0 -1 0 1 2"), want: "close to the one before", offers: []string{"0 1 0 -1 0 1 2", "0×4 1×2 2"}},
		{name: "negative magnitudes", content: "mag\n2\n-1\n0\n", want: "--log 10", offers: []string{"0.1 1 100"}},
		{name: "censored", content: "loss,is_censored\n5,0\n70,1\n9,0\n", want: "--censored is_censored", offers: []string{"5 9 70+", "5 9 70"}},
		{name: "events", content: "days,event\n5,1\n70,0\n9,1\n", want: "--observed event", offers: []string{"5 9 70+", "5 9 70"}},
		{name: "survey weights", content: "income,weight\n5,80.5\n700,120.25\n9,99.5\n", want: "are not counts", offers: []string{"5 9 700"}},
		{name: "survey weights as counts", content: "income,wgt\n5,80.5\n700,120.25\n", opts: Options{As: Counts}, want: "are not counts", offers: []string{"5 700"}},
		{name: "coordinates", content: "town,people,y,x\na,90000,48.1,-11.5\nb,400,52.5,-13.4\nc,2500,50.9,-6.9\n", want: "--column people", offers: []string{"400 2500 90000"}},
		{name: "scale words", content: "who,Wealth,Age\na,80.5 billion,50\nb,900 million,61\n", want: "--column Wealth", offers: []string{"900000000 8.05e+10"}},
		{name: "other units", content: "river,Run,Age\na,800 kilometres,50\nb,90 miles,61\n", want: `column 2 ("Run") cannot be read`},
		{name: "name for a shell", content: "a,US$ lost\n5,1\n6,2\n5,90\n", want: `--column 'US$ lost'`, offers: []string{"1 2 90"}},
		{name: "years as names", content: "Source,Bank,\n\nCountry Name,Code,2019,2020,\nA,a,5,7,\nB,b,80,90,\n", want: "--column 2019", offers: []string{"5 80", "7 90"}},
		{name: "shares in pandas", content: ",size\n1,0.5\n2,0.25\n4,0.125\n30,0.125\n", want: "lack a sample size", offers: []string{"1×4 2×2 4 30"}},
		{name: "rounded percentages", content: "k,percent\n1,70.1\n2,20.3\n9,9.5\n", want: "--total N"},
		{name: "density", content: "x,y\n1,.9\n2,.5\n4,.3\n5,.2\n7,.1\n9,.05\n13,.04\n20,.01\n", want: "probabilities or densities"},
		{name: "wrapped", content: "1 4 2 1 70\n3 1 1 7 2\n1 15\n", want: "wrapped over lines", offers: []string{"1×5 2×2 3 4 7 15 70"}},
		{name: "unlike columns", content: "5 100 7\n3 300 9\n4 200 80\n1 900 6\n", opts: Options{As: Values}, want: "hold numbers", offers: []string{"6 7 9 80", "100 200 300 900"}},
		{name: "followers", content: "user_id,friend\n1,7\n1,9\n2,7\n", want: "--as edges", offers: []string{"1×2 2×2"}},
		{name: "users and items", content: "user_id,item_id\n1,7\n1,9\n2,7\n1,8\n", want: "--as items", offers: []string{"1 3", "1×2 2"}},
		{name: "identifiers alone", content: "user_id\n17\n4\n17\n", want: "--as items", offers: []string{"1 2", "4 17×2"}},
		{name: "words", content: "to\nbe\nor\nnot\nto\nbe\n", want: "no numbers in it", offers: []string{"1×2 2×2"}},
		{name: "dates", content: "2024-01-01\n2024-01-03\n2024-02-03\n", want: "--as times", offers: []string{"2 31"}},
		{name: "Unix times", content: "1700000000\n1700000001\n" + strings.Repeat("1700000050\n", 8), want: "times of events", offers: []string{"0×7 1 49", "1700000000 1700000001 1700000050×8"}},
		{name: "day or month first", content: "01/02/2024\n01/03/2024\n03/03/2024\n", opts: Options{As: Times}, want: "day or the month", offers: []string{"2 29", "1 60"}},
		{name: "both orders", content: "13/02/2024\n02/14/2024\n", opts: Options{As: Times}, want: "line 2: \"02/14/2024\" has day and month in another order"},
		{name: "zone by name", content: "2024-01-01 09:00\n2024-01-02 09:00 EST\n", opts: Options{As: Times}, want: "line 2"},
		{name: "doubling bins", content: "x,n\n1,90\n2,30\n4,9\n8,4\n16,1\n", want: "may stand for bins", offers: []string{
			"[1,2)×90 [2,4)×30 [4,8)×9 [8,16)×4 [16,+Inf)", "[0.7071,1.414)×90 [1.414,2.828)×30 [2.828,5.657)×9 [5.657,11.31)×4 [11.31,22.63)", "1×90 2×30 4×9 8×4 16",
		}},
		{name: "midpoints from R", content: "mids,counts\n5,90\n15,30\n25,0\n35,4\n45,1\n", want: "may stand for bins", offers: []string{"[0,10)×90 [10,20)×30 [30,40)×4 [40,50)", "5×90 15×30 35×4 45"}},
		{name: "windows", content: "start,end,reads\n0,10,7\n10,20,90\n20,30,2\n", want: "may be the edges of bins", offers: []string{"[0,10)×7 [10,20)×90 [20,30)×2", "2 7 90"}},
		{name: "overlapping bins", content: "size,firms\n10+,90\n20+,30\n50+,4\n", want: "not a running total"},
		{name: "stray bin", content: "size,firms\n1-9,90\n10-19,30\n20-49,4\nunknown,7\n", want: `line 5: "unknown" is not a bin`},
		{name: "direction of an undirected graph", content: "% sym unweighted\n1 2\n1 3\n", opts: Options{Meaning: Meaning{Degree: "in"}}, want: "no direction"},
		{name: "cut matrix", content: "%%MatrixMarket matrix coordinate pattern general\n3 3 3\n1 2\n1 3\n", want: "promises 3 edges, but there are 2"},

		{name: "ceiling below the data", content: "1\n70\n90\n", opts: Options{Meaning: Meaning{Xmax: new(64.0)}}, want: "--xmax 64 says that nothing larger could be recorded, but it is exceeded by 2 observations, and the largest is 90"},
		{name: "cap below all", content: "5\n7\n", opts: Options{Meaning: Meaning{Cap: new(2.0)}}, want: "--cap 2 lies below every value, the least of which is 5"},
		{name: "cap of 0", content: "1\n", opts: Options{Meaning: Meaning{Cap: new(0.0)}}, want: "--cap 0 is out of range"},
		{name: "no logarithms", content: "1\n5000\n", opts: Options{Meaning: Meaning{Log: framework.NumberOrWord{Number: 10}}}, want: "5000 is too large for a logarithm"},
		{name: "base 1", content: "1\n", opts: Options{Meaning: Meaning{Log: framework.NumberOrWord{Number: 1}}}, want: "--log 1 is out of range"},
		{name: "option of another layout", content: "1\n", opts: Options{As: Path, Meaning: Meaning{By: "1"}}, want: "--by 1 does not go with --as path"},
		{name: "option that bins do not take", content: "1-9,70\n10-19,8\n", opts: Options{Meaning: Meaning{Cap: new(10.0)}}, want: "--cap 10 does not go with --as bins"},
		{name: "spoilt first row", content: "staff,firms\n1-9,about 500\n10-19,60\n20-49,7\n", want: `line 2: "about 500"`},
		{name: "points in counts", content: "size,count\n1-9,6.100\n1000+,900\n", want: "if its point groups thousands", offers: []string{"[1,10)×6100 [1000,+Inf)×900"}},
		{name: "JSON in a fence", content: "```json\n[\n{\"a\": 1},\n{\"a\": 1}\n]\n```\n", want: "looks like JSON"},
		{name: "magnitudes among others", content: "lat,mag\n40.5,2\n-3.5,4\n", want: "--column mag --log 10", offers: []string{"100 10000"}},
		{name: "ranges that are no bins", content: "ages,count\n1-9,3\n10-19,70\n1-9,5\n", want: "holds ranges", offers: []string{"[1,10)×8 [10,20)×70", "3 5 70"}},
		{name: "densities of bins", content: "size,height\n1-9,52.5\n10-19,6.25\n", want: "the count 52.5 is not a whole number"},
		{name: "no flag", content: "x,c\n5,0\n7,2\n", opts: Options{Meaning: Meaning{Censored: "c"}}, want: `line 3: "2" in column 2 ("c") does not say`},
		{name: "column named twice", content: "x,c\n5,0\n", opts: Options{Column: "x", Meaning: Meaning{By: "1"}}, want: "named twice"},
		{name: "misspelt column", content: "degree,b\n1,2\n", opts: Options{Column: "degre"}, want: `did you mean "degree"?`},
		{name: "column 0", content: "1,2\n", opts: Options{Column: "0"}, want: "counted from 1"},
		{name: "two columns of one name", content: "a,A,a\n1,2,3\n", opts: Options{Column: "a"}, want: "same name"},
		{name: "counts of one column", content: "3\n2\n1\n", opts: Options{As: Counts}, want: "need two columns", offers: []string{"0×3 1×2 2", "1×3 2×2 3", "1 2 3"}},
		{name: "sheet of a text", content: "1\n", opts: Options{Dialect: Dialect{Sheet: "1"}}, want: "not a workbook"},
		{name: "unknown mark", content: "1\n", opts: Options{Dialect: Dialect{Decimal: "coma"}}, want: `did you mean "comma"?`},
		{name: "binary", content: "\x7fELF\x02\x01\x00\x00\x00", want: "neither text nor"},
		{name: "xls", content: "\xd0\xcf\x11\xe0", want: "save it as xlsx"},
	}
}

// withFlags adds options, as a command line would.
func withFlags(tb testing.TB, opts Options, flags string) Options {
	tb.Helper()
	words, err := shellquote.Split(flags)
	params := framework.Params{}
	for _, s := range opts.settings() {
		if s.value != "" && !slices.Contains([]string{"as", "column", "count_column"}, s.name) {
			params[s.name] = framework.ParseValue(s.value)
		}
	}
	for pair := range slices.Chunk(words, 2) {
		switch name, value := strings.TrimPrefix(pair[0], "--"), pair[1]; name {
		case "as":
			opts.As, err = ParseLayout(value)
		case "column":
			opts.Column = value
		case "count-column":
			opts.CountColumn = value
		default:
			params[name] = framework.ParseValue(value)
		}
	}
	if err == nil {
		opts, err = framework.Configure(opts, params)
	}
	if err != nil {
		tb.Fatalf("%s: %v", flags, err)
	}
	return opts
}

var offerPattern = regexp.MustCompile(`(?:give|\n ) ((?:--[a-z-]+ (?:"[^"]*"|'[^']*'|\S+) )+)for [^\n]*: n = (\d+), largest (?:bin from )?(\S+)`)

// followAdvice reads the content by each offer in the message, and holds the
// result against the n and the largest value that the offer promised.
func followAdvice(t *testing.T, content string, opts Options, refused error) (results []string) {
	t.Helper()
	for _, offer := range offerPattern.FindAllStringSubmatch(refused.Error(), -1) {
		data, err := readText(content, withFlags(t, opts, offer[1]))
		if err != nil {
			t.Fatalf("%s gives %v, after\n%v", offer[1], err, refused)
		}
		n, values := data.Sample.N(), data.Sample.Values
		if data.As == Path {
			n, values = int64(len(data.Path)-1), data.Path
		}
		if fmt.Sprint(n) != offer[2] || shortNumber(slices.Max(values)) != offer[3] {
			t.Errorf("%s gives %s, against\n%v", offer[1], listing(data), refused)
		}
		results = append(results, listing(data))
	}
	return results
}

func checkRefusals(t *testing.T, cases []refusal) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			data, err := readText(c.content, c.opts)
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Fatalf("got %s and the error %v, want %q", listing(data), err, c.want)
			}
			if got := followAdvice(t, c.content, c.opts, err); !slices.Equal(got, c.offers) {
				t.Errorf("the offers give %q, want %q, in\n%v", got, c.offers, err)
			}
		})
	}
}

func TestRefuses(t *testing.T) { checkRefusals(t, refusals()) }

func TestOffersAreSpeltForAScenario(t *testing.T) {
	_, err := Read(strings.NewReader("k,p\n1,0.75\n5,0.25\n"), "f", Options{})
	if want := "give total = 4 for"; err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
	_, err = Read(strings.NewReader("a,b c\n1,9\n8,2\n1,1\n"), "f", Options{})
	if want := `column = "b c" for`; err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestOffersSayWhenTheyRestOnTheStartOfAFile(t *testing.T) {
	limit := standardLimits()
	limit.kept = 60
	_, err := read(strings.NewReader(strings.Repeat("-5\n7\n-2\n1\n", 100)), Options{Flags: true}, limit)
	if want := "n = 24, largest 5 in the first 60 bytes"; err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}
