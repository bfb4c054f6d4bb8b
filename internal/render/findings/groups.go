package findings

import (
	"fmt"
	"slices"

	"github.com/tailbench/tailbench/internal/estimates"
	"github.com/tailbench/tailbench/internal/render/table"
)

// groupsHeadline judges the comparison at the level of the intervals.
func groupsHeadline(s *estimates.Set) string {
	c := s.Comparison
	if c.Groups < 2 {
		return "The groups of " + s.Name + " cannot be compared: fewer than two have a β with a standard error or an interval."
	}
	groups := fmt.Sprintf("the %d groups of %s", c.Groups, s.Name)
	if c.Groups < len(s.Parts) {
		groups = fmt.Sprintf("%d of the %d groups of %s", c.Groups, len(s.Parts), s.Name)
	}
	p := "p = " + table.Significant(c.P, 2).String()
	if c.P < 1e-4 {
		p = "p < 0.0001"
	}
	if c.P < 1-s.Level {
		if slices.ContainsFunc(s.Parts, func(p estimates.Part) bool { return p.Clustered != nil && p.Clustered != p.Main() }) {
			return fmt.Sprintf("β may differ between %s (%s, which is too small where the extremes cluster).", groups, p)
		}
		if c.CautiousP >= 1-s.Level {
			return fmt.Sprintf("β differs between %s (%s), though tails of different shapes could explain that too.", groups, p)
		}
		return fmt.Sprintf("β differs between %s (%s).", groups, p)
	}
	return fmt.Sprintf("There is no evidence that β differs between %s (%s).", groups, p)
}

// groupTable has a row for each group, from its main estimator.
func groupTable(s *estimates.Set) table.Table {
	t := table.Table{Columns: []string{"group", "n", "verdict", "β", intervalName(s.Level), "threshold", "used", "ξ = 1/β", xiIntervalColumn}}
	var source string
	for _, p := range s.Parts {
		numbers := make([]table.Cell, 6)
		if r := p.Main(); r != nil {
			source = "The estimates are those of " + r.Name() + ". "
			if !p.Refuted() || r.Named {
				numbers = slices.Concat(betaCells(*r), xiCells(r.Xi))
			}
			if len(p.Rows) == 1 && !r.OK() && r.Note != "" {
				t.Notes = append(t.Notes, inGroup(s, p, note(*r)))
			}
		}
		t.Add(slices.Concat([]table.Cell{table.Text(p.Group), table.Count(p.N), table.Text(string(p.Verdict()))}, numbers)...)
	}
	if c := s.Comparison; c.Groups >= 2 {
		source += fmt.Sprintf("The test is Cochran's, for ln β in independent groups, against sampling error: Q = %s with df = %d, about a common β of %s. ",
			table.Significant(c.Q, 3), c.Groups-1, table.Significant(c.Common, 3))
		if c.Groups < len(s.Parts) {
			source += "It leaves out the groups that have no standard error, no power tail, or one that is cut off. "
		}
	}
	t.Notes = append(t.Notes, source+"β is the exponent in P(S > x) ≈ x^−β, and ξ the extreme-value index.")
	return t
}
