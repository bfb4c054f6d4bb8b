package bench

import (
	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/scoring"
)

// Score is how one estimator did in one cell.
type Score struct {
	Scenario     string
	Cell         int // within its scenario, from 1
	Source       string
	SourceParams string // as in the CSV files: key=value pairs joined by semicolons
	N            int64

	Estimator string // its label, with the parameters that are swept, as in "hill:k=20"
	Method    string
	Params    string // all that the scenario file sets, written as SourceParams

	Target score.Target
	score.Scores
	Quantiles   map[float64]score.Scores            // by exceedance: of ln(size)
	Verdicts    map[framework.Verdict]score.Measure // the share of replicates that got each
	FirstFailed int64                               // the replicate; 0 for none

	cell  *scoring.Cell
	entry int
}

func listScores(cells []*scoring.Cell) (scores []Score) {
	inScenario := map[string]int{}
	for _, c := range cells {
		inScenario[c.Scenario]++
		for i, entry := range c.Entries {
			scored := &c.Scores[i]
			s := Score{
				Scenario: c.Scenario, Cell: inScenario[c.Scenario], Source: c.Source, SourceParams: c.Params.String(), N: c.N,
				Estimator: entry.SweptName(), Method: entry.Method, Params: entry.Params.String(),
				Target: scored.Target, Scores: scored.Scores, FirstFailed: scored.FirstFailed, cell: c, entry: i,
				Quantiles: map[float64]score.Scores{}, Verdicts: map[framework.Verdict]score.Measure{},
			}
			for j, quantile := range scored.Quantiles {
				s.Quantiles[c.Quantiles[j].Exceedance] = quantile
			}
			for _, given := range scored.Verdicts {
				s.Verdicts[given.Verdict] = scored.Share(given.Verdict)
			}
			scores = append(scores, s)
		}
	}
	return scores
}
