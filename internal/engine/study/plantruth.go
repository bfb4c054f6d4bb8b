package study

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/record"
)

// trueBeta returns a cell's tail index, from its source or else from the scenario: 0 if neither knows it.
func (p *planner) trueBeta(s scenario.Scenario, params framework.Params, stated float64) (float64, error) {
	given := s.Truth
	if s.TruthParam != "" {
		given = params[s.TruthParam].Number
	}
	if stated != 0 && given != 0 && given != stated {
		return 0, s.At.Key("truth").Refuse(fmt.Sprintf("truth is %g, but %s states that β is %g; remove truth", given, s.Source, stated))
	}
	if stated != 0 {
		return stated, nil
	}
	for _, key := range s.Params.Keys() {
		values := s.Params.Values(key)
		if s.Truth == 0 || len(values) == 1 {
			continue
		}
		if key == "beta" {
			return 0, s.At.Key("truth").Refuse(fmt.Sprintf(`truth is %g in every cell, but beta is swept; write truth = "beta"`, s.Truth))
		}
		if slices.ContainsFunc(values, func(v framework.Value) bool { return v.Kind == framework.KindNumber }) {
			p.note(fmt.Sprintf("scenario %q: truth = %g is used for every value of %s; if that parameter is β, write truth = %[3]q", s.Name, s.Truth, key))
		}
	}
	return given, nil
}

// trueQuantiles asks the source for the sizes that the scenario's exceedances stand for.
func (p *planner) trueQuantiles(ctx context.Context, s scenario.Scenario, source *host.Setup) (quantiles []record.TrueQuantile, err error) {
	if s.Exceedance == nil {
		return nil, nil
	}
	if source.Plan.Gives.Has(framework.ChainSummary) { // Weissman's formula needs the number of observations, and n counts steps
		return nil, s.At.Key("exceedance").Refuse(s.Source + " is a chain, and quantiles are scored only for samples of a fixed size; remove exceedance")
	}
	sizes, err := p.host.Quantiles(ctx, source, s.Exceedance)
	if errors.As(err, &host.Refusal{}) {
		return nil, s.At.Key("exceedance").Refuse(fmt.Sprintf("%s: %v; change or remove exceedance", s.Source, err))
	}
	for i, size := range sizes {
		quantiles = append(quantiles, record.TrueQuantile{Exceedance: s.Exceedance[i], Size: size})
	}
	return quantiles, err
}
