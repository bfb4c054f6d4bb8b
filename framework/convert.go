package framework

import (
	"slices"
	"strings"
	"time"

	"github.com/tailbench/tailbench/framework/wire"
)

// validText mends text that protobuf would refuse, along with the rest of its batch.
func validText(s string) string { return strings.ToValidUTF8(s, "\uFFFD") }

func estimatorInfoToWire(info EstimatorInfo) *wire.MethodInfo {
	return &wire.MethodInfo{
		Role: wire.Role_ROLE_ESTIMATOR, Name: info.Name, Version: info.Version, Help: info.Help,
		Needs: uint32(info.Needs), CurveNeeds: uint32(info.CurveNeeds), Estimand: uint32(info.Estimand), Recommended: info.Recommended,
		Uses: uint32(info.Uses), Handles: uint32(info.Handles), Specialist: info.Specialist, SharesSample: info.SharesSample,
	}
}

func sourceInfoToWire(info SourceInfo) *wire.MethodInfo {
	return &wire.MethodInfo{Role: wire.Role_ROLE_SOURCE, Name: info.Name, Version: info.Version, Help: info.Help, Gives: uint32(info.Gives)}
}

func paramsToWire(params []Param) []*wire.Param {
	out := make([]*wire.Param, len(params))
	for i, p := range params {
		out[i] = &wire.Param{Name: p.Name, Type: string(p.Type), Help: p.Help, Required: p.Required, Range: p.Range, Words: p.Words}
		if v := p.Default; v != nil {
			out[i].Default = &wire.Value{Kind: uint32(v.Kind), Number: v.Number, Text: v.Text}
		}
	}
	return out
}

func paramsFromWire(values map[string]*wire.Value) Params {
	params := make(Params, len(values))
	for name, v := range values {
		params[name] = Value{Kind: Kind(v.GetKind()), Number: v.GetNumber(), Text: v.GetText()}
	}
	return params
}

func planToWire(plan Plan) *wire.Plan {
	out := &wire.Plan{Beta: plan.Beta, Gives: uint32(plan.Gives), Size: plan.Size, Once: plan.Once}
	for _, note := range plan.Notes {
		out.Notes = append(out.Notes, validText(note))
	}
	return out
}

func streamFromWire(s *wire.Stream) Stream { return Stream{s.GetHi(), s.GetLo()} }

// sampleToWire copies all that it keeps, so a source may reuse its buffers.
func sampleToWire(s Sample, asked Traits) *wire.Sample {
	out := &wire.Sample{Table: wire.AppendTable(nil, s.Values, s.Counts)}
	if c := s.Chain; c != nil {
		out.Chain = &wire.Chain{Horizon: c.Horizon, Visits: c.Visits, Censored: c.Censored}
		if asked.Has(VisitTimes) {
			out.Chain.Times = slices.Clone(c.Times)
		}
		if asked.Has(Path) {
			out.Chain.Path = slices.Clone(c.Path)
		}
	}
	if asked.Has(TimeOrder) {
		out.Series = slices.Clone(s.Series)
	}
	if in := s.Incomplete; s.Forms() != 0 {
		out.Incomplete = &wire.Incomplete{Censored: slices.Clone(in.Censored), Cap: in.Cap, Upper: slices.Clone(in.Upper), Ceiling: in.Ceiling}
	}
	return out
}

// sampleFromWire reuses the memory of spare.
func sampleFromWire(in *wire.Sample, spare Sample) (Sample, error) {
	values, counts, err := wire.DecodeTable(in.GetTable(), spare.Values, spare.Counts)
	if err != nil {
		return Sample{}, err
	}
	s := Sample{Values: values, Counts: counts, Series: in.GetSeries()}
	if part := in.GetIncomplete(); part != nil {
		s.Incomplete = &Incomplete{Censored: part.Censored, Cap: part.Cap, Upper: part.Upper, Ceiling: part.Ceiling}
	}
	if c := in.GetChain(); c != nil {
		s.Chain = &Chain{Horizon: c.Horizon, Visits: c.Visits, Censored: c.Censored, Times: c.Times, Path: c.Path}
	}
	return s, s.Validate()
}

func estimateToWire(e Estimate, elapsed time.Duration) *wire.Estimate {
	out := &wire.Estimate{
		Status: uint32(e.Status), Beta: e.Beta, Se: e.SE, Lower: e.Lower, Upper: e.Upper, Threshold: e.Threshold, Used: e.Used,
		Note: validText(e.Note), OverLimit: e.OverLimit, Diagnostics: diagnosticsToWire(e.Diagnostics), Nanos: int64(elapsed),
		Verdict: validText(string(e.Verdict)),
	}
	if e.Xi.Given {
		out.Xi = &wire.Xi{Value: e.Xi.Value, Se: e.Xi.SE, Lower: e.Xi.Lower, Upper: e.Xi.Upper}
	}
	for _, warning := range e.Warnings {
		out.Warnings = append(out.Warnings, validText(warning))
	}
	for _, q := range e.Quantiles {
		out.Quantiles = append(out.Quantiles, &wire.Answer{Question: q.Exceedance, Value: q.Size, Lower: q.Lower, Upper: q.Upper})
	}
	for _, p := range e.Probabilities {
		out.Probabilities = append(out.Probabilities, &wire.Answer{Question: p.Size, Value: p.Probability, Lower: p.Lower, Upper: p.Upper})
	}
	for _, extra := range e.Extras {
		out.Extras = append(out.Extras, &wire.Extra{Name: validText(extra.Name), Value: extra.Value})
	}
	return out
}

func diagnosticsToWire(diagnostics []Diagnostic) (out []*wire.Diagnostic) {
	for _, d := range diagnostics {
		figure := &wire.Diagnostic{
			Name: validText(d.Name), Title: validText(d.Title), XLabel: validText(d.XLabel), YLabel: validText(d.YLabel),
			LogX: d.LogX, LogY: d.LogY, OfBeta: d.OfBeta,
		}
		for _, s := range d.Series {
			figure.Series = append(figure.Series, &wire.Series{
				Name: validText(s.Name), Style: uint32(s.Style),
				X: slices.Clone(s.X), Y: slices.Clone(s.Y), Lower: slices.Clone(s.Lower), Upper: slices.Clone(s.Upper),
			})
		}
		out = append(out, figure)
	}
	return out
}
