// Package findings shows the estimates from a user's own data as sentences,
// tables and a page. It computes nothing.
package findings

import (
	"fmt"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/estimates"
	"github.com/tailbench/tailbench/internal/render/table"
)

// Headline returns the answer in a sentence or two. It quotes β only where the verdict gives it a meaning.
func Headline(s *estimates.Set) string {
	if s.Grouped {
		return groupsHeadline(s)
	}
	p := s.Parts[0]
	name, beta := s.Name, quotedBeta(s)
	switch p.Verdict() {
	case "":
		return "Tail index of " + name + beta(": ")
	case framework.PowerTail:
		return name + " has a power tail" + beta(" with ") + "."
	case framework.CutOff:
		return "The tail of " + name + " is cut off: its largest values fall short of any power law."
	case framework.NoPowerTail:
		return name + " has no power tail, so no tail index describes it."
	case framework.NullRecurrent:
		return "The chain in " + name + " looks null recurrent" + beta(" with ") + ". " +
			"It keeps returning, but its mean return time is infinite, and its visits in n steps grow like n^β."
	case framework.PositiveRecurrent:
		return "The chain in " + name + " looks positive recurrent. Its mean return time is finite, and its visits grow in proportion to its steps."
	case framework.MayBeTransient:
		return "The chain in " + name + " may be transient. It seems to have left for good, and then its returns have no tail index."
	case framework.CannotTell:
		if p.Chain {
			return "One cannot tell from " + name + " whether the chain is null recurrent, positive recurrent or transient."
		}
		return "One cannot tell from " + name + " whether its tail follows a power law."
	default:
		return fmt.Sprintf("The verdict of %s on %s: %s.", p.Lead.Name(), name, p.Verdict())
	}
}

// quotedBeta returns a function that gives the lead's β after a joining word, or nothing if it has none.
// Where the extremes cluster the lead's interval is too narrow, and the estimator for series speaks in its place.
func quotedBeta(s *estimates.Set) func(join string) string {
	return func(join string) string {
		p := s.Parts[0]
		r := p.Lead
		if r == nil || !r.OK() {
			return ""
		}
		series := p.Clustered
		if series != nil && series.OK() && series.HasInterval() {
			r = series
		}
		text := join + "β = " + table.Estimate(r.Beta, r.SE).String()
		if r.HasInterval() && (series == nil || series == r) {
			text += fmt.Sprintf(", %s %s", intervalName(s.Level), table.IntervalAround(r.Beta, r.Lower, r.Upper))
		}
		if p.Main() != r || series == r {
			text += ", by " + r.Name()
		}
		switch {
		case series == r:
			text += ", which allows for the clustering of the extremes"
		case series != nil:
			text += ", with no interval since the extremes cluster"
		}
		if len(s.Warnings)+len(p.Warnings)+len(r.Warnings) > 0 {
			text += ", but see the warnings"
		}
		return text
	}
}

func intervalName(level float64) string { return fmt.Sprintf("%.10g%% interval", 100*level) }

// Omissions says which estimators were skipped or failed, which a program that
// reads an exact format may not show.
func Omissions(s *estimates.Set) (notes []string) {
	for _, p := range s.Parts {
		for _, r := range p.Rows {
			if r.OverLimit || r.Status == framework.StatusFailed {
				notes = append(notes, inGroup(s, p, r.Name()+": "+note(r)))
			}
		}
	}
	return notes
}

func note(r estimates.Row) string {
	if r.OverLimit {
		return "skipped: " + r.Note
	}
	return r.Note
}

// remark is all that an estimator has to say beside its numbers and its warnings.
func remark(r estimates.Row, withExtras bool) string {
	var parts []string
	if r.OK() && r.Estimand == framework.Regularity {
		parts = append(parts, "estimates min(β, 1)")
	}
	if text := note(r); text != "" {
		parts = append(parts, text)
	}
	for _, extra := range r.Extras {
		param := r.Params[extra.Name]
		known := param.Kind == framework.KindNumber && param.Number == extra.Value || strings.Contains(r.Note, extra.Name+" = ")
		if withExtras && r.OK() && !known {
			parts = append(parts, extra.Name+" = "+table.Number(extra.Value).String())
		}
	}
	return strings.Join(parts, "; ")
}
