package framework

import "strings"

// Traits is a set of things that a sample holds beyond its frequency table.
type Traits uint32

// The traits. Both VisitTimes and Path imply ChainSummary.
const (
	ChainSummary Traits = 1                // Sample.Chain, with its horizon, visits and unfinished excursion
	VisitTimes          = 2 | ChainSummary // Chain.Times
	Path                = 4 | ChainSummary // Chain.Path
)

// Has reports whether t includes all of other.
func (t Traits) Has(other Traits) bool { return t&other == other }

// String lists the traits in words.
func (t Traits) String() string {
	var parts []string
	if t.Has(VisitTimes) {
		parts = append(parts, "visit times")
	}
	if t.Has(Path) {
		parts = append(parts, "path")
	}
	switch {
	case len(parts) > 0:
		return "a chain's " + strings.Join(parts, " and ")
	case t.Has(ChainSummary):
		return "a chain"
	}
	return "a frequency table"
}
