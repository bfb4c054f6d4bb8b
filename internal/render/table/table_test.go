package table

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"github.com/rivo/uniseg"

	"github.com/tailbench/tailbench/internal/testenv"
)

func render(t *testing.T, format Format, tables ...Table) string {
	t.Helper()
	var out bytes.Buffer
	if err := Write(&out, format, tables...); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestDigits(t *testing.T) {
	for want, cell := range map[string]Cell{
		"0.94 ±0.04":           WithError(0.9428478771, 0.0401344391),
		"0.982 ±0.025":         WithError(0.9817281295, 0.0253513224),
		"0.000 ±0.003":         WithError(-0.0004, 0.0031),
		"1.00 ±0.10":           WithError(0.99999, 0.0999),
		"1200 ±300":            WithError(1234.5, 312),
		"0 ±50":                WithError(3, 50),
		"1.2e+200 ±3e+199":     WithError(1.234e200, 3.1e199),
		"4.50e-09 ±1.2e-10":    WithError(4.5e-9, 1.2e-10),
		"1.000000 ±1.0e-15":    WithError(1, 1e-15),
		"1.0e+07 ±4e+06":       WithError(9.96e6, 4e6),
		"0.333":                WithError(1.0/3, math.NaN()),
		"100":                  WithError(100, 0),
		"[0.86, 1.02]":         Interval(0.86419, 1.02151),
		"0.10":                 Significant(0.0999, 2),
		"20.0855":              Number(math.Exp(3)),
		"230,000":              Number(230000),
		"-123,456":             Count(-123456),
		"":                     WithError(math.Inf(1), 1),
		"a b \ufffd[31m\ufffd": Text("a\nb \x1b[31m\u202e"),
	} {
		if got := cell.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestShownNumbersAreTheTrueOnesRounded(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 20000 {
		x := r.NormFloat64() * math.Pow(10, 600*math.Pow(r.Float64(), 6)*(r.Float64()-0.5))
		se := math.Abs(x) * math.Pow(10, 6*r.Float64()-5)
		value, errorText, _ := strings.Cut(WithError(x, se).String(), " ±")
		shown, _ := strconv.ParseFloat(value, 64)
		shownError, _ := strconv.ParseFloat(errorText, 64)
		if math.Abs(shown-x) > 0.17*se || math.Abs(shownError-se) > 0.17*se || len(value) > 14 {
			t.Fatalf("%g ± %g is shown as %s ± %s", x, se, value, errorText)
		}
		if back, err := strconv.ParseFloat(string(AppendNumber(nil, x)), 64); err != nil || back != x {
			t.Fatalf("%v is written as %s", x, AppendNumber(nil, x))
		}
	}
}

func TestEveryFormat(t *testing.T) {
	example := Table{Title: "Scores", Columns: []string{"cell", "name", "n", "bias"}, Grouped: true, Notes: []string{"A note."}}
	example.Add(Text("β = 1"), Text("hill"), Count(1000), WithError(-0.12345, 0.004))
	example.Add(Text("β = 1"), Text("a_b"), Count(7), Missing())
	for name, want := range map[string]string{
		"table": "Scores\n  name      n           bias\n----------------------------\nβ = 1\n  hill  1,000  -0.123 ±0.004\n  a_b       7\nA note.\n",
		"csv":   "cell,name,n,bias\nβ = 1,hill,1000,-0.12345\nβ = 1,a_b,7,\n",
		"json": `[
  {"cell": "β = 1", "name": "hill", "n": 1000, "bias": -0.12345},
  {"cell": "β = 1", "name": "a_b", "n": 7, "bias": null}
]
`,
		"markdown": `**Scores**

| cell | name | n | bias |
| --- | --- | ---: | ---: |
| β = 1 | hill | 1,000 | -0.123 ±0.004 |
| β = 1 | a\_b | 7 |  |

A note.
`,
		"latex": `\par\noindent\textbf{Scores}\par\nobreak\smallskip
\noindent{\footnotesize\setlength{\tabcolsep}{3pt}%
\begin{tabular}{@{}lrr@{}}
\toprule
name & $n$ & bias \\
\midrule
\multicolumn{3}{@{}l}{\textit{$\beta = 1$}} \\
hill & 1,000 & $-0.123{\pm}0.004$ \\
a\_b & 7 &  \\
\bottomrule
\end{tabular}}\par\smallskip
\par\noindent{\footnotesize A note.\par}
\medskip
`,
	} {
		format, err := ParseFormat(name)
		if got := render(t, format, example); err != nil || format.String() != name || got != want {
			t.Errorf("%s: got %v and\n%s\nwant\n%s", name, err, got, want)
		}
	}
	if _, err := ParseFormat("xml"); err == nil || !strings.Contains(err.Error(), "table, csv, json, markdown, latex") {
		t.Errorf("got the error %v", err)
	}
}

func awkwardNames() []string {
	return []string{
		`<script>_50% & "x"`, "=1+1", "../x", "@SUM(A1)", " -2+3", "a|b *c* [d](e) `f`", `\input{x} #$^~`, "[1em]", "a,b\r\nc",
		"\x1b[2J\x07\u009b", "Clémençon ζ 尾部指数 😀", "\xff", strings.Repeat("long", 90), strings.Repeat("宽 ", 90),
	}
}

func awkwardTable() Table {
	names := awkwardNames()
	t := Table{Title: strings.Join(names, " "), Columns: []string{names[0], names[1], "x", "y"}, Notes: names, Grouped: true}
	for _, name := range names {
		t.Add(Text(name), Text(name), Text(name), WithError(-1.234e200, 1e198))
	}
	return t
}

func TestTerminalLinesFitAndHoldNoControls(t *testing.T) {
	wide := Table{Columns: slices.Repeat([]string{"number"}, 12)}
	wide.Add(slices.Repeat([]Cell{WithError(-1.234e200, 1e198)}, 12)...)
	out := render(t, Terminal, awkwardTable(), wide)
	for line := range strings.SplitSeq(out, "\n") {
		if uniseg.StringWidth(line) > Width || strings.ContainsFunc(line, unicode.IsControl) {
			t.Errorf("the line %q is too wide or has controls", line)
		}
	}
	if got := strings.Count(out, "宽"); got != 5*90 {
		t.Errorf("wrapping left %d of 450 characters", got)
	}
}

func TestSpreadsheetsMeetTextAndNumbers(t *testing.T) {
	rows, err := csv.NewReader(strings.NewReader(render(t, CSV, awkwardTable(), Table{Title: "second"}))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []string{`<script>_50% & "x"`, "'=1+1", "../x", "'@SUM(A1)", "' -2+3"} {
		if row := rows[i+1]; row[0] != want || row[3] != "-1.234e+200" {
			t.Errorf("got %q, want %q and a plain number", row, want)
		}
	}
}

func TestJSONKeepsText(t *testing.T) {
	out := render(t, JSON, awkwardTable())
	var rows []struct{ X string }
	if err := json.Unmarshal([]byte(out), &rows); err != nil {
		t.Fatal(err)
	}
	for i, name := range awkwardNames() {
		if rows[i].X != strings.ToValidUTF8(name, "\ufffd") {
			t.Errorf("got %q, want %q", rows[i].X, name)
		}
	}
	if strings.ContainsAny(out, "\x1b\x07\u009b") {
		t.Error("controls would reach the terminal")
	}
}

func TestMarkdownKeepsText(t *testing.T) {
	for name, want := range map[string]string{
		`<script>_50% & "x"`:  `&lt;script&gt;\_50% &amp; "x"`,
		"a|b *c* [d](e)\n`f`": "a\\|b \\*c\\* \\[d\\](e) \\`f\\`",
	} {
		if got := escapeMarkdown(name); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestLaTeXCompilesAndKeepsText(t *testing.T) {
	pdflatex, pdftotext := testenv.Tool(t, "pdflatex"), testenv.Tool(t, "pdftotext")
	long := Table{Columns: []string{"row"}}
	for i := range 200 {
		long.Add(Text("row" + strconv.Itoa(i)))
	}
	var everyRune Table
	for block := range slices.Chunk([]rune(allRunes()), 20) {
		everyRune.Notes = append(everyRune.Notes, string(block))
	}
	dir := t.TempDir()
	source := `\documentclass{article}\usepackage{booktabs}\begin{document}` + render(t, LaTeX, awkwardTable(), long, wideTable(), everyRune) + `\end{document}`
	if err := os.WriteFile(filepath.Join(dir, "t.tex"), []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	compile := exec.Command(pdflatex, "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "t.tex")
	compile.Dir = dir
	if log, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, log[max(0, len(log)-1500):])
	}
	text, err := exec.Command(pdftotext, filepath.Join(dir, "t.pdf"), "-").Output()
	for _, want := range []string{"<script>", `50% & "x"`, "=1+1", `\input{x}`, "[1em]", "[U+5C3E]", "row199"} {
		if err != nil || !bytes.Contains(text, []byte(want)) {
			t.Errorf("the PDF lacks %s (%v)", want, err)
		}
	}
}

// allRunes returns Latin, Greek, punctuation and mathematical characters.
func allRunes() string {
	var all strings.Builder
	for _, span := range [][2]rune{{0, 0x400}, {0x2000, 0x2300}} {
		for r := span[0]; r < span[1]; r++ {
			all.WriteRune(r)
		}
	}
	return all.String()
}

func TestASkewedIntervalHoldsItsEstimate(t *testing.T) {
	for want, cell := range map[string]Cell{
		"[3.55, 63.00]": IntervalAround(3.7, 3.55, 63),
		"[0.75, 0.95]":  IntervalAround(0.85, 0.7512, 0.9488),
		"[2.00, 3.00]":  IntervalAround(1, 2, 3),
	} {
		if cell.String() != want {
			t.Errorf("got %s, want %s", cell, want)
		}
	}
}
