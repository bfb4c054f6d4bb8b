package report

import (
	"slices"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/render/table"
)

// winnersTable has one row a contest: the leader and its closest rival.
func (s *Summary) winnersTable() table.Table {
	t := table.Table{
		Title:   "Head-to-head",
		Columns: []string{"cell", "leader and closest rival", "MSE difference"},
		Notes: []string{"The difference is the first's squared error less the second's, on the samples that both answered. " +
			"A winner beats every rival beyond noise (paired t test, " + percent(score.Significance) + " level)."},
	}
	t.Notes[0] += s.hindsightCaption()
	for _, c := range s.cells {
		for _, contest := range c.Methods.Contests {
			if d := closest(contest); d.Shared+d.OnlyA+d.OnlyB > 0 {
				t.Add(table.Text(c.brief()), table.Text(s.outcome(c, d)), withError(d.Difference))
			}
		}
	}
	return t
}

// outcome puts a leader's closest duel in words.
func (s *Summary) outcome(c cell, d score.Duel) string {
	leader, rival := s.chosenName(c, d.A), s.chosenName(c, d.B)
	switch d.Outcome {
	case score.Won:
		if d.Limited {
			return leader + " wins, ahead of " + rival + " even without its wildest errors"
		}
		return leader + " wins, ahead of " + rival
	case score.Tied:
		return "no winner: " + leader + " ties with " + rival
	case score.Lost:
		return "no winner: " + leader + " leads overall, but trails " + rival
	case score.TooFew:
		return "no winner: too few samples for " + leader + " and " + rival
	}
	if d.Difference.Value > 0 {
		return "no winner: " + leader + " trails " + rival + " only where the latter answers"
	}
	return "no winner: " + leader + " leads " + rival + " only where the former answers"
}

// closest returns the first duel that the leader did not win, or else that with the runner-up.
func closest(contest score.Contest) score.Duel {
	duels := contest.Leading()
	return duels[max(0, slices.IndexFunc(duels, func(d score.Duel) bool { return d.Outcome != score.Won }))]
}

// duelsTable has each leader's duels.
func (s *Summary) duelsTable() table.Table {
	t := table.Table{
		Title: "Each cell's leader against every rival", Grouped: true,
		Columns: []string{"cell", "rival", "outcome", "MSE difference", "both ok", "only leader", "only rival"},
		Notes:   []string{"A negative difference favours the leader. head-to-head.csv holds every pair."},
	}
	for _, c := range s.cells {
		for _, contest := range c.Methods.Contests {
			for _, d := range contest.Leading() {
				outcome := d.Outcome.String()
				if d.Outcome == score.Inconclusive {
					outcome = "undecided: missing estimates"
				}
				t.Add(table.Text(c.title()+": "+s.chosenName(c, d.A)+" leads"), table.Text(s.chosenName(c, d.B)), table.Text(outcome),
					withError(d.Difference), table.Count(d.Shared), table.Count(d.OnlyA), table.Count(d.OnlyB))
			}
		}
	}
	return t
}
