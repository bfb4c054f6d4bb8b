package findings

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/internal/estimates"
)

// These keep the warnings on many groups from burying their table.
const mostWarnings, mostNamedGroups = 12, 5

// Warnings returns each reason for doubt once, with the groups and the estimator that it concerns.
func Warnings(s *estimates.Set) []string {
	var all shared
	for _, p := range s.Parts {
		for _, text := range partWarnings(p) {
			all.add(text, p.Group)
		}
	}
	texts := all.texts
	if !s.Grouped {
		return slices.Concat(s.Warnings, texts)
	}
	for i, text := range texts {
		switch names := all.names[text]; {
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

// shared holds texts in the order of their first use, each with the names of those that it concerns.
type shared struct {
	texts []string
	names map[string][]string
}

func (s *shared) add(text, name string) {
	if s.names == nil {
		s.names = map[string][]string{}
	}
	if s.names[text] == nil {
		s.texts = append(s.texts, text)
	}
	s.names[text] = append(s.names[text], name)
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
