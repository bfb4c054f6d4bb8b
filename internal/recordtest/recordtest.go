// Package recordtest gives tests a study's results without a store.
package recordtest

import (
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/record"
)

// Results computes each row when it is read.
type Results struct {
	Plan record.Study
	// Fill sets a row, and returns false for one that is not yet computed.
	Fill   func(cell record.Cell, entry int, row *record.Row) bool
	Stored map[string][]record.Diagnosed
}

// Study returns the plan.
func (r Results) Study() record.Study { return r.Plan }

// EachReplicate reuses its rows, as a store may.
func (r Results) EachReplicate(cell record.Cell, visit func(int64, []*record.Row) error) error {
	values, rows := make([]record.Row, len(cell.Entries)), make([]*record.Row, len(cell.Entries))
	for replicate := int64(1); replicate <= cell.Replicates; replicate++ {
		found := false
		for i := range rows {
			values[i] = record.Row{Replicate: replicate, Estimate: framework.Estimate{Extras: values[i].Extras[:0]}}
			if rows[i] = nil; r.Fill(cell, i, &values[i]) {
				rows[i], found = &values[i], true
			}
		}
		if !found {
			continue
		}
		if err := visit(replicate, rows); err != nil {
			return err
		}
	}
	return nil
}

// Diagnostics returns what Stored holds.
func (r Results) Diagnostics(key string, upTo int64) ([]record.Diagnosed, error) {
	return r.Stored[key][:min(upTo, int64(len(r.Stored[key])))], nil
}

// Cell returns a cell of a source called like its scenario. The scenario and
// each estimator are a name and parameters, such as "hill k=5* jitter=true",
// where * marks a swept one.
func Cell(scenario string, n, replicates int64, truth float64, estimators ...string) record.Cell {
	cell := record.Cell{Key: scenario, N: n, Replicates: replicates, Diagnostics: replicates}
	cell.Scenario, cell.Params = parse(scenario)
	cell.Source = cell.Scenario
	for _, estimator := range estimators {
		label, params := parse(estimator)
		cell.Entries = append(cell.Entries, record.Entry{Key: scenario + "/" + estimator, Label: label, Method: label, Params: params, Truth: truth})
	}
	return cell
}

func parse(text string) (name string, params record.Settings) {
	words := strings.Fields(text)
	for _, word := range words[1:] {
		word, swept := strings.CutSuffix(word, "*")
		key, value, _ := strings.Cut(word, "=")
		params = append(params, record.Setting{Key: key, Value: value, Swept: swept})
	}
	return words[0], params
}
