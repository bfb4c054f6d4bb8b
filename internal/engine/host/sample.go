package host

import (
	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/wire"
)

// The traits that are lists of about n numbers, and travel only on request.
const lists = (framework.VisitTimes | framework.Path | framework.TimeOrder) &^ framework.ChainSummary

// The largest n at which a list goes to an estimator that can do without it. A
// source that must write out its path cannot leap from one return to the next.
const (
	MostUsedSteps = 50_000     // of a path that is drawn for each replicate
	MostUsedList  = 10_000_000 // of any other list, which then takes 80 MB
)

// Usable returns the traits that a source's samples have for an estimator that
// uses them without needing them. They depend on nothing but the source.
func (s *Setup) Usable() framework.Traits {
	usable := s.Plan.Gives &^ framework.IncompleteForms
	switch {
	case s.N > MostUsedList:
		return usable &^ lists
	case s.N > MostUsedSteps && !s.Plan.Once:
		return usable &^ (framework.Path & lists)
	}
	return usable
}

// Sample is a sample as it travels. A study passes it from source to estimator unread.
type Sample struct {
	wire   *wire.Sample
	usable framework.Traits
}

// Encode prepares a sample for estimators, which may use all that it holds.
func Encode(s framework.Sample) *Sample {
	out := &wire.Sample{Table: wire.AppendTable(nil, s.Values, s.Counts), Series: s.Series}
	if c := s.Chain; c != nil {
		out.Chain = &wire.Chain{Horizon: c.Horizon, Visits: c.Visits, Censored: c.Censored, Times: c.Times, Path: c.Path}
	}
	if in := s.Incomplete; s.Forms() != 0 {
		out.Incomplete = &wire.Incomplete{Censored: in.Censored, Cap: in.Cap, Upper: in.Upper, Ceiling: in.Ceiling}
	}
	return &Sample{out, knownTraits}
}

// Decode returns the sample's content.
func (s *Sample) Decode() (framework.Sample, error) {
	values, counts, err := wire.DecodeTable(s.wire.GetTable(), nil, nil)
	if err != nil {
		return framework.Sample{}, err
	}
	out := framework.Sample{Values: values, Counts: counts, Series: s.wire.GetSeries(), Incomplete: s.incomplete()}
	if c := s.wire.GetChain(); c != nil {
		out.Chain = &framework.Chain{Horizon: c.Horizon, Visits: c.Visits, Censored: c.Censored, Times: c.Times, Path: c.Path}
	}
	return out, out.Validate()
}

// Forms returns the ways in which the sample is incomplete.
func (s *Sample) Forms() framework.Traits {
	return framework.Sample{Incomplete: s.incomplete()}.Forms()
}

func (s *Sample) incomplete() *framework.Incomplete {
	in := s.wire.GetIncomplete()
	if in == nil {
		return nil
	}
	return &framework.Incomplete{Censored: in.Censored, Cap: in.Cap, Upper: in.Upper, Ceiling: in.Ceiling}
}

// listsFor returns those of the sample's lists that go to the estimator.
func (s *Sample) listsFor(estimator *Method, diagnose bool) framework.Traits {
	asked := estimator.Needs | estimator.Uses&s.usable
	if diagnose {
		// What may change the answer cannot come with the diagnostics alone.
		asked |= estimator.CurveNeeds &^ estimator.Uses
	}
	return asked & s.lists()
}

func (s *Sample) lists() (held framework.Traits) {
	if len(s.wire.GetChain().GetTimes()) > 0 {
		held |= framework.VisitTimes
	}
	if len(s.wire.GetChain().GetPath()) > 0 {
		held |= framework.Path
	}
	if len(s.wire.GetSeries()) > 0 {
		held |= framework.TimeOrder
	}
	return held & lists
}

// limitedTo leaves out all lists but the given ones.
func (s *Sample) limitedTo(kept framework.Traits) *wire.Sample {
	if kept == s.lists() {
		return s.wire
	}
	out := &wire.Sample{Table: s.wire.GetTable(), Incomplete: s.wire.GetIncomplete()}
	if c := s.wire.GetChain(); c != nil {
		out.Chain = &wire.Chain{Horizon: c.Horizon, Visits: c.Visits, Censored: c.Censored}
		if kept&framework.VisitTimes != 0 {
			out.Chain.Times = c.Times
		}
		if kept&framework.Path != 0 {
			out.Chain.Path = c.Path
		}
	}
	if kept.Has(framework.TimeOrder) {
		out.Series = s.wire.GetSeries()
	}
	return out
}
