package bench

import (
	"cmp"
	"context"
	"fmt"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/datafile"
	"github.com/tailbench/tailbench/internal/engine"
	"github.com/tailbench/tailbench/internal/engine/analysis"
	"github.com/tailbench/tailbench/internal/render/findings"
)

// EstimateOptions are the flags of `tailbench estimate`. A field left at zero has its default.
type EstimateOptions struct {
	Methods    []string  // such as "hill:k=10,20" or "all"; by default a short list, the recommended one first
	Level      float64   // of the intervals; by default 0.95
	Seed       *int64    // of methods that draw random numbers; by default 1
	Exceedance []float64 // asks which sizes are exceeded with these probabilities
	Above      []float64 // asks with which probabilities these sizes are exceeded
}

// Findings are what the estimators say of one sample.
type Findings struct {
	Verdict  framework.Verdict // of the recommended estimator, even if Methods left it out
	Headline string            // the verdict in a sentence, with β where that means something
	Answers  []Answer
	Warnings []string // every reason for doubt, those of the Answers among them
	Notes    []string // on estimators that were left out
}

// Answer is one estimator's estimate. Where the estimator gives no ξ, quantiles
// or probabilities of its own, they are derived from its β.
type Answer struct {
	Method string
	Params framework.Params // as given in Methods
	framework.Estimate
}

// Estimate runs estimators on a sample, which [framework.Tabulate] or package
// datafile can make. An estimate that fails has that status, and is no error.
// Estimators that do not allow for an incomplete sample are left out.
func (b *Bench) Estimate(ctx context.Context, sample framework.Sample, opts EstimateOptions) (*Findings, error) {
	if err := sample.Validate(); err != nil {
		return nil, fmt.Errorf("bad sample: %w", err)
	}
	settings := analysis.Settings{
		Seed: *cmp.Or(opts.Seed, new(int64(1))), Level: cmp.Or(opts.Level, 0.95),
		Questions: framework.Questions{Exceedance: opts.Exceedance, Above: opts.Above},
	}
	if err := settings.Check(); err != nil {
		return nil, err
	}
	h, err := engine.Engine(*b).Host(ctx)
	if err != nil {
		return nil, err
	}
	defer h.Close()
	choice, err := analysis.Choose(ctx, h, opts.Methods)
	if err != nil {
		return nil, err
	}
	set, err := analysis.Run(ctx, h, analysis.OfData("the sample", datafile.Data{Sample: sample}), choice, settings)
	if err != nil {
		return nil, err
	}
	part := set.Parts[0]
	found := &Findings{Verdict: part.Verdict(), Headline: findings.Headline(set), Warnings: findings.Warnings(set), Notes: set.Notes}
	for _, row := range part.Rows {
		found.Answers = append(found.Answers, Answer{row.Method, row.Params, row.Estimate})
	}
	return found, nil
}
