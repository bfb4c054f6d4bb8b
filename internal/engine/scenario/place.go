package scenario

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/BurntSushi/toml"

	"github.com/tailbench/tailbench/internal/usage"
)

// Place is a table or key of a scenario file.
type Place struct {
	doc  *document
	path []step
}

type step struct {
	key     string
	element int // of an array of tables, from 1; 0 for any other value
}

// Key returns the place of a key inside this table.
func (p Place) Key(key string) Place {
	return Place{p.doc, append(slices.Clip(p.path), step{key: key})}
}

func (p Place) index(i int) Place {
	path := slices.Clone(p.path)
	path[len(path)-1].element = i + 1
	return Place{p.doc, path}
}

func (p Place) dotted() string {
	keys := make([]string, len(p.path))
	for i, s := range p.path {
		keys[i] = s.key
	}
	return strings.Join(keys, ".")
}

// Refuse returns an error for the user that names the file, the line and the table.
func (p Place) Refuse(problem string) error {
	return usage.Wrap(fmt.Errorf("%s: %s%s", p, p.tables(), problem))
}

// String returns "file:line", for the nearest enclosing place that the file has.
func (p Place) String() string {
	path := p.path
	for len(path) > 0 && lookup(p.doc.tree, path) == nil {
		path = path[:len(path)-1]
	}
	if line := p.doc.line(path); line > 0 {
		return fmt.Sprintf("%s:%d", p.doc.path, line)
	}
	return p.doc.path
}

// tables names the tables around the place, as in `scenario "a", estimator 2: `.
func (p Place) tables() string {
	var names []string
	for i, s := range p.path {
		table, _ := lookup(p.doc.tree, p.path[:i+1]).(map[string]any)
		if name, named := table["name"].(string); named && s.element > 0 {
			names = append(names, s.key+" "+quote(name))
		} else if s.element > 0 {
			names = append(names, fmt.Sprintf("%s %d", s.key, s.element))
		} else if s.key == "study" && len(p.path) > 1 {
			names = append(names, "[study]")
		}
	}
	if names == nil {
		return ""
	}
	return strings.Join(names, ", ") + ": "
}

func lookup(tree map[string]any, path []step) any {
	var value any = tree
	for _, s := range path {
		table, _ := value.(map[string]any)
		if value = table[s.key]; s.element > 0 {
			array := elements(value)
			if s.element > len(array) {
				return nil
			}
			value = array[s.element-1]
		}
	}
	return value
}

// line returns where the statement that defines path starts, or 0. The TOML
// library gives no positions inside arrays of tables, so this bisects for the
// longest run of first lines that parses and lacks the path.
func (d *document) line(path []step) int {
	if len(path) == 0 {
		return 0
	}
	ends := []int{0}
	for line := range strings.Lines(d.text) {
		ends = append(ends, ends[len(ends)-1]+len(line))
	}
	giveUp := time.Now().Add(2 * time.Second) // on statements of thousands of lines
	lacking, having := 0, len(ends)-1
	for having-lacking > 1 {
		middle := (lacking + having + 1) / 2
		lines, tree := middle, map[string]any(nil)
		for ; lines > lacking; lines-- {
			if _, err := toml.Decode(d.text[:ends[lines]], &tree); err == nil {
				break
			} else if time.Now().After(giveUp) {
				return 0
			}
		}
		switch {
		case lines > lacking && lookup(tree, path) != nil:
			having = lines
		case lines > lacking:
			lacking = lines
		default: // one statement runs from lacking+1 past the middle
			if end := d.statementEnd(ends, middle, having, path, giveUp); end > 0 {
				lacking = end
			} else {
				return lacking + 1
			}
		}
	}
	return lacking + 1
}

// statementEnd returns the last line of the statement under way at line from, or 0 if that statement defines path.
func (d *document) statementEnd(ends []int, from, to int, path []step, giveUp time.Time) int {
	for lines := from + 1; lines < to && time.Now().Before(giveUp); lines++ {
		var tree map[string]any
		if _, err := toml.Decode(d.text[:ends[lines]], &tree); err == nil {
			if lookup(tree, path) != nil {
				return 0
			}
			return lines
		}
	}
	return 0
}
