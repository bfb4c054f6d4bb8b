package script

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailbench/tailbench/internal/spell"
)

// reply is a script's answer, with its values still undecoded.
type reply map[string]json.RawMessage

// parseReply reports false for a line that is not a JSON object.
func parseReply(line []byte) (reply, bool) {
	var r reply
	if json.Unmarshal(line, &r) == nil {
		return r, r != nil
	}
	err := json.Unmarshal(quoteNonFinite(line), &r)
	return r, err == nil && r != nil
}

// quoteNonFinite mends the bare NaN and Infinity that Python writes and JSON
// forbids, so that they are reported as bad numbers and not as a stray line.
func quoteNonFinite(line []byte) []byte {
	textOrWord := regexp.MustCompile(`"(?:[^"\\]|\\.)*"|-?\b(?i:nan|inf(?:inity)?)\b`)
	return textOrWord.ReplaceAllFunc(line, func(match []byte) []byte {
		if match[0] == '"' {
			return match
		}
		return strconv.AppendQuote(nil, string(match))
	})
}

func (r reply) reportedError() error {
	why, err := parseText(unbox(r["error"]))
	if err != nil || why == "" {
		why = "the script reports the error " + excerpt(r["error"])
	}
	return errors.New(why)
}

// check refuses unknown keys: a misspelt "se" must not pass for a method without one.
func (r reply) check(known ...string) error {
	known = append(known, "error")
	for _, key := range slices.Sorted(maps.Keys(r)) {
		if !slices.Contains(known, key) {
			return fmt.Errorf("the reply has the unknown key %q%s", excerpt([]byte(key)), spell.Hint(key, known))
		}
	}
	return nil
}

// has reports whether the reply has any of the keys, even without a value.
func (r reply) has(keys ...string) bool {
	return slices.ContainsFunc(keys, func(key string) bool { return r[key] != nil })
}

// gives reports whether key has a value. R's jsonlite writes a missing one as
// "NA", NULL as {} and an empty vector as [].
func (r reply) gives(key string) bool {
	switch string(unbox(r[key])) {
	case "", "null", `"NA"`, "{}":
		return false
	}
	return true
}

// unbox strips the brackets of an array. jsonlite puts them around scalars, or
// with auto_unbox leaves them off an array of one.
func unbox(raw []byte) []byte {
	if len(raw) >= 2 && raw[0] == '[' {
		return bytes.TrimSpace(raw[1 : len(raw)-1])
	}
	return raw
}

// optional sets target if the reply gives key.
func optional[T any](r reply, key string, parse func([]byte) (T, error), target *T) (err error) {
	if !r.gives(key) {
		return nil
	}
	raw := unbox(r[key])
	if *target, err = parse(raw); err != nil {
		return fmt.Errorf("the reply's %q is %s, %w", key, excerpt(raw), err)
	}
	return nil
}

// list splits at commas, which is sound because any item but a number is refused.
func list[T any](r reply, key string, parse func([]byte) (T, error)) ([]T, error) {
	raw, comma := unbox(r[key]), []byte{','}
	if len(raw) == 0 {
		return nil, nil
	}
	items := make([]T, 0, bytes.Count(raw, comma)+1)
	for text := range bytes.SplitSeq(raw, comma) {
		text = bytes.TrimSpace(text)
		item, err := parse(text)
		if err != nil {
			return nil, fmt.Errorf("item %d of the reply's %q is %s, %w", len(items)+1, key, excerpt(text), err)
		}
		items = append(items, item)
	}
	return items, nil
}

func parseNumber(raw []byte) (float64, error) {
	x, err := strconv.ParseFloat(string(raw), 64)
	if err != nil {
		return 0, errors.New("not a finite number")
	}
	return x, nil
}

// parseFigure also takes true and false, as 1 and 0.
func parseFigure(raw []byte) (float64, error) {
	switch string(raw) {
	case "true":
		return 1, nil
	case "false":
		return 0, nil
	}
	return parseNumber(raw)
}

// parseCount also takes 3.0 and 1e+05, as Python and R write whole floats.
func parseCount(raw []byte) (int64, error) {
	if n, err := strconv.ParseInt(string(raw), 10, 64); err == nil && n >= 0 {
		return n, nil
	}
	if x, err := parseNumber(raw); err == nil && x == math.Trunc(x) && 0 <= x && x < 1<<63 {
		return int64(x), nil
	}
	return 0, errors.New("not a whole number ≥ 0")
}

func parseText(raw []byte) (string, error) {
	var text string
	if json.Unmarshal(raw, &text) != nil {
		return "", errors.New("not text")
	}
	return text, nil
}

// excerpt returns the start of a script's output, safe to print on a terminal.
func excerpt(raw []byte) string {
	const longest = 200
	raw = bytes.TrimSpace(raw)
	text := strings.Map(func(r rune) rune {
		if strconv.IsPrint(r) {
			return r
		}
		return ' '
	}, string(raw[:min(len(raw), longest)]))
	if len(raw) > longest {
		text += "…"
	}
	return text
}
