package scenario

import (
	"fmt"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/usage"
)

// ParseSpec reads the command line's form of a method, METHOD[:key=value,...].
// A comma inside brackets belongs to its value, as in survival=min(1,2/j).
func ParseSpec(spec string) (method string, params framework.Params, err error) {
	method, rest, _ := strings.Cut(spec, ":")
	params = framework.Params{}
	for _, pair := range splitOutsideBrackets(rest) {
		key, value, ok := strings.Cut(pair, "=")
		key, value = strings.TrimSpace(key), strings.TrimSpace(value)
		if !ok || key == "" || value == "" {
			return "", nil, usage.Wrap(fmt.Errorf("%s: %q is not key=value; write METHOD:key=value,key=value, with a point for decimals", spec, pair))
		}
		if _, twice := params[key]; twice {
			return "", nil, usage.Wrap(fmt.Errorf("%s: %s is given twice; remove one", spec, key))
		}
		params[key] = framework.ParseValue(value)
	}
	return strings.TrimSpace(method), params, nil
}

func splitOutsideBrackets(text string) (parts []string) {
	depth, start := 0, 0
	for i, c := range text {
		switch {
		case c == '(' || c == '[':
			depth++
		case c == ')' || c == ']':
			depth--
		case c == ',' && depth <= 0 && (i == start || text[i-1] != '='): // separator=, means a comma
			parts, start = append(parts, text[start:i]), i+1
		}
	}
	if start < len(text) {
		parts = append(parts, text[start:])
	}
	return parts
}
