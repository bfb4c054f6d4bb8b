package table

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
)

func TestFormulasAreSetAsMathematics(t *testing.T) {
	for text, want := range map[string]string{
		"burr, ρ = −0.5, n = 1,000": `burr, $\rho = -0.5$, $n = 1{,}000$`,
		"hill k=5 (best k)":         `hill $k = 5$ (best $k$)`,
		"zeta beta=2":               `zeta $\beta = 2$`,
		"p = 1e-05 on ln β.":        `$p = 10^{-5}$ on $\ln\beta$.`,
		"kk=5 k=5$ a k=auto":        `kk=5 k=5\$ a k=auto`,
	} {
		if got := latexText(text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	paper := Table{Columns: []string{"<law>", "x"}, Keys: 1}
	paper.Add(Text("<b> β = −2"), Significant(-2e-9, 2).Stressed(Bold).Remarked("<"))
	var out bytes.Buffer
	paper.WriteHTML(&out)
	for _, want := range []string{"&lt;b&gt; <var>β</var>\u00a0=\u00a0−2", "<b>−2.0·10<sup>−9</sup></b></td><td class=\"remark\">&lt;</td>"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%s is not in %s", want, &out)
		}
	}
}

// wideTable is too wide and too long for a page.
func wideTable() Table {
	t := Table{Title: "Wide", Columns: []string{"law"}, Keys: 1, Notes: []string{"50% & more"}}
	for j := range 20 {
		t.Columns = append(t.Columns, fmt.Sprintf("long-method%d (best k)", j))
	}
	for i := range 50 {
		row := []Cell{Text(fmt.Sprint("law", i))}
		for j := range 20 {
			row = append(row, Significant(float64(j+1)/7, 3).Stressed(Stress(j%3)).Remarked("†"))
		}
		t.Add(row...)
	}
	return t
}

func TestAWideTableIsPartedAndKeepsEveryNumber(t *testing.T) {
	out := render(t, LaTeX, wideTable())
	if parts := strings.Count(out, "\nlaw49 &"); parts < 2 || strings.Count(out, `\dagger`) != 50*20 || strings.Count(out, `\caption{Wide. 50\% \& more}`) != 1 {
		t.Errorf("got %d parts:\n%.2000s", parts, out)
	}
}

func TestJSONNests(t *testing.T) {
	nested := Table{Columns: []string{"all"}}
	nested.Add(Object([]string{"a", "b"}, []Cell{List(Text(`"`), Number(0.5), Missing()), List()}))
	if got, want := render(t, JSON, nested), "[\n  "+`{"all": {"a": ["\"", 0.5, null], "b": []}}`+"\n]\n"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
