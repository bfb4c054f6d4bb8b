// Package listing turns what methods say of themselves into tables.
package listing

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/spell"
	"github.com/tailbench/tailbench/internal/usage"
)

// Methods returns the host's methods of those names, or all of them for no name.
func Methods(ctx context.Context, h *host.Host, names ...string) (methods []*host.Method, err error) {
	known := slices.Concat(h.Names(host.Estimator), h.Names(host.Source))
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, usage.Errorf("unknown method %q%s", name, spell.Hint(name, known))
		}
	}
	for _, role := range [...]host.Role{host.Estimator, host.Source} {
		for _, name := range h.Names(role) {
			if len(names) > 0 && !slices.Contains(names, name) {
				continue
			}
			method, err := h.Method(ctx, role, name)
			if err != nil {
				return nil, err
			}
			methods = append(methods, method)
		}
	}
	return methods, nil
}

// Tables returns a table for each method, or for an exact format a single one
// with a row for each parameter.
func Tables(methods []*host.Method, format table.Format) []table.Table {
	if format.Exact() {
		return []table.Table{forPrograms(methods)}
	}
	tables := make([]table.Table, len(methods))
	var inFull []*host.Method
	for i, m := range methods {
		own, reference := withoutShared(m, inFull)
		if tables[i] = forPeople(m, own); reference == "" {
			inFull = append(inFull, m)
		} else {
			tables[i].Notes = slices.Insert(tables[i].Notes, 0, reference)
		}
	}
	return tables
}

// withoutShared replaces optional parameters by a sentence, where an earlier method has shown many of the same.
func withoutShared(m *host.Method, earlier []*host.Method) (own []framework.Param, reference string) {
	const many = 4
	for _, other := range earlier {
		var shared []string
		own = slices.DeleteFunc(slices.Clone(m.Schema.Params), func(p framework.Param) bool {
			same := !p.Required && slices.ContainsFunc(other.Schema.Params, func(q framework.Param) bool { return reflect.DeepEqual(p, q) })
			if same {
				shared = append(shared, p.Name)
			}
			return same
		})
		if len(shared) >= many {
			return own, fmt.Sprintf("Takes as %s does: %s.", other.Name, strings.Join(shared, ", "))
		}
	}
	return m.Schema.Params, ""
}

func forPeople(m *host.Method, params []framework.Param) table.Table {
	t := table.Table{
		Title:   fmt.Sprintf("%s %s: %s", m.Role, m.Name, m.Help),
		Columns: []string{"parameter", "takes", "default", "meaning"},
	}
	for _, p := range params {
		fallback := "unset"
		switch {
		case p.Required:
			fallback = "required"
		case p.Default != nil && p.Default.Kind == framework.KindText:
			fallback = strconv.Quote(p.Default.Text)
		case p.Default != nil:
			fallback = p.Default.Text
		}
		t.Add(table.Text(p.Name), table.Text(p.Accepts()), table.Text(fallback), table.Text(p.Help))
	}
	var facts []string
	switch {
	case m.Role == host.Source:
		facts = append(facts, fmt.Sprintf("Gives %s.", m.Gives))
	case m.Estimand == framework.Regularity:
		facts = append(facts, fmt.Sprintf("Estimates the regularity index min(β, 1) from %s.", m.Needs))
	default:
		facts = append(facts, fmt.Sprintf("Estimates the tail index β from %s.", m.Needs))
	}
	if m.Uses != 0 {
		facts = append(facts, fmt.Sprintf("Also uses %s, where given.", m.Uses))
	}
	if m.Handles != 0 {
		facts = append(facts, fmt.Sprintf("Allows for %s.", m.Handles))
	}
	if m.Specialist {
		facts = append(facts, "Not in the short list of estimate.")
	}
	if m.Recommended {
		facts = append(facts, "Recommended.")
	}
	if m.Schema.Open {
		facts = append(facts, "Takes any parameter, unchecked.")
	} else if len(m.Schema.Params) == 0 {
		facts = append(facts, "No parameters.")
	}
	t.Notes = []string{fmt.Sprintf("%s Version %s, from %s.", strings.Join(facts, " "), m.Version, m.Program)}
	return t
}

func forPrograms(methods []*host.Method) table.Table {
	t := table.Table{Columns: []string{
		"role", "method", "version", "plugin", "help", "estimand", "needs", "gives",
		"parameter", "type", "required", "default", "range", "words", "parameter_help", "uses", "handles",
	}}
	for _, m := range methods {
		estimand, needs, gives := m.Estimand.String(), m.Needs.String(), ""
		if m.Role == host.Source {
			estimand, needs, gives = "", "", m.Gives.String()
		}
		about := texts(m.Role.String(), m.Name, m.Version, m.Program.String(), m.Help, estimand, needs, gives)
		optional := texts(wordsFor(m.Uses), wordsFor(m.Handles))
		if len(m.Schema.Params) == 0 {
			t.Add(slices.Concat(about, make([]table.Cell, len(t.Columns)-len(about)-len(optional)), optional)...)
		}
		for _, p := range m.Schema.Params {
			t.Add(slices.Concat(about,
				texts(p.Name, string(p.Type), strconv.FormatBool(p.Required)),
				[]table.Cell{defaultCell(p.Default)},
				texts(p.Range, strings.Join(p.Words, ","), p.Help), optional)...)
		}
	}
	return t
}

func wordsFor(traits framework.Traits) string {
	if traits == 0 {
		return ""
	}
	return traits.String()
}

// defaultCell keeps a number a number, since CSV would guard "-1" as a formula.
func defaultCell(v *framework.Value) table.Cell {
	switch {
	case v == nil:
		return table.Missing()
	case v.Kind == framework.KindNumber:
		return table.Number(v.Number)
	}
	return table.Text(v.Text)
}

func texts(words ...string) []table.Cell {
	cells := make([]table.Cell, len(words))
	for i, word := range words {
		cells[i] = table.Text(word)
	}
	return cells
}
