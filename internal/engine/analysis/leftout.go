package analysis

import (
	"context"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/usage"
)

// checkAnyLeft refuses a choice of which no estimator suits the subject, and names those that do.
func (c Choice) checkAnyLeft(ctx context.Context, h *host.Host, subject Subject, suited []estimator) error {
	var asked, able []string
	for _, e := range c.estimators {
		if e.shown == named && !slices.Contains(asked, e.Method.Name) {
			asked = append(asked, e.Method.Name)
		}
	}
	if len(asked) == 0 || slices.ContainsFunc(suited, func(e estimator) bool { return e.shown != never }) {
		return nil
	}
	methods, err := h.Methods(ctx, host.Estimator)
	if err != nil {
		return err
	}
	traits, forms := subject.traits()
	for _, m := range methods {
		if traits.Has(m.Needs) && m.Handles.Has(forms) {
			able = append(able, m.Name)
		}
	}
	if len(able) == 0 {
		return usage.Errorf("no estimator allows for %s", forms)
	}
	return usage.Errorf("%s cannot allow for %s; with -m, choose from %s", strings.Join(asked, ", "), forms, strings.Join(able, ", "))
}

// traits returns what any of the parts has, and the ways in which any is incomplete.
func (s Subject) traits() (traits, forms framework.Traits) {
	for _, p := range s.parts {
		traits, forms = traits|p.traits(), forms|p.sample.Forms()
	}
	return traits, forms
}
