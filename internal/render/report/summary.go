// Package report turns a study's stored results into its result files, its
// printed summary and its HTML report.
package report

import (
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/render/figure"
	"github.com/tailbench/tailbench/internal/render/table"
)

// Summary is the scores of a study.
type Summary struct {
	study       record.Study
	cells       []cell
	competitors []competitor
	leagues     [][]score.Standing
	inks        []figure.Ink // by competitor; set with cell.featured, for a report
}

// cell is a cell of the study with its scores.
type cell struct {
	record.Cell
	scores   []score.Scores // by entry
	contests []score.Contest
	who      []int // by entry: an index into Summary.competitors
	featured []int // the entries that figures compare
}

// competitor is an estimator as it is followed across cells: a label and the
// parameters that tell its entries in one cell apart. Other parameters may
// differ from cell to cell.
type competitor struct {
	label  string
	params record.Settings
}

func (c competitor) String() string { return named(c.label, c.params) }

type visitor = func(replicate int64, rows []*record.Row) error

// summarize scores a study, and shows each cell's rows to the visitor that observe gives for it.
func summarize(results record.Results, observe func(record.Cell) visitor) (*Summary, error) {
	s := &Summary{study: results.Study()}
	var who [][]int
	s.competitors, who = identify(s.study.Cells)
	scored := make([]score.Cell, len(s.study.Cells))
	for i, planned := range s.study.Cells {
		var err error
		if scored[i], err = score.OfCell(results, planned, s.study.Level, observe(planned)); err != nil {
			return nil, err
		}
		s.cells = append(s.cells, cell{Cell: planned, scores: scored[i].Scores, contests: scored[i].Contests, who: who[i]})
	}
	s.leagues = score.Rank(scored, who)
	return s, nil
}

// identify returns the competitors, and which of them each entry of each cell is.
func identify(cells []record.Cell) (competitors []competitor, who [][]int) {
	numbers := map[[2]string]int{}
	for _, c := range cells {
		// Entries that share a label without a sweep differ in some other parameter.
		uses := map[[2]string]int{}
		for _, entry := range c.Entries {
			uses[[2]string{entry.Label, swept(entry.Params).String()}]++
		}
		ids := make([]int, len(c.Entries))
		for i, entry := range c.Entries {
			params := swept(entry.Params)
			if uses[[2]string{entry.Label, params.String()}] > 1 {
				params = entry.Params
			}
			key := [2]string{entry.Label, params.String()}
			if _, known := numbers[key]; !known {
				numbers[key] = len(competitors)
				competitors = append(competitors, competitor{entry.Label, params})
			}
			ids[i] = numbers[key]
		}
		who = append(who, ids)
	}
	return competitors, who
}

func swept(params record.Settings) record.Settings {
	return slices.DeleteFunc(slices.Clone(params), func(s record.Setting) bool { return !s.Swept })
}

// Failed returns the number of rows whose status is failed.
func (s *Summary) Failed() (failed int64) {
	for _, c := range s.cells {
		for _, scores := range c.scores {
			failed += scores.Failed
		}
	}
	return failed
}

// Missing returns the number of rows of the study, or of its shard, that are not yet computed.
func (s *Summary) Missing() int64 {
	missing := s.study.Rows()
	for _, c := range s.cells {
		for _, scores := range c.scores {
			missing -= scores.Replicates()
		}
	}
	return missing
}

// named returns a name followed by parameters, for people.
func named(name string, params record.Settings) string {
	words := []string{name}
	for _, p := range params {
		words = append(words, p.Key+"="+p.Value)
	}
	return strings.TrimSpace(strings.Join(words, " "))
}

// law names the cell's scenario and its source's parameters.
func (c cell) law() string {
	if c.Source == c.Scenario {
		return named(c.Scenario, c.Params)
	}
	return c.Scenario + ": " + named(c.Source, c.Params)
}

// title names the cell in full.
func (c cell) title() string { return c.law() + c.size() }

// brief names the cell by what tells it from the others.
func (c cell) brief() string { return named(c.Scenario, swept(c.Params)) + c.size() }

func (c cell) size() string {
	if c.N == 0 {
		return ""
	}
	return ", n = " + count(c.N)
}

// entryName names entry i with all its parameters.
func (c cell) entryName(i int) string { return named(c.Entries[i].Label, c.Entries[i].Params) }

// truth returns the largest true value among the entries, which is β if any aims at it; 0 if unknown.
func (c cell) truth() (truth float64) {
	for _, entry := range c.Entries {
		truth = max(truth, entry.Truth)
	}
	return truth
}

func count(n int64) string { return table.Count(n).String() }

// counted returns "1 cell" or "2 cells".
func counted[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return count(int64(n)) + " " + noun
}

func percent(share float64) string { return table.Number(100*share).String() + "%" }
