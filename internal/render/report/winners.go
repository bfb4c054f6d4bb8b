package report

import (
	"fmt"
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
	for _, c := range s.cells {
		for _, contest := range c.contests {
			if d := closest(contest); d.Shared+d.OnlyA+d.OnlyB > 0 {
				t.Add(table.Text(c.brief()), table.Text(s.outcome(c, d)), withError(d.Difference))
			}
		}
	}
	return t
}

// outcome puts a leader's closest duel in words.
func (s *Summary) outcome(c cell, d score.Duel) string {
	leader, rival := s.competitors[c.who[d.A]].String(), s.competitors[c.who[d.B]].String()
	switch d.Verdict {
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
	return duels[max(0, slices.IndexFunc(duels, func(d score.Duel) bool { return d.Verdict != score.Won }))]
}

func (s *Summary) rankingTable() table.Table {
	t := table.Table{
		Title:   "Overall ranking",
		Columns: []string{"league", "rank", "estimator", "RMSE ratio", "if ok only", "ok %", "cells", "wins"},
		Grouped: len(s.leagues) > 1,
		Notes:   []string{"The ratio is the geometric mean, over cells, of RMSE relative to the first."},
	}
	ok, rows := s.answeredByCompetitor()
	for l, league := range s.leagues {
		for place, standing := range league {
			who := standing.Competitor
			t.Add(table.Text(fmt.Sprint("league ", l+1)), table.Count(int64(place+1)), table.Text(s.competitors[who].String()),
				withError(standing.Ratio), table.Rounded(standing.PlainRatio, standing.Ratio.MCSE*standing.PlainRatio/standing.Ratio.Value),
				okPercent(ok[who], rows[who]), table.Count(int64(standing.Cells)), table.Count(int64(standing.Wins)))
		}
		if second := league[1]; !second.Behind() {
			t.Notes = append(t.Notes, fmt.Sprintf("%s is not shown to be ahead of %s beyond noise.", s.competitors[league[0].Competitor], s.competitors[second.Competitor]))
		}
	}
	if slices.Equal(ok, rows) {
		t = t.Without("if ok only").Without("ok %")
	} else {
		t.Notes[0] += " It counts an undefined or failed estimate as 0, or as that of the cell's leader if that is worse; the next column leaves those out."
	}
	if !t.Grouped {
		return t.Without("league")
	}
	t.Notes = append(t.Notes, "Estimators of different leagues never met, and cannot be compared.")
	return t
}

// answeredByCompetitor counts ok rows and all rows in the cells with a truth.
func (s *Summary) answeredByCompetitor() (ok, rows []int64) {
	ok, rows = make([]int64, len(s.competitors)), make([]int64, len(s.competitors))
	for _, c := range s.cells {
		for i, scores := range c.scores {
			if c.Entries[i].Truth != 0 {
				ok[c.who[i]] += scores.OK
				rows[c.who[i]] += scores.Replicates()
			}
		}
	}
	return ok, rows
}
