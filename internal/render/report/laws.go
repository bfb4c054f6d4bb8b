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

// rmseTable is the table of a methods paper: a row for each law, and a column for each method.
func (s *Summary) rmseTable() table.Table {
	cells := slices.DeleteFunc(slices.Clone(s.cells), func(c cell) bool { return c.Beta() == 0 })
	t := table.Table{Title: "RMSE of " + s.symbol() + " by law and estimator", Columns: []string{"law", "β", "n"}, Keys: 3}
	methods := methodsIn(cells)
	for _, method := range methods {
		t.Columns = append(t.Columns, s.methodName(method))
	}
	var marks rmseMarks
	places := lastPlaces(cells)
	for at, c := range cells {
		row, stresses := []table.Cell{table.Text(c.lawBesideBeta()), table.Number(c.Beta()), table.Count(c.N)}, c.stresses()
		for _, method := range methods {
			number := table.Missing()
			if i, found := c.Methods.Find(method); found {
				number = marks.entry(s, c, i, stresses[i], places[at])
			} else {
				marks.absent = true
			}
			row = append(row, number)
		}
		t.Add(row...)
	}
	t.Notes = []string{"Each is over " + replicatesOf(cells) + "." + marks.explained()}
	return t
}

// lastPlaces returns for each cell the power of ten at which its RMSEs end. It is
// the same for all, so that columns line up, unless that leaves a row's least under two digits.
func lastPlaces(cells []cell) []int {
	places, common := make([]int, len(cells)), -3
	for at, c := range cells {
		least := 1.0
		for _, i := range c.Methods.Entries {
			if rmse := c.Scores[i].RMSE.Value; rmse > 0 && rmse < least {
				least = rmse
			}
		}
		places[at] = int(math.Floor(math.Log10(least))) - 1
		common = max(-4, min(common, places[at]))
	}
	for at := range places {
		places[at] = min(places[at], common)
	}
	return places
}

// methodsIn returns those that any of the cells has, in the scenario file's order.
func methodsIn(cells []cell) (methods []int) {
	for _, c := range cells {
		for _, i := range c.Methods.Entries {
			methods = append(methods, c.Methods.Who[i])
		}
	}
	slices.Sort(methods)
	return slices.Compact(methods)
}

// lawBesideBeta names the law for a table that has a column for β.
func (c cell) lawBesideBeta() string {
	return typeset(c.Scenario, slices.DeleteFunc(slices.Clone(c.Params), func(p record.Setting) bool {
		// A scenario's own name stands for its fixed parameters.
		return scoring.NumberOf(c.Params, p.Key) == c.Beta() && p.Key == "beta" || !p.Swept && c.Scenario != c.Source
	}))
}

// stresses marks, by entry, the leader among those that aim at β, and those that it has not beaten.
func (c cell) stresses() map[int]table.Stress {
	stresses := map[int]table.Stress{}
	for _, contest := range c.Methods.Contests {
		if leader := contest.Order[0]; c.Entries[leader].Truth == c.Beta() && c.Scores[leader].OK > 0 {
			stresses[leader] = table.Bold
			for _, d := range contest.Leading() {
				if d.Outcome == score.Tied {
					stresses[d.B] = table.Underlined
				}
			}
		}
	}
	return stresses
}

// rmseMarks notes which marks a table uses, so that its caption explains those alone.
type rmseMarks struct {
	stressed                         [3]bool
	errors                           []float64 // Monte Carlo, relative
	tuned                            string
	missing, gappy, otherAim, absent bool
}

func (m *rmseMarks) entry(s *Summary, c cell, i int, stress table.Stress, place int) table.Cell {
	scores, remark := &c.Scores[i], ""
	if gappy(scores) {
		remark, m.gappy = "†", true
	}
	if scores.Target.Beta != c.Beta() {
		remark, m.otherAim = remark+"‡", true
	}
	if tuned := s.tunedValues(c, i); len(tuned) > 0 && scores.RMSE.Known() {
		var values []string
		for _, p := range tuned {
			values = append(values, p.Value)
		}
		remark, m.tuned = remark+" ("+strings.Join(values, ", ")+")", s.Methods[c.Methods.Who[i]].Tuned
	}
	if relative := scores.RMSE.MCSE / scores.RMSE.Value; relative >= 0 {
		m.errors = append(m.errors, relative)
	}
	m.stressed[stress], m.missing = true, m.missing || scores.OK < scores.Replicates()
	return table.Fixed(scores.RMSE.Value, place).Stressed(stress).Remarked(remark)
}

func (m *rmseMarks) explained() (text string) {
	if slices.Sort(m.errors); len(m.errors) > 0 {
		text += " Its Monte Carlo standard error is typically " + table.Significant(100*scoring.Quantile(m.errors, 0.5), 2).String() + "% of it."
	}
	if m.stressed[table.Bold] {
		text += " Bold marks the best of a row"
		if m.missing {
			text += ", with a missing estimate counted as an error of 100%"
		}
		text += "."
	}
	if m.stressed[table.Underlined] {
		text += " Underlining marks those within noise of it (paired t test, " + percent(score.Significance) + " level)."
	}
	if m.tuned != "" {
		text += " In brackets is the best " + m.tuned + " for that law, chosen with hindsight: real data would not reveal it."
	}
	if m.absent {
		text += " A blank is an estimator that was not run on that law."
	}
	if m.gappy {
		text += " † More than " + percent(score.MaxUnanswered) + " of the estimates are missing, and the RMSE is that of the rest."
	}
	if m.otherAim {
		text += " ‡ Scored against min(β, 1), which it estimates."
	}
	return text
}

// replicatesOf returns "1,000 replicates" or "200 to 1,000 replicates".
func replicatesOf(cells []cell) string {
	var counts []int64
	for _, c := range cells {
		for i := range c.Scores {
			counts = append(counts, c.Scores[i].Replicates())
		}
	}
	if len(counts) == 0 {
		return "no replicates"
	}
	least, most := slices.Min(counts), slices.Max(counts)
	if least == most {
		return table.Plural(most, "replicate")
	}
	return count(least) + " to " + table.Plural(most, "replicate")
}
