package scenario

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/usage"
)

func spelt(values []framework.Value) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = v.Text
	}
	return strings.Join(texts, " ")
}

func TestARangeIsTheArrayThatOneWouldWrite(t *testing.T) {
	for _, c := range []struct{ text, values, rounded string }{
		{"from = 10, to = 50, by = 10", "10 20 30 40 50", ""},
		{"from = 10, to = 45, by = 10", "10 20 30 40", ""},
		{"from = 3, to = 3, by = 1", "3", ""},
		{"from = 0.1, to = 0.7, by = 0.2", "0.1 0.3 0.5 0.7", ""},
		{"from = -0.3, to = 0.1, by = 0.1", "-0.3 -0.2 -0.1 0 0.1", ""},
		{"from = 1, to = 2, count = 5", "1 1.25 1.5 1.75 2", "1 2"},
		{"from = 10, to = 1e4, count = 4, log = true", "10 100 1000 10000", ""},
		{"from = 1, to = 2, count = 3, log = true", "1 1.41421356237 2", "1 2"},
	} {
		sweep := mustParse(t, minimal+"params = { x = { "+c.text+" } }").Scenarios[0].Params
		if got, rounded := spelt(sweep.Values("x")), spelt(sweep.Rounded("x")); got != c.values || rounded != c.rounded {
			t.Errorf("%s gives %s, rounded %q; want %s, rounded %q", c.text, got, rounded, c.values, c.rounded)
		}
	}
	sizes := mustParse(t, minimal+"n = { from = 100, to = 1e4, count = 5, log = true }").Scenarios[0].Sizes
	if got := fmt.Sprint(sizes); got != "[100 316 1000 3162 10000]" {
		t.Errorf("the sizes are %s", got)
	}
}

func TestMistakesInRangesTruthsAndScalesNameTheirLine(t *testing.T) {
	const plugin = "[[plugin]]\nname = 'p'\nscript = ['p']\n"
	for line, want := range map[string]string{
		"params = { k = { from = 5, to = 1, by = 1 } }":                "make from less than to",
		"params = { k = { from = 1, to = 5, by = 0 } }":                "by must be a positive number",
		"params = { k = { from = 1, to = 5 } }":                        "either by, or count",
		"params = { k = { from = 1, to = 5, by = 1, count = 3 } }":     "either by, or count",
		"params = { k = { from = 1, to = 5, by = 2, log = true } }":    "either by, or count",
		"params = { k = { from = 0, to = 5, count = 3, log = true } }": "from must be above 0",
		"params = { k = { from = 1, to = 5, count = 1 } }":             "count must be a whole number from 2",
		"params = { k = { from = 1, to = 1e300, by = 1 } }":            "more than 200000 values",
		"params = { k = { from = -1e308, to = 1e308, by = 1 } }":       "more than 200000 values",
		"params = { k = { from = 1, to = 5, step = 1 } }":              `unknown key "step"`,
		"params = { k = { to = 5, by = 1 } }":                          "from is missing",
		"n = { from = 1, to = 2, by = 0.5 }":                           "n must be a whole number",
		"exceedance = [1e-3, 1]":                                       "between 0 and 1",
		"exceedance = 0":                                               "between 0 and 1",
		"exceedance = [0.1, 0.1]":                                      "twice",
		"truth = 'beta'":                                               "params does not set",
		"params = { law = 'a' }\ntruth = 'law'":                        "no positive number",
		"[study]\nscale = 'x'":                                         `the scale "x" is unknown`,
		"[study]\nprecision = 2":                                       "between 0 and 1",
		plugin + "needs = ['serie']":                                   `did you mean "series"`,
		plugin + "handles = ['path']":                                  "unknown here",
		plugin + "gives = ['chain']":                                   `role = "source"`,
	} {
		_, err := Parse("study.toml", []byte(minimal+line))
		place := fmt.Sprintf("study.toml:%d: ", 1+strings.Count(minimal+line, "\n"))
		if !usage.Is(err) || !strings.HasPrefix(err.Error(), place) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngives %v\nwant %s…%s", line, err, place, want)
		}
	}
}
