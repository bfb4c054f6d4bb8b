package scenario

import (
	"maps"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/usage"
)

// mostSwept bounds the product of several lists, far above what a person reads.
const mostSwept = 10_000

// ParseSweep is like [ParseSpec], but a key may have several values, as in
// hill:k=10,20,30. It returns every combination, with the last key varying fastest.
func ParseSweep(spec string) (method string, sweep []framework.Params, err error) {
	method, rest, _ := strings.Cut(spec, ":")
	var pairs []string
	further := map[int][]string{}
	for _, part := range splitOutsideBrackets(rest) {
		switch value := strings.TrimSpace(part); {
		case len(pairs) == 0 || strings.Contains(value, "="):
			pairs = append(pairs, part)
		case value == "":
			return "", nil, usage.Errorf("%s: a value is missing between two commas", spec)
		default:
			further[len(pairs)-1] = append(further[len(pairs)-1], value)
		}
	}
	method, first, err := ParseSpec(method + ":" + strings.Join(pairs, ","))
	if err != nil {
		return "", nil, err
	}
	sweep = []framework.Params{first}
	for _, i := range slices.Sorted(maps.Keys(further)) {
		key, value, _ := strings.Cut(pairs[i], "=")
		key = strings.TrimSpace(key)
		// A 0 before further digits betrays a decimal comma.
		if next := further[i][0]; len(next) > 1 && next[0] == '0' && strings.Trim(next, "0123456789") == "" {
			return "", nil, usage.Errorf("%s: write %s=%s.%s with a point for decimals", spec, key, strings.TrimSpace(value), next)
		}
		if len(sweep)*(1+len(further[i])) > mostSwept {
			return "", nil, usage.Errorf("%s: its lists make more than %d estimates; shorten them", method, mostSwept)
		}
		var longer []framework.Params
		for _, params := range sweep {
			longer = append(longer, params)
			for _, value := range further[i] {
				params = maps.Clone(params)
				params[key] = framework.ParseValue(value)
				longer = append(longer, params)
			}
		}
		sweep = longer
	}
	return method, sweep, nil
}
