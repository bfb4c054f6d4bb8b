package datafile

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
)

// pareto draws n values with tail index beta, cut to that many decimals.
func pareto(r *rand.Rand, n int, beta float64, decimals int) []float64 {
	values, unit := make([]float64, n), math.Pow10(decimals)
	for i := range values {
		values[i] = math.Floor(unit*math.Pow(1-r.Float64(), -1/beta)) / unit
	}
	return values
}

func pick[T any](r *rand.Rand, items ...T) T { return items[r.IntN(len(items))] }

func spelt(x float64, decimals int, mark, group string) string {
	whole, fraction, hasFraction := strings.Cut(strconv.FormatFloat(x, 'f', decimals, 64), ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + group + whole[i:]
	}
	if hasFraction {
		return whole + mark + fraction
	}
	return whole
}

// A file in any mixture of styles gives its sample or asks for an option, and
// gives its sample once all options are set.
func TestNoStyleIsMisread(t *testing.T) {
	const files = 400
	r := rand.New(rand.NewPCG(5, 5))
	asked := 0
	for range files {
		decimals := pick(r, 0, 0, 0, 1, 2, 3, 6)
		values := pareto(r, pick(r, 5, 40, 300), pick(r, 0.4, 0.8, 2), decimals)
		want := framework.Tabulate(slices.Clone(values))
		mark, sep := pick(r, ".", ".", ","), pick(r, commas, semicolons, tabs, spaces)
		group, shown := pick(r, "", "", string(otherMark(mark[0])), "\u00a0"), pick(r, decimals, -1)
		form, end := pick(r, "alone", "alone", "words", "row names", "ids", "counts"), pick(r, "\n", "\r\n", "\r")
		header, title := r.IntN(2) == 0 || form == "row names", r.IntN(4) == 0

		var file strings.Builder
		line := func(cells ...string) {
			for i, cell := range cells {
				if len(cells) > 1 && (cell == "" || strings.Contains(cell, string(sep))) {
					cells[i] = `"` + cell + `"`
				}
			}
			file.WriteString(strings.Join(cells, string(sep)) + end)
		}
		full := Options{As: Values, Column: "2", Dialect: Dialect{Separator: sep.String(), Decimal: markName(mark[0])}}
		if header && title {
			line(pick(r, "Sizes", "Sizes of things", "Survey of 2019, by size"))
		}
		names := map[string][]string{"alone": {"size"}, "words": {"word", "uses"}, "row names": {"", "x"}, "ids": {"id", "degree"}, "counts": {"value", "count"}}
		if header {
			line(names[form]...)
		}
		if form == "counts" {
			full.As, full.Column, values = Counts, "1", want.Values
		}
		for i, x := range values {
			switch cell := spelt(x, shown, mark, group); form {
			case "alone":
				full.Column, full.Separator = "1", "none"
				line(cell)
			case "words":
				line(pick(r, "the", "whale", "New York"), cell)
			case "counts":
				line(cell, spelt(float64(want.Counts[i]), 0, mark, group))
			default:
				line(strconv.Itoa(i+1), cell)
			}
		}

		start := file.String()[:min(100, file.Len())]
		data, err := readText(file.String(), Options{})
		if err != nil && strings.Contains(err.Error(), " --") {
			asked++
			if offers := followAdvice(t, file.String(), Options{}, err); len(want.Values) > 2 && len(values) > 5 && !slices.Contains(offers, listing(Data{Sample: want})) {
				t.Errorf("%q is not offered its sample: %v", start, err)
			}
		} else if err != nil || !sameTable(data.Sample, want) {
			t.Errorf("%q gives %q, error %v", start, data.Notes, err)
		}
		if data, err = readText(file.String(), full); err != nil || !sameTable(data.Sample, want) {
			t.Errorf("%q with %+v gives %q, error %v", start, full, data.Notes, err)
		}
	}
	// Ids without a header, a twelfth of the files, must be asked about.
	if asked < files/15 || asked > files/4 {
		t.Errorf("%d of %d files needed an option", asked, files)
	}
}

func TestShapeTellsHistogramsFromIdentifiers(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	const trials = 300
	missed := 0
	for range trials {
		s := framework.Tabulate(pareto(r, 3000, pick(r, 0.5, 1, 1.5, 2), 0))
		counts := make([]float64, len(s.Counts))
		for i, c := range s.Counts {
			counts[i] = float64(c)
		}
		if !shapeOf(s.Values, counts).isHistogram() {
			missed++
		}
	}
	if missed > trials/50 {
		t.Errorf("%d of %d histograms were not recognised", missed, trials)
	}
	for range 6 * trials {
		degrees := pareto(r, pick(r, 30, 30, 100, 300), pick(r, 0.5, 1, 2), 0)
		ids, gaps := make([]float64, len(degrees)), pick(r, 1, 2, 1000)
		for i := range ids[1:] {
			ids[i+1] = ids[i] + 1 + float64(r.IntN(gaps))
		}
		if gaps < 1000 && r.IntN(2) == 0 { // old nodes have the most links
			slices.Sort(degrees)
			slices.Reverse(degrees)
		}
		if gaps == 1 && r.IntN(2) == 0 { // as ranks of another year do, they follow the sizes roughly
			for i := range degrees {
				degrees[i] = math.Ceil(degrees[i] * math.Exp(0.3*r.NormFloat64()))
			}
		}
		if shapeOf(ids, degrees).isHistogram() {
			t.Fatalf("ids %v with degrees %v pass for a histogram", ids, degrees)
		}
	}
}

// The shortcuts for whole numbers, short decimals and merging, against strconv
// and a sort, with lines cut by the buffer at every place.
func TestShortcutsAgreeWithPlainParsing(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 9))
	var file strings.Builder
	var values []float64
	for range 3 * leastBatch {
		decimals := pick(r, 0, 0, 0, 2, 3, 9, 14)
		cell := strconv.FormatFloat(pareto(r, 1, pick(r, 0.1, 1), decimals)[0], 'f', decimals, 64)
		x, err := strconv.ParseFloat(cell, 64)
		if err != nil {
			t.Fatal(err)
		}
		values = append(values, x)
		file.WriteString(cell + pick(r, "\n", "\r\n", "\r"))
	}
	want := framework.Tabulate(slices.Clone(values))
	for _, buffer := range []int{101, 1 << 20} {
		limit := standardLimits()
		limit.line = buffer
		data, err := read(strings.NewReader(file.String()), Options{}, limit)
		if err != nil || !sameTable(data.Sample, want) || !strings.Contains(data.Notes[1], "no rows skipped") {
			t.Errorf("buffer of %d: notes %q, error %v", buffer, data.Notes, err)
		}
	}
	if data, err := readText(file.String(), Options{As: Path}); err != nil || !slices.Equal(data.Path, values) {
		t.Errorf("as a path: notes %q, error %v", data.Notes, err)
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range readables() {
		f.Add([]byte(c.content), uint8(c.opts.As), c.opts.Column)
	}
	for _, c := range refusals() {
		f.Add([]byte(c.content[:min(len(c.content), 500)]), uint8(c.opts.As), c.opts.Column)
	}
	f.Add([]byte(gzipped(f, pairs)), uint8(0), "")
	f.Add([]byte(workbookOf(f, testSheet{"a", [][]string{{"size"}, {"1"}}})), uint8(0), "")
	limit := limits{line: 1 << 12, kept: 1 << 13, unpacked: 1 << 20, workbook: 1 << 20, json: 1 << 20, rows: 1 << 16, series: 1 << 10, groups: 100, bins: 100}
	f.Fuzz(func(t *testing.T, content []byte, choices uint8, column string) {
		opts := Options{As: Layout(choices & 7), Column: column, Dialect: Dialect{
			Header:    []string{"", "yes", "no", ""}[choices>>3&3],
			Decimal:   []string{"", "point", "comma"}[len(content)%3],
			Separator: []string{"", "comma", "space", "none"}[choices>>6],
		}}
		checkAnyReading(t, content, opts, limit)
	})
}

// Whatever the options, a file gives a valid sample or an error.
func TestEveryFileUnderEveryOption(t *testing.T) {
	var contents []string
	for _, c := range readables() {
		contents = append(contents, c.content)
	}
	for _, c := range refusals() {
		contents = append(contents, c.content)
	}
	contents = slices.DeleteFunc(contents, func(content string) bool { return len(content) > 200 })
	limit := standardLimits()
	limit.line = 1 << 12 // every reading takes a buffer of this size
	for _, flags := range []string{
		"--as items", "--as edges", "--as times", "--as bins", "--as counts", "--edge middle", "--by 1", "--censored 2", "--total 100",
		"--first 1", "--header yes", "--as path --header no", "--comments no --column 1", "--log 10 --cap 2", "--as bins --by 2",
	} {
		opts := withFlags(t, Options{Flags: true}, flags)
		for _, content := range contents {
			checkAnyReading(t, []byte(content), opts, limit)
		}
	}
}

func checkAnyReading(t *testing.T, content []byte, opts Options, limit limits) {
	t.Helper()
	data, err := read(bytes.NewReader(content), opts, limit)
	if err != nil {
		return
	}
	if err := data.Sample.Validate(); err != nil {
		t.Fatal(err)
	}
	if (data.As == Path) != (len(data.Path) > 0) || (data.As == Path) == (data.Sample.N() > 0) || opts.As != Auto && data.As != opts.As {
		t.Fatalf("asked for layout %d, got %+v", opts.As, data)
	}
	if data.As != Path && math.Signbit(data.Sample.Values[0]) || slices.ContainsFunc(data.Path, func(x float64) bool { return math.IsInf(x, 0) || math.IsNaN(x) }) {
		t.Fatalf("bad numbers in %+v", data)
	}
	if strings.ContainsFunc(strings.Join(data.Notes, ""), func(r rune) bool { return r < ' ' }) {
		t.Fatalf("control characters in the notes %q", data.Notes)
	}
}

func BenchmarkRead(b *testing.B) {
	const n = 1_000_000
	for _, form := range []struct {
		name, format string
		decimals     int
	}{{"whole", "%.0f\n", 0}, {"decimal", "%.6f\n", 6}, {"exponent", "%.18e\n", 0}, {"csv", "word,%.0f\n", 0}} {
		var file []byte
		for _, x := range pareto(rand.New(rand.NewPCG(1, 1)), n, 0.8, form.decimals) {
			file = fmt.Appendf(file, form.format, x)
		}
		b.Run(form.name, func(b *testing.B) {
			b.SetBytes(int64(len(file)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Read(bytes.NewReader(file), "f", Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func sameTable(a, b framework.Sample) bool {
	return slices.Equal(a.Values, b.Values) && slices.Equal(a.Counts, b.Counts)
}
