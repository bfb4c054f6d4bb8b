package scenario

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tailbench/tailbench/internal/spell"
)

// node is a TOML value of a type yet to be checked, with its place. Reading
// never stops: the document keeps the first mistake.
type node struct {
	Place
	value any // nil when absent
}

func (n node) absent() bool { return n.value == nil }

func (n node) key() string { return n.path[len(n.path)-1].key }

func (n node) refuse(problem string) {
	if n.doc.mistake == nil {
		n.doc.mistake = n.Refuse(problem)
	}
}

func (n node) expected(what string) {
	if n.doc.mistake == nil {
		n.refuse(fmt.Sprintf("%s must be %s, not %s", n.key(), what, n.spelling()))
	}
}

func (n node) spelling() string {
	switch v := n.value.(type) {
	case string:
		return quote(v)
	case int64, float64, bool:
		return fmt.Sprint(v)
	case map[string]any:
		return "a table"
	case []any, []map[string]any:
		return "an array"
	}
	return "a date"
}

func (n node) table() map[string]any {
	table, ok := n.value.(map[string]any)
	if !ok && !n.absent() {
		if n.key() == "params" {
			n.expected("a table, such as params = { k = 3 }")
		}
		n.expected("a table, written [" + n.key() + "]")
	}
	return table
}

func (n node) child(key string) node { return node{n.Key(key), n.table()[key]} }

func (n node) required(key, example string) node {
	child := n.child(key)
	if child.absent() {
		n.refuse(fmt.Sprintf("the key %s is missing; add it, as in %s = %s", key, key, example))
	}
	return child
}

// allow refuses any other key.
func (n node) allow(keys ...string) {
	for _, key := range slices.Sorted(maps.Keys(n.table())) {
		if slices.Contains(keys, key) {
			continue
		}
		hint := spell.Hint(key, keys)
		if _, near := spell.Nearest(key, keys); !near && slices.Contains(keys, "params") {
			hint += "; a method's parameters go inside params = { ... }"
		} else if !near && len(n.path) == 0 {
			hint += "; settings such as seed go under [study]"
		}
		n.child(key).refuse("unknown key " + quote(key) + hint)
	}
}

// tables returns the elements of an array of tables.
func (n node) tables() (tables []node) {
	for i, element := range elements(n.value) {
		if _, ok := element.(map[string]any); ok {
			tables = append(tables, node{n.index(i), element})
		}
	}
	if !n.absent() && (len(tables) == 0 || len(tables) < len(elements(n.value))) {
		n.expected("tables written with two brackets, [[" + n.dotted() + "]]")
	}
	return tables
}

func elements(value any) (list []any) {
	switch array := value.(type) {
	case []any:
		return array
	case []map[string]any:
		for _, table := range array {
			list = append(list, table)
		}
	}
	return list
}

// swept returns the elements of an array or of a range, or else the node itself.
func (n node) swept() []node {
	if _, isRange := n.value.(map[string]any); isRange {
		return n.numbers(n.rangeValues())
	}
	array, ok := n.value.([]any)
	if !ok {
		return []node{n}
	}
	if len(array) == 0 {
		n.refuse(n.key() + " is an empty array; give at least one value")
	}
	nodes := make([]node, len(array))
	for i, element := range array {
		nodes[i] = node{n.Place, element}
	}
	return nodes
}

func (n node) name(fallback string) string {
	if n.absent() {
		return fallback
	}
	text, _ := n.value.(string)
	if strings.TrimSpace(text) == "" || strings.ContainsFunc(text, unicode.IsControl) {
		n.expected("one line of text in quotes")
	}
	return text
}

func (n node) words() (words []string) {
	array, ok := n.value.([]any)
	for _, element := range array {
		word, isText := element.(string)
		ok = ok && isText
		words = append(words, word)
	}
	if !ok && !n.absent() {
		n.expected(`an array of texts, one for each word or file, such as ["python3", "mine.py"]`)
	}
	return words
}

// integer also takes a whole float, since sizes are written as 1e5.
func (n node) integer(fallback, least, most int64) int64 {
	if n.absent() {
		return fallback
	}
	v, ok := n.value.(int64)
	if x, isFloat := n.value.(float64); isFloat && x == math.Trunc(x) && math.Abs(x) <= MaxN {
		v, ok = int64(x), true
	}
	if !ok && least == math.MinInt64 {
		n.expected("a whole number")
	} else if !ok || v < least || v > most {
		n.expected(fmt.Sprintf("a whole number from %d to %d", least, most))
	}
	return v
}

// number takes one strictly between low and high.
func (n node) number(fallback, low, high float64, what string) float64 {
	if n.absent() {
		return fallback
	}
	x, ok := n.value.(float64)
	if whole, isInteger := n.value.(int64); isInteger {
		x, ok = float64(whole), true
	}
	if !ok || !(low < x && x < high) {
		n.expected(what)
	}
	return x
}

func quote(text string) string {
	const longest = 80
	if runes := []rune(text); len(runes) > longest {
		text = string(runes[:longest]) + "…"
	}
	return strconv.Quote(text)
}

func shortest(x float64) string { return strconv.FormatFloat(x, 'g', 15, 64) }
