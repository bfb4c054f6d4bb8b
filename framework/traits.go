package framework

import "strings"

// Traits is a set of things that a sample holds beyond its frequency table.
type Traits uint32

// The traits that reach an estimator only if it needs or uses them. Both
// VisitTimes and Path imply ChainSummary.
const (
	ChainSummary Traits = 1                // Sample.Chain, with its horizon, visits and unfinished excursion
	VisitTimes          = 2 | ChainSummary // Chain.Times
	Path                = 4 | ChainSummary // Chain.Path
	TimeOrder    Traits = 8                // Sample.Series
)

// The forms of an [Incomplete] sample. An estimator meets such a sample only if it handles all of its forms.
const (
	Censored  Traits = 16  // Incomplete.Censored
	Capped    Traits = 32  // Incomplete.Cap
	Binned    Traits = 64  // Incomplete.Upper
	Truncated Traits = 128 // Incomplete.Ceiling

	IncompleteForms = Censored | Capped | Binned | Truncated
)

// Has reports whether t includes all of other.
func (t Traits) Has(other Traits) bool { return t&other == other }

// String lists the traits in words.
func (t Traits) String() string {
	var parts []string
	switch {
	case t.Has(VisitTimes | Path):
		parts = append(parts, "a chain's visit times and path")
	case t.Has(VisitTimes):
		parts = append(parts, "a chain's visit times")
	case t.Has(Path):
		parts = append(parts, "a chain's path")
	case t.Has(ChainSummary):
		parts = append(parts, "a chain")
	}
	for _, named := range []struct {
		trait Traits
		words string
	}{
		{TimeOrder, "a series in time order"},
		{Censored, "censored values"}, {Capped, "capped values"}, {Binned, "binned values"}, {Truncated, "a truncated sample"},
	} {
		if t.Has(named.trait) {
			parts = append(parts, named.words)
		}
	}
	if len(parts) == 0 {
		return "a frequency table"
	}
	return strings.Join(parts, " and ")
}
