package analysis

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/trajectory"
	"github.com/tailbench/tailbench/internal/usage"
)

// Subject is the data that the estimators meet.
type Subject struct {
	name            string
	parts           []part
	grouped         bool
	notes, warnings []string
	diagnostics     []framework.Diagnostic
}

// part is one group's sample, or that of all data.
type part struct {
	group   string
	n       int64 // observations, or the steps of a path
	sample  framework.Sample
	encoded *host.Sample
}

func (p part) traits() (traits framework.Traits) {
	if len(p.sample.Series) > 0 {
		traits |= framework.TimeOrder
	}
	if c := p.sample.Chain; c != nil {
		traits |= framework.ChainSummary
		if int64(len(c.Times)) == c.Visits {
			traits |= framework.VisitTimes
		}
		if len(c.Path) > 0 {
			traits |= framework.Path
		}
	}
	return traits
}

// OfData returns the subject for observations, in their groups if they have any.
func OfData(name string, data datafile.Data) Subject {
	s := Subject{name: name, grouped: len(data.Groups) > 0, notes: data.Notes, warnings: data.Warnings}
	groups := data.Groups
	if !s.grouped {
		groups = []datafile.Group{{Sample: data.Sample}}
	}
	for _, g := range groups {
		s.parts = append(s.parts, part{g.Name, g.Sample.N(), g.Sample, host.Encode(g.Sample)})
	}
	return s
}

// PathRequest asks for the return times of a recorded path.
type PathRequest struct {
	Name   string // of the user's file
	Data   datafile.Data
	Source string // one with the parameters file and decimal, and set if that is given
	Set    string
}

// OfPath has a source turn a path into return times. The source loads the
// states as they were parsed, so it needs no option of the reader's and no standard input.
func OfPath(ctx context.Context, h *host.Host, req PathRequest, choice Choice, settings Settings) (Subject, error) {
	method, err := h.Method(ctx, host.Source, req.Source)
	if err != nil {
		return Subject{}, err
	}
	dir, err := os.MkdirTemp("", "tailbench-path-")
	if err != nil {
		return Subject{}, err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // nothing more can be done
	// The name and the decimal mark are part of the random stream's address, and so are always the same.
	const base = "states.txt"
	if dir, err = filepath.Abs(dir); err != nil {
		return Subject{}, err
	}
	copied := filepath.Join(dir, base)
	if err := trajectory.WriteStates(copied, req.Data.Path); err != nil {
		return Subject{}, err
	}
	params := framework.Params{"file": framework.Text(base), "decimal": framework.Text("point")}
	if req.Set != "" {
		params["set"] = framework.Text(req.Set)
	}
	inUsersWords := strings.NewReplacer(copied, req.Name, base, req.Name, `parameter "set"`, "--set").Replace
	source, err := h.Configure(ctx, method, params, dir, 0)
	if errors.As(err, &host.Refusal{}) {
		return Subject{}, usage.Wrap(errors.New(inUsersWords(err.Error())))
	} else if err != nil {
		return Subject{}, err
	}

	call := host.DrawCall{Source: source, Stream: source.SampleStream(settings.Seed), Replicates: []int64{1}}
	for _, e := range choice.estimators {
		if source.Plan.Gives.Has(e.Method.Needs) {
			call.For(e.Method)
		}
	}
	if settings.Diagnose {
		call.DiagnoseUpTo = 1
	} else {
		call.Want = 0
	}
	drawn, err := h.Draw(ctx, call)
	if err != nil {
		return Subject{}, err
	}
	if drawn[0].Sample == nil {
		return Subject{}, fmt.Errorf("%s: %s", req.Source, inUsersWords(drawn[0].Failure))
	}
	sample, err := drawn[0].Sample.Decode()
	if err != nil {
		return Subject{}, fmt.Errorf("%s gave a bad sample: %w", req.Source, err)
	}
	s := Subject{
		name: req.Name, parts: []part{{n: source.N, sample: sample, encoded: drawn[0].Sample}},
		notes: slices.Clone(req.Data.Notes), warnings: req.Data.Warnings, diagnostics: drawn[0].Diagnostics,
	}
	for _, note := range source.Plan.Notes {
		if !strings.HasPrefix(note, base) {
			s.notes = append(s.notes, note)
		}
	}
	if chain := sample.Chain; chain != nil {
		s.notes = append(s.notes, fmt.Sprintf("completed return times: %d; steps since the last return: %.0f", sample.N(), chain.Censored))
	}
	return s, nil
}
