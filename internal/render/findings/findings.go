// Package findings shows the estimates from a user's own data as sentences,
// tables and a page. It computes nothing.
package findings

import (
	"fmt"
	"slices"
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
	name, beta := s.Name, quotedBeta(p, s.Level)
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
func quotedBeta(p estimates.Part, level float64) func(join string) string {
	return func(join string) string {
		r := p.Lead
		if r == nil || !r.OK() {
			return ""
		}
		text := join + "β = " + table.Rounded(r.Beta, r.SE).String()
		if r.HasInterval() {
			text += fmt.Sprintf(", %s %s", intervalName(level), table.IntervalAround(r.Beta, r.Lower, r.Upper))
		}
		if p.Main() != r {
			text += ", by " + r.Name()
		}
		return text
	}
}

func intervalName(level float64) string { return fmt.Sprintf("%.10g%% interval", 100*level) }

// These keep the warnings on many groups from burying their table.
const mostWarnings, mostNamedGroups = 12, 5

// Warnings returns each reason for doubt once, with the groups and the estimator that it concerns.
func Warnings(s *estimates.Set) []string {
	var texts []string
	groups := map[string][]string{}
	for _, p := range s.Parts {
		for _, text := range partWarnings(p) {
			if groups[text] == nil {
				texts = append(texts, text)
			}
			groups[text] = append(groups[text], p.Group)
		}
	}
	if !s.Grouped {
		return slices.Concat(s.Warnings, texts)
	}
	for i, text := range texts {
		switch names := groups[text]; {
		case len(names) == 1:
			texts[i] = "group " + names[0] + ": " + text
		case len(names) == len(s.Parts):
			texts[i] = "all groups: " + text
		case len(names) <= mostNamedGroups:
			texts[i] = "groups " + strings.Join(names, ", ") + ": " + text
		default:
			texts[i] = fmt.Sprintf("%d groups: %s", len(names), text)
		}
	}
	if len(texts) > mostWarnings {
		texts = append(texts[:mostWarnings-1], fmt.Sprintf("%d more warnings on the groups are in the output of --format json.", len(texts)-mostWarnings+1))
	}
	return slices.Concat(s.Warnings, texts)
}

// partWarnings names the estimator of each warning, unless that is the lead or the text names it.
func partWarnings(p estimates.Part) (warnings []string) {
	if p.Lead != nil {
		warnings = p.Lead.Warnings
	}
	warnings = joined(warnings, p.Warnings)
	for _, r := range p.Rows {
		for _, text := range r.Warnings {
			if !slices.Contains(warnings, text) && !strings.Contains(text, " "+r.Name()+" ") {
				text = r.Name() + ": " + text
			}
			warnings = joined(warnings, []string{text})
		}
	}
	return warnings
}

func inGroup(s *estimates.Set, p estimates.Part, text string) string {
	if s.Grouped {
		return "group " + p.Group + ": " + text
	}
	return text
}

// joined returns the texts of all lists, each once.
func joined(lists ...[]string) (all []string) {
	for _, text := range slices.Concat(lists...) {
		if !slices.Contains(all, text) {
			all = append(all, text)
		}
	}
	return all
}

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
func remark(r estimates.Row) string {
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
		if r.Named && r.OK() && !known {
			parts = append(parts, extra.Name+" = "+table.Number(extra.Value).String())
		}
	}
	return strings.Join(parts, "; ")
}
