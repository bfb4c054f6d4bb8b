package host

import (
	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/wire"
)

// Sample is a sample as it travels. A study passes it from source to estimator unread.
type Sample struct{ wire *wire.Sample }

// Encode prepares a sample for estimators.
func Encode(s framework.Sample) *Sample {
	out := &wire.Sample{Table: wire.AppendTable(nil, s.Values, s.Counts)}
	if c := s.Chain; c != nil {
		out.Chain = &wire.Chain{Horizon: c.Horizon, Visits: c.Visits, Censored: c.Censored, Times: c.Times, Path: c.Path}
	}
	return &Sample{out}
}

// Decode returns the sample's content.
func (s *Sample) Decode() (framework.Sample, error) {
	values, counts, err := wire.DecodeTable(s.wire.GetTable(), nil, nil)
	if err != nil {
		return framework.Sample{}, err
	}
	out := framework.Sample{Values: values, Counts: counts}
	if c := s.wire.GetChain(); c != nil {
		out.Chain = &framework.Chain{Horizon: c.Horizon, Visits: c.Visits, Censored: c.Censored, Times: c.Times, Path: c.Path}
	}
	return out, out.Validate()
}

// limitedTo leaves out the visit times and the path unless they are among traits.
func (s *Sample) limitedTo(traits framework.Traits) *wire.Sample {
	c := s.wire.GetChain()
	if len(c.GetTimes()) == 0 && len(c.GetPath()) == 0 {
		return s.wire
	}
	chain := &wire.Chain{Horizon: c.Horizon, Visits: c.Visits, Censored: c.Censored}
	if traits.Has(framework.VisitTimes) {
		chain.Times = c.Times
	}
	if traits.Has(framework.Path) {
		chain.Path = c.Path
	}
	return &wire.Sample{Table: s.wire.GetTable(), Chain: chain}
}
