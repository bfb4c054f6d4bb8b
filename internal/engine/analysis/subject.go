package analysis

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/usage"
)

// Subject is the sample that the estimators meet.
type Subject struct {
	Notes []string // from the source of a path

	name        string
	n           int64 // observations, or the steps of a path
	sample      framework.Sample
	encoded     *host.Sample
	diagnostics []framework.Diagnostic
}

// OfSample returns the subject for the observations in the named file.
func OfSample(name string, sample framework.Sample) Subject {
	return Subject{name: name, n: sample.N(), sample: sample, encoded: host.Encode(sample)}
}

// PathRequest asks for the return times of a recorded path.
type PathRequest struct {
	Name       string // of the user's file
	States     []float64
	Source     *host.Method // one with the parameters file and decimal, and set if that is given
	Set        string
	Estimators []Estimator
}

// OfPath has a source turn a path into return times. The source reads a plain
// copy of the states, so it needs no option of the reader's and no standard input.
func OfPath(ctx context.Context, h *host.Host, req PathRequest, settings Settings) (Subject, error) {
	dir, err := os.MkdirTemp("", "tailbench-path-")
	if err != nil {
		return Subject{}, err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // nothing more can be done
	// The name is part of the random stream's address, and so is always the same.
	const base = "states.txt"
	if dir, err = filepath.Abs(dir); err != nil {
		return Subject{}, err
	}
	copied := filepath.Join(dir, base)
	if err := writeStates(copied, req.States); err != nil {
		return Subject{}, err
	}
	params := framework.Params{"file": framework.Text(base), "decimal": framework.Text("point")}
	if req.Set != "" {
		params["set"] = framework.Text(req.Set)
	}
	inUsersWords := strings.NewReplacer(copied, req.Name, base, req.Name, `parameter "set"`, "--set").Replace
	source, err := h.Configure(ctx, req.Source, params, dir, 0)
	if errors.As(err, &host.Refusal{}) {
		return Subject{}, usage.Wrap(errors.New(inUsersWords(err.Error())))
	} else if err != nil {
		return Subject{}, err
	}

	call := host.DrawCall{Source: source, Stream: source.SampleStream(settings.Seed), Replicates: []int64{1}}
	for _, e := range req.Estimators {
		call.Need |= e.Method.Needs
		if settings.Diagnose {
			call.Want, call.DiagnoseUpTo = call.Want|e.Method.CurveNeeds, 1
		}
	}
	drawn, err := h.Draw(ctx, call)
	if err != nil {
		return Subject{}, err
	}
	if drawn[0].Sample == nil {
		return Subject{}, fmt.Errorf("%s: %s", req.Source.Name, inUsersWords(drawn[0].Failure))
	}
	s := Subject{name: req.Name, n: source.N, encoded: drawn[0].Sample, diagnostics: drawn[0].Diagnostics}
	if s.sample, err = s.encoded.Decode(); err != nil {
		return Subject{}, fmt.Errorf("%s gave a bad sample: %w", req.Source.Name, err)
	}
	for _, note := range source.Plan.Notes {
		if !strings.HasPrefix(note, base) {
			s.Notes = append(s.Notes, note)
		}
	}
	if chain := s.sample.Chain; chain != nil {
		s.Notes = append(s.Notes, fmt.Sprintf("completed return times: %d; steps since the last return: %.0f", s.sample.N(), chain.Censored))
	}
	return s, nil
}

func writeStates(name string, states []float64) error {
	file, err := os.Create(name)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(file, 1<<16)
	for _, x := range states {
		_, _ = out.Write(append(strconv.AppendFloat(out.AvailableBuffer(), x, 'g', -1, 64), '\n')) // Flush reports the error
	}
	return errors.Join(out.Flush(), file.Close())
}
