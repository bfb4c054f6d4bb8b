package framework

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tailbench/tailbench/internal/spell"
)

// Schema is the parameters that a method declares.
type Schema struct {
	Params []Param
	Open   bool // undeclared parameters are passed on unchecked
}

// Param describes one parameter.
type Param struct {
	Name     string
	Type     Type
	Help     string
	Default  *Value // nil when there is none
	Required bool
	Range    string   // an interval such as "(0,1]"; empty for any number
	Words    []string // the words allowed; empty for any text
}

// Type is the type of a parameter.
type Type string

// The types.
const (
	TypeBool         Type = "bool"
	TypeInteger      Type = "integer"
	TypeNumber       Type = "number"
	TypeText         Type = "text"
	TypeFile         Type = "file"
	TypeNumberOrWord Type = "number or word"
)

// ParamError blames one parameter, so that the host can point at its line.
type ParamError struct {
	Param   string
	Problem string // a phrase that follows the parameter's name, with the cure
}

func (e *ParamError) Error() string { return fmt.Sprintf("parameter %q %s", e.Param, e.Problem) }

// Check tests given against the schema. It returns the values in a canonical
// form, without those that equal their default: two settings mean the same
// exactly when these are equal. Its error is a [*ParamError].
func (s Schema) Check(given Params) (Params, error) {
	canonical := Params{}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		value := given[name]
		if value.Kind == KindNumber && !finite(value.Number) {
			return nil, &ParamError{name, "must be finite, not " + value.Text}
		}
		i := slices.IndexFunc(s.Params, func(p Param) bool { return p.Name == name })
		if i < 0 && !s.Open {
			return nil, &ParamError{name, "is unknown" + s.hint(name)}
		}
		if i < 0 {
			if value.Kind == KindNumber {
				value = Number(value.Number)
			}
			canonical[name] = value
			continue
		}
		value, err := s.Params[i].accept(value)
		if err != nil {
			return nil, err
		}
		if fallback := s.Params[i].Default; fallback == nil || *fallback != value {
			canonical[name] = value
		}
	}
	for _, p := range s.Params {
		if _, ok := given[p.Name]; p.Required && !ok {
			return nil, &ParamError{p.Name, "is missing; give " + p.Accepts()}
		}
	}
	return canonical, nil
}

func (s Schema) hint(name string) string {
	if len(s.Params) == 0 {
		return "; the method has no parameters"
	}
	names := make([]string, len(s.Params))
	for i, p := range s.Params {
		names[i] = p.Name
	}
	return spell.Hint(name, names)
}

// Accepts says in words which values the parameter takes.
func (p Param) Accepts() string {
	quoted := make([]string, len(p.Words))
	for i, word := range p.Words {
		quoted[i] = strconv.Quote(word)
	}
	words := strings.Join(quoted, " or ")
	within := ""
	if bounds, err := parseRange(p.Range); err == nil {
		within = bounds.phrase()
	}
	switch p.Type {
	case TypeBool:
		return "true or false"
	case TypeInteger:
		return "a whole number" + within
	case TypeNumber:
		return "a number" + within
	case TypeNumberOrWord:
		return "a number" + within + " or " + words
	case TypeFile:
		return "the name of a file"
	default:
		if words != "" {
			return words
		}
		return "text"
	}
}

// accept returns v in the parameter's own type.
func (p Param) accept(v Value) (Value, error) {
	bounds, err := parseRange(p.Range)
	if err != nil {
		return Value{}, &ParamError{p.Name, "is declared wrongly: " + err.Error()}
	}
	number := v.Kind == KindNumber && bounds.holds(v.Number)
	word := slices.Contains(p.Words, v.Text)
	switch {
	case p.Type == TypeBool && v.Kind == KindBool:
		return v, nil
	case p.Type == TypeInteger && number && v.Number == math.Trunc(v.Number) && math.Abs(v.Number) <= 1<<53,
		(p.Type == TypeNumber || p.Type == TypeNumberOrWord) && number:
		return Number(v.Number), nil
	case p.Type == TypeNumberOrWord && word,
		p.Type == TypeText && (word || len(p.Words) == 0),
		p.Type == TypeFile && v.Text != "":
		return Text(v.Text), nil
	}
	got := v.Text
	if v.Kind == KindText {
		got = strconv.Quote(got)
	}
	problem := fmt.Sprintf("must be %s, not %s", p.Accepts(), got)
	if nearest, ok := spell.Nearest(v.Text, p.Words); ok && v.Kind == KindText {
		problem += fmt.Sprintf("; did you mean %q?", nearest)
	}
	return Value{}, &ParamError{p.Name, problem}
}
