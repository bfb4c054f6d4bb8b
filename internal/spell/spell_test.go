package spell

import "testing"

func TestHint(t *testing.T) {
	valid := []string{"pooled", "exponential", "hill", "k"}
	const choices = "; choose from exponential, hill, k, pooled"
	for word, want := range map[string]string{
		"exponentail": `; did you mean "exponential"?`,
		"exp":         `; did you mean "exponential"?`,
		"HILL":        `; did you mean "hill"?`,
		"K":           `; did you mean "k"?`,
		"m":           choices,
		"moment":      choices,
		"ｅｘｐｏｎｅｎｔｉａｌ": choices,
	} {
		if got := Hint(word, valid); got != want {
			t.Errorf("%s: got %q, want %q", word, got, want)
		}
	}
}
