package scenario

import (
	"fmt"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/spell"
)

// ParseTraits reads the words for what a script needs, handles or gives, and refuses those outside allowed.
func ParseTraits(words []string, allowed framework.Traits) (traits framework.Traits, err error) {
	var names []string
	var meanings []framework.Traits
	for _, known := range []struct {
		name  string
		trait framework.Traits
	}{
		{"chain", framework.ChainSummary}, {"times", framework.VisitTimes}, {"path", framework.Path}, {"series", framework.TimeOrder},
		{"censored", framework.Censored}, {"capped", framework.Capped}, {"binned", framework.Binned}, {"truncated", framework.Truncated},
	} {
		if allowed.Has(known.trait) {
			names, meanings = append(names, known.name), append(meanings, known.trait)
		}
	}
	for _, word := range words {
		i := slices.Index(names, word)
		if i < 0 {
			return 0, fmt.Errorf("%s is unknown here%s", quote(word), spell.Hint(word, names))
		}
		traits |= meanings[i]
	}
	return traits, nil
}
