// Package spell finds the valid word that a misspelt one was meant to be.
package spell

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

const (
	longestWord = 200 // longer input is no slip of the finger, and slow to compare
	longestList = 24
)

// Nearest returns the valid word closest to word, if one is close enough to be a slip.
func Nearest(word string, valid []string) (string, bool) {
	if word == "" || len(word) > longestWord {
		return "", false
	}
	word = strings.ToLower(word)
	best, least := "", 0
	for _, candidate := range valid {
		distance := levenshtein.ComputeDistance(word, strings.ToLower(candidate))
		longer := max(utf8.RuneCountInString(word), utf8.RuneCountInString(candidate))
		slip := distance <= max(2, longer/3) && distance < longer
		shortened := len(word) >= 3 && strings.HasPrefix(candidate, word)
		if (slip || shortened) && (best == "" || distance < least) {
			best, least = candidate, distance
		}
	}
	return best, best != ""
}

// Hint returns the end of a message about an unknown word: the nearest valid
// one, or else the choices.
func Hint(word string, valid []string) string {
	if nearest, ok := Nearest(word, valid); ok {
		return fmt.Sprintf("; did you mean %q?", nearest)
	}
	if len(valid) == 0 {
		return ""
	}
	choices := slices.Sorted(slices.Values(valid))
	if len(choices) > longestList {
		choices = append(choices[:longestList], "…")
	}
	return "; choose from " + strings.Join(choices, ", ")
}
