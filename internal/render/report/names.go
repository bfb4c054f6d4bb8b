package report

import (
	"math"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/scoring"
)

// named returns a name followed by parameters, as a scenario file spells them.
func named(name string, params record.Settings) string {
	words := []string{name}
	for _, p := range params {
		words = append(words, p.Key+"="+p.Value)
	}
	return strings.TrimSpace(strings.Join(words, " "))
}

// typeset is like named, as a paper would have it: burr, β = 2, ρ = −1.
func typeset(name string, params record.Settings) string {
	words := []string{name}
	for _, p := range params {
		if !math.IsNaN(scoring.NumberOf(params, p.Key)) && p.Value[0] == '-' {
			p.Value = "−" + p.Value[1:]
		}
		words = append(words, table.Greek(p.Key)+" = "+p.Value)
	}
	return strings.Join(words, ", ")
}

// lawIn names the cell's scenario, its source and that source's parameters.
func (c cell) lawIn(style func(string, record.Settings) string) string {
	if c.Source == c.Scenario {
		return style(c.Scenario, c.Params)
	}
	return c.Scenario + ": " + style(c.Source, c.Params)
}

// title names the cell in full.
func (c cell) title() string { return c.lawIn(named) + c.size() }

// label is the title for a figure.
func (c cell) label() string { return c.lawIn(typeset) + c.size() }

// brief names the cell by what tells it from the others.
func (c cell) brief() string { return named(c.Scenario, scoring.Swept(c.Params)) + c.size() }

func (c cell) size() string {
	if c.N == 0 {
		return ""
	}
	return ", n = " + count(c.N)
}

// entryName names entry i with all its parameters.
func (c cell) entryName(i int) string { return named(c.Entries[i].Label, c.Entries[i].Params) }

// methodName marks a method whose sweep is taken at its best.
func (s *Summary) methodName(method int) string {
	m := s.Methods[method]
	if m.Tuned == "" {
		return named(m.Label, m.Params)
	}
	if m.Middle {
		return named(m.Label, m.Params) + " (middle " + m.Tuned + ")"
	}
	return named(m.Label, m.Params) + " (best " + m.Tuned + ")"
}

// chosenName names the entry that stands for its method in a cell, and says how it was chosen.
func (s *Summary) chosenName(c cell, i int) string {
	m := s.Methods[c.Methods.Who[i]]
	switch {
	case m.Tuned == "":
		return named(m.Label, m.Params)
	case c.Scores[i].RMSE.Known():
		return named(m.Label, slices.Concat(m.Params, s.tunedValues(c, i))) + " (best)"
	}
	return named(m.Label, slices.Concat(m.Params, s.tunedValues(c, i))) + " (middle)"
}

// tunedValues returns the parameters of entry i that its method sweeps.
func (s *Summary) tunedValues(c cell, i int) record.Settings {
	tuned := strings.Split(s.Methods[c.Methods.Who[i]].Tuned, ", ")
	return slices.DeleteFunc(slices.Clone(c.Entries[i].Params), func(p record.Setting) bool { return !slices.Contains(tuned, p.Key) })
}

// symbol names the scale's quantity.
func (s *Summary) symbol() string {
	return map[score.Scale]string{score.Beta: "β", score.Xi: "ξ", score.Log: "ln β"}[s.Scale]
}

// truth returns the true value of the cell's law on the study's scale, or NaN.
func (s *Summary) truth(c cell) float64 { return score.Target{Scale: s.Scale, Beta: c.Beta()}.Truth() }

func count(n int64) string { return table.Count(n).String() }

func percent(share float64) string { return table.Number(100*share).String() + "%" }

// span describes numbers without listing more than four: "5, 10 … 1,000" or "12 values from 1 to 50".
func span(values []float64) string {
	values = slices.Compact(slices.Sorted(slices.Values(values)))
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = table.Number(v).String()
	}
	last := len(values) - 1
	if len(values) <= 4 {
		return strings.Join(texts, ", ")
	}
	for i, step := 1, values[1]-values[0]; i <= last; i++ {
		if math.Abs(values[i]-values[i-1]-step) > 1e-6*step {
			return table.Plural(len(values), "value") + " from " + texts[0] + " to " + texts[last]
		}
	}
	return texts[0] + ", " + texts[1] + " … " + texts[last]
}
