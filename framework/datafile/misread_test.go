package datafile

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// rowsOf writes a header and n rows.
func rowsOf(header string, n int, row func(i int) string) string {
	lines := []string{header}
	for i := range n {
		lines = append(lines, row(i))
	}
	return strings.Join(lines, "\n") + "\n"
}

func TestRightClosedBins(t *testing.T) {
	checkFlagged(t, []flagged{
		{"pandas", ",0\n\"(0, 1]\",60\n\"(1, 3]\",9\n\"(3, 9]\",2\n", "", "[1,2)×60 [2,4)×9 [4,10)×2", `"(0, 1]" is read as the whole numbers in [1, 2)`},
		{"pandas with the lowest", "b;n\n(0.999, 3.0];9\n(3.0, inf];2\n", "", "[1,4)×9 [4,+Inf)×2", "rounded up"},
		{"pandas from zero", "b;n\n(-0.001, 3.0];9\n(3.0, 9.0];2\n", "", "[0,4)×9 [4,10)×2", ""},
		{"R with the lowest", "b;n\n[1,3];9\n(3,9];2\n", "", "[1,4)×9 [4,10)×2", ""},
		{"open at both ends", "b;n\n(-Inf,1];9\n(1,3];4\n(9,Inf];2\n", "", "[0,2)×9 [2,4)×4 [10,+Inf)×2", ""},
		{"words", "b;n\nup to 5;9\nover 5 to 10;4\nover 10;2\n", "", "[0,6)×9 [6,11)×4 [11,+Inf)×2", ""},
		{"fractions only in empty bins", "b;n\n(0.5,1];0\n(1,2];9\n(2,4];2\n", "", "[2,3)×9 [3,5)×2", ""},
		{"fractions", "b;n\n(1,2.5];9\n(2.5,9];2\n(9,Inf];1\n", "", "[1,2.5)×9 [2.5,9)×2 [9,+Inf)", ""},
		{"upper edges", "upper,n\n0,7\n1,9\n2,4\n5,2\n5+,1\n", "--as bins", "[0,1)×7 [1,2)×9 [2,3)×4 [3,6)×2 [6,+Inf)", "include their upper edges"},
		{"upper edges with fractions", "0.5 9\n2 4\n", "--edge upper", "[0,0.5)×9 [0.5,2)×4", ""},
		{"shared edges", "10-20,9\n20-50,4\n50+,1\n", "", "[10,20)×9 [20,50)×4 [50,+Inf)", "share the edge 20, which is taken to lie in the higher; if the bins include their upper edges, give --edge upper"},
		{"shared edges, as advised", "10-20,9\n20-50,4\n50+,1\n", "--edge upper", "[11,21)×9 [21,51)×4 [51,+Inf)", "rounded up"},
		{"some shared edges", "size,n\n1,9\n2,8\n3-5,4\n5-10,1\n", "--edge upper", "[1,2)×9 [2,3)×8 [3,6)×4 [6,11)", "rounded up"},
		{"edges that are not shared", "10-19,9\n20-49,4\n", "--edge upper", "[10,20)×9 [20,50)×4", ""},
		{"logarithms", "b;n\n(0,1];9\n(1,2];2\n", "--log 10", "[1,10)×9 [10,100)×2", ""},
	})
}

func TestRangesAndCodesThatNameRows(t *testing.T) {
	const n = 200
	for seed := range uint64(10) {
		sizes := pareto(rand.New(rand.NewPCG(seed, 1)), n, 1, 0)
		sizes[n/2] = 1e5 // were the largest at the start, the reader would ask
		pages := rowsOf("pages,cited", n, func(i int) string { return fmt.Sprintf("%d-%d,%.0f", 12*i+1, 12*i+12, sizes[i]) })
		if data, err := readText(pages, Options{}); err != nil || data.As != Values || data.Sample.N() != n {
			t.Errorf("seed %d: pages give n = %d and %v", seed, data.Sample.N(), err)
		}
		codes := rowsOf("postcode,people", n, func(i int) string { return fmt.Sprintf("%d,%.0f", 20000+5*i, sizes[i]) })
		if _, err := readText(codes, Options{}); err == nil || !strings.Contains(err.Error(), "give --column people for") {
			t.Errorf("seed %d: codes give %v", seed, err)
		}
	}
	checkFlagged(t, []flagged{
		{"a few periods", "reign,battles\n1509-1547,40\n1547-1553,2\n1558-1603,9\n", "", "2 9 40", ""},
		{"values in fives", "size,count\n5,90\n10,30\n15,9\n20,4\n25,1\n", "", "5×90 10×30 15×9 20×4 25", "may stand for bins"},
	})
	checkRefusals(t, []refusal{
		{name: "centuries or sizes", content: "a,b\n1500-1599,9\n1600-1699,2\n", want: "holds ranges", offers: []string{"[1500,1600)×9 [1600,1700)×2", "2 9"}},
		{name: "a few pages", content: "a,b\n17-25,9\n43-48,2\n92-99,1\n", want: "holds ranges", offers: []string{"[17,26)×9 [43,49)×2 [92,100)", "1 2 9"}},
	})
	histogram := rowsOf("size,firms", 60, func(i int) string { return fmt.Sprintf("%d-%d,%d", 10*i, 10*i+9, 900/((i+1)*(i+1)*(i+1))+i%2) })
	if data, err := readText(histogram, Options{}); err != nil || data.As != Bins {
		t.Errorf("a sparse histogram gives %s and %v", listing(data), err)
	}
}

func TestSizesAsLargeAsUnixTimes(t *testing.T) {
	// The quantiles of a Pareto law with β = 15, out of order.
	content := rowsOf("v", 100, func(i int) string { return fmt.Sprintf("%.0f", 1e9*math.Pow(float64(i*37%100+1)/100, -1.0/15)) })
	if data, err := readText(content, Options{}); err != nil || data.As != Values {
		t.Errorf("got %s and %v", listing(data), err)
	}
}

func TestCodingsOfCensoring(t *testing.T) {
	const words, oneTwo = "days,status\n5,Dead\n70,censored\n9,Dead\n", "days,status\n5,2\n70,1\n9,2\n"
	checkFlagged(t, []flagged{
		{"words as observed", words, "--observed status", "5 9 70+", ""},
		{"words as censored", words, "--censored status", "5 9 70+", ""},
		{"R as observed", oneTwo, "--observed status", "5 9 70+", "1 is read as censored"},
		{"R as censored", oneTwo, "--censored status", "5 9 70+", "1 is read as censored"},
	})
	observed := Options{Meaning: Meaning{Observed: "2"}}
	checkRefusals(t, []refusal{
		{name: "1 and 2 under another name", content: "days,arm\n5,2\n70,1\n", opts: observed, want: "does not say"},
		{name: "three outcomes", content: "days,status\n5,0\n70,1\n9,2\n", opts: observed, want: "does not say"},
		{name: "unknown word", content: "days,status\n5,dead\n70,moved\n", opts: observed, want: `"moved"`},
	})
}

func TestIndexAboveLabels(t *testing.T) {
	dates := rowsOf(",t", 12, func(i int) string { return fmt.Sprintf("%d,2021-03-%02d", i, 1+i+i/11*4) })
	birds := func(step int) string {
		return rowsOf(",Vogel", 12, func(i int) string { return fmt.Sprintf("%d,%c", step*i, 'a'+i/9) })
	}
	checkFlagged(t, []flagged{
		{"dates", dates, "--as times", "1×10 5", ""},
		{"words", birds(1), "--as items", "3 9", `"Vogel"`},
		{"words with rows dropped", birds(3), "--as items", "3 9", `"Vogel"`},
		{"a missing size is no header", ",ann\n70,bob\n5,cy\n", "", "5 70", ""},
	})
	checkRefusals(t, []refusal{
		{name: "dates", content: dates, want: "--as times", offers: []string{"1×10 5"}},
		{name: "row numbers are no sizes", content: birds(3), want: "--as items", offers: []string{"3 9"}},
	})
}

func TestCumulativeShares(t *testing.T) {
	const rows = "1,1\n2,0.4\n3,0.25\n4,0.2\n6,0.1\n9,0.05\n20,0.02\n70,0.01\n"
	checkRefusals(t, []refusal{
		{name: "by name", content: "x,ccdf\n" + rows, want: `f: column 2 ("ccdf") looks cumulative`},
		{name: "by shape", content: "x,S\n" + rows, want: `f: column 2 ("S") looks cumulative`},
		{name: "as counts", content: "x,ccdf\n" + rows, opts: Options{As: Counts}, want: "looks cumulative"},
		{name: "one row each", content: "x,ccdf\n1,1\n3,0.75\n8,0.5\n70,0.25\n", want: "ranks", offers: []string{"1 3 8 70"}},
	})
}
