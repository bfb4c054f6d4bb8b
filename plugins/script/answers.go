package script

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// addFindings reads the verdict, the warnings and the extras.
func (r reply) addFindings(e *framework.Estimate) error {
	var verdict string
	if err := optional(r, "verdict", parseText, &verdict); err != nil {
		return err
	}
	e.Verdict = framework.Verdict(verdict)
	for _, item := range r.items("warnings") {
		warning, err := parseText(unbox(item))
		if err != nil {
			return fmt.Errorf(`the reply's "warnings" hold %s, %w`, excerpt(item), err)
		}
		e.Warnings = append(e.Warnings, warning)
	}
	if !r.gives("extras") {
		return nil
	}
	extras, ok := parseReply(unbox(r["extras"]))
	if !ok {
		return fmt.Errorf(`the reply's "extras" is %s; give an object of names and numbers, as in {"p": 0.3}`, excerpt(r["extras"]))
	}
	for _, name := range slices.Sorted(maps.Keys(extras)) {
		extra := framework.Extra{Name: name}
		if err := optional(extras, name, parseFigure, &extra.Value); err != nil {
			return fmt.Errorf(`in "extras", %w`, err)
		}
		if extras.gives(name) {
			e.Extras = append(e.Extras, extra)
		}
	}
	return nil
}

// items returns the items of an array, or a value that stands for an array of one.
func (r reply) items(key string) (items []json.RawMessage) {
	if r.gives(key) && json.Unmarshal(r[key], &items) != nil {
		return []json.RawMessage{r[key]}
	}
	return items
}

func (r reply) addAnswers(e *framework.Estimate, questions *framework.Questions) error {
	asked := cmp.Or(questions, &framework.Questions{})
	quantiles, quantilesErr := r.answers("quantiles", "exceedance", "size", asked.Exceedance)
	for _, a := range quantiles {
		e.Quantiles = append(e.Quantiles, framework.Quantile{Exceedance: a.question, Size: a.value, Lower: a.lower, Upper: a.upper})
	}
	probabilities, err := r.answers("probabilities", "size", "probability", asked.Above)
	for _, a := range probabilities {
		e.Probabilities = append(e.Probabilities, framework.TailProbability{Size: a.question, Probability: a.value, Lower: a.lower, Upper: a.upper})
	}
	return cmp.Or(quantilesErr, err)
}

type answer struct{ question, value, lower, upper float64 }

// byQuestion reads an object whose keys are the questions, as in {"0.001": 31.6}.
func (r reply) byQuestion(key string) (items []json.RawMessage, questions []float64, ok bool) {
	object, ok := parseReply(unbox(r[key]))
	for _, name := range slices.Sorted(maps.Keys(object)) {
		question, err := parseNumber([]byte(name))
		if err != nil {
			return nil, nil, false
		}
		items, questions = append(items, object[name]), append(questions, question)
	}
	return items, questions, ok
}

// answers reads a number for each question in turn, objects that name their question,
// or one object with the questions as its keys. An answer to a question that nobody asked is dropped.
func (r reply) answers(key, questionKey, valueKey string, asked []float64) (answers []answer, _ error) {
	items, questions, ok := r.byQuestion(key)
	if !ok {
		items, questions = r.items(key), asked
	}
	for i, item := range items {
		object, ok := parseReply(item)
		if !ok {
			object = reply{valueKey: item}
		}
		a := answer{question: math.NaN()}
		if len(items) == len(questions) {
			a.question = questions[i]
		}
		err := cmp.Or(object.check(questionKey, valueKey, "lower", "upper"), object.interval(&a.lower, &a.upper),
			optional(object, questionKey, parseNumber, &a.question), optional(object, valueKey, parseNumber, &a.value))
		if err != nil {
			return nil, fmt.Errorf("in item %d of %q, %w", i+1, key, err)
		}
		if math.IsNaN(a.question) && len(asked) > 0 {
			return nil, fmt.Errorf("the reply has %d %q for %d questions; give one for each, or objects with %q and %q", len(items), key, len(asked), questionKey, valueKey)
		}
		const rounding = 1e-12 // R writes 15 digits
		j := slices.IndexFunc(asked, func(q float64) bool { return math.Abs(q-a.question) <= rounding*math.Abs(q) })
		if j >= 0 && object.gives(valueKey) {
			a.question = asked[j]
			answers = append(answers, a)
		}
	}
	return answers, nil
}
