// Package record defines a study as it is stored, which is all that scores,
// tables and reports may know of it. The JSON names are part of the store's
// format.
package record

import (
	"time"

	"github.com/tailbench/tailbench/framework"
)

// Study is a planned study.
type Study struct {
	Name   string  `json:"name"`
	Seed   int64   `json:"seed"`
	Level  float64 `json:"level"`
	Cells  []Cell  `json:"cells"`
	Shard  Shard   `json:"shard"`
	Origin Origin  `json:"origin"`

	Scale     string  `json:"scale,omitempty"`     // of the scores: "beta", "xi" or "log"; empty for "beta"
	Precision float64 `json:"precision,omitempty"` // the relative Monte Carlo error of RMSE at which a cell stops; 0 for none
}

// Cell is one source with fixed parameters and size, and the estimators that meet its samples.
type Cell struct {
	Key         string   `json:"key"` // of the samples: their stream and what draws them
	Scenario    string   `json:"scenario"`
	Source      string   `json:"source"`
	Params      Settings `json:"params"`
	N           int64    `json:"n"`
	Replicates  int64    `json:"replicates"`
	Diagnostics int64    `json:"diagnostics"` // replicates 1 to this one keep their diagnostics
	Entries     []Entry  `json:"entries"`

	Quantiles []TrueQuantile `json:"quantiles,omitempty"` // to be scored

	// MostReplicates is set once the cell has reached the study's precision. It
	// is what the scenario file allows; Replicates is then how many it took.
	MostReplicates int64 `json:"most_replicates,omitempty"`
}

// Questions returns what the cell asks of its estimators about the far tail, or nil.
func (c Cell) Questions() *framework.Questions {
	if len(c.Quantiles) == 0 {
		return nil
	}
	questions := &framework.Questions{}
	for _, q := range c.Quantiles {
		questions.Exceedance = append(questions.Exceedance, q.Exceedance)
	}
	return questions
}

// TrueQuantile is the size that a cell's law exceeds with a given probability.
type TrueQuantile struct {
	Exceedance float64 `json:"exceedance"`
	Size       float64 `json:"size"`
}

// Entry is one estimator, with fixed parameters, in one cell. Label and Params
// together are unique in the cell, and identify the estimator across cells.
type Entry struct {
	Key    string   `json:"key"` // of the rows: the cell's key and what estimates from its samples
	Label  string   `json:"label"`
	Method string   `json:"method"`
	Params Settings `json:"params"`
	Truth  float64  `json:"truth"` // of the estimator's estimand; 0 if unknown
}

// SweptName returns the label with the parameters that are swept, as in "hill:k=20".
func (e Entry) SweptName() string {
	name, separator := e.Label, ":"
	for _, setting := range e.Params {
		if setting.Swept {
			name, separator = name+separator+setting.Key+"="+setting.Value, ","
		}
	}
	return name
}

// Origin is what is needed to repeat a run.
type Origin struct {
	Version  string   `json:"version"`  // of tailbench
	Platform string   `json:"platform"` // system, architecture and Go version
	File     string   `json:"file"`     // base name of the scenario file
	Text     string   `json:"text"`     // its content
	Inputs   []Input  `json:"inputs"`
	Notes    []string `json:"notes"` // said while planning: estimators left out, how files were read
}

// Input is a plugin, script or data file that results depend on.
type Input struct {
	Kind        string `json:"kind"` // "source", "estimator" or "file"
	Name        string `json:"name"`
	Version     string `json:"version"`
	Fingerprint string `json:"fingerprint"`
}

// Row is one stored estimate. Its Diagnostics are stored apart.
type Row struct {
	framework.Estimate

	Replicate    int64         // from 1
	EstimateTime time.Duration // inside the estimator
	DrawTime     time.Duration // inside the source, for this row's sample
}

// Diagnosed is the diagnostics of one replicate.
type Diagnosed struct {
	Replicate   int64
	Diagnostics []framework.Diagnostic
}

// Results reads a study's results. It is safe for concurrent use.
type Results interface {
	Study() Study
	// EachReplicate calls visit, in increasing order, for each replicate of
	// the cell that has any row. rows[i] belongs to cell.Entries[i], is nil
	// when not yet computed, and is valid during the call. Memory does not
	// grow with the number of replicates.
	EachReplicate(cell Cell, visit func(replicate int64, rows []*Row) error) error
	// Diagnostics returns those of replicates 1 to upTo, in order, under the
	// key of a Cell (its source's) or of an Entry.
	Diagnostics(key string, upTo int64) ([]Diagnosed, error)
}
