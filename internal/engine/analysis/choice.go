package analysis

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/usage"
)

// estimator is a method with its parameters, and the reason why it runs.
type estimator struct {
	*host.Setup
	params framework.Params // as the user gave them
	shown  visibility
	leads  bool // it is the recommended one, which gives the verdict
}

// visibility says when an estimator has a row.
type visibility uint8

const (
	named     visibility = iota // by the user
	listed                      // in the short list, or by "all"
	ifItWarns                   // a specialist for series, in the short list
	never                       // run for its verdict or its warnings alone
)

// With more groups the short list takes too long, and nobody reads it.
const mostListedGroups = 20

// Choice is the estimators that were asked for, before the data are known.
type Choice struct {
	estimators []estimator
	notes      []string
	short      bool // none was asked for
}

// Choose checks estimators written as METHOD[:key=value,...], or "all". With
// none it takes the short list: all but the specialists. It starts their
// plugins, and so is best called while the data are read.
func Choose(ctx context.Context, h *host.Host, specs []string) (Choice, error) {
	c := Choice{short: len(specs) == 0}
	for _, spec := range specs {
		var err error
		// A user's own method of that name came first.
		if spec == "all" && !slices.Contains(h.Names(host.Estimator), spec) {
			err = c.addAll(ctx, h)
		} else {
			err = c.addNamed(ctx, h, spec)
		}
		if err != nil {
			return c, err
		}
	}
	if c.short {
		if err := c.addAll(ctx, h); err != nil {
			return c, err
		}
	}
	if err := c.include(ctx, h, isRecommended); err != nil {
		return c, err
	}
	if i := slices.IndexFunc(c.estimators, func(e estimator) bool { return e.Method.Recommended }); i >= 0 {
		c.estimators[i].leads = true
	}
	return c, nil
}

func isRecommended(m *host.Method) bool { return m.Recommended }

// isForSeries is true of a specialist that warns where the order of the values matters.
func isForSeries(m *host.Method) bool { return m.Specialist && m.Needs.Has(framework.TimeOrder) }

func (c *Choice) addNamed(ctx context.Context, h *host.Host, spec string) error {
	name, sweep, err := scenario.ParseSweep(spec)
	if err != nil {
		return err
	}
	for _, params := range sweep {
		setup, err := SetUp(ctx, h, host.Estimator, name, params, 0)
		if err != nil {
			return err
		}
		c.estimators = append(c.estimators, estimator{Setup: setup, params: params, shown: named})
	}
	return nil
}

// SetUp configures a method that the command line names. A wrong name or parameter is a usage error.
func SetUp(ctx context.Context, h *host.Host, role host.Role, name string, params framework.Params, n int64) (*host.Setup, error) {
	method, err := h.Method(ctx, role, name)
	if errors.Is(err, host.ErrUnknown) {
		return nil, usage.Errorf("%w (for a method of a scenario file's [[plugin]], add --plugins FILE)", err)
	} else if err != nil {
		return nil, err
	}
	setup, err := h.Configure(ctx, method, params, ".", n)
	if errors.As(err, &host.Refusal{}) {
		return nil, usage.Errorf("%s: %w", name, err)
	}
	return setup, err
}

// addAll adds the estimators at their defaults, the recommended ones first.
func (c *Choice) addAll(ctx context.Context, h *host.Host) error {
	methods, err := h.Methods(ctx, host.Estimator)
	if err != nil {
		return err
	}
	for _, recommended := range []bool{true, false} {
		for _, m := range methods {
			shown := listed
			if c.short && m.Specialist {
				shown = ifItWarns
			}
			if m.Recommended != recommended || shown == ifItWarns && !isForSeries(m) {
				continue
			}
			if err := c.addDefault(ctx, h, m, shown); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *Choice) addDefault(ctx context.Context, h *host.Host, m *host.Method, shown visibility) error {
	switch setup, err := h.Configure(ctx, m, nil, ".", 0); {
	case errors.As(err, &host.Refusal{}):
		c.notes = append(c.notes, fmt.Sprintf("%s is left out: %v (-m %s:key=value)", m.Name, err, m.Name))
	case err != nil && ctx.Err() == nil:
		c.notes = append(c.notes, fmt.Sprintf("%s is left out: %v", m.Name, err))
	case err != nil:
		return err
	default:
		c.estimators = append(c.estimators, estimator{Setup: setup, shown: shown})
	}
	return nil
}

// include adds the first estimator of a kind, without a row, if none of that kind was chosen.
func (c *Choice) include(ctx context.Context, h *host.Host, isOfKind func(*host.Method) bool) error {
	for _, name := range h.Names(host.Estimator) {
		if slices.ContainsFunc(c.estimators, func(e estimator) bool { return isOfKind(e.Method) }) {
			break
		}
		m, err := h.Method(ctx, host.Estimator, name)
		if err == nil && isOfKind(m) {
			err = c.addDefault(ctx, h, m, never)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// suited returns the estimators that can use the subject, and notes on those left out.
func (c Choice) suited(subject Subject) (suited []estimator, notes []string, err error) {
	traits, forms := subject.traits()
	leadAlone := c.short && len(subject.parts) > mostListedGroups && slices.ContainsFunc(c.estimators, func(e estimator) bool { return e.leads })
	notes = slices.Clone(c.notes)
	var unable []string
	for _, e := range c.estimators {
		if leadAlone && e.shown == ifItWarns {
			e.shown = never
		}
		switch m := e.Method; {
		case !traits.Has(m.Needs) && e.shown == named:
			return nil, nil, usage.Errorf("%s needs %s; %s", m.Name, m.Needs, cureFor(m.Needs&^traits))
		case !traits.Has(m.Needs) || leadAlone && !e.leads && e.shown != never:
		case m.Handles.Has(forms):
			suited = append(suited, e)
		case (e.shown == named || e.shown == listed || e.leads) && !slices.Contains(unable, m.Name):
			unable = append(unable, m.Name)
		}
	}
	if len(unable) > 0 {
		notes = append(notes, fmt.Sprintf("left out for not allowing for %s: %s", forms, strings.Join(unable, ", ")))
	}
	if leadAlone {
		notes = append(notes, fmt.Sprintf("with more than %d groups only the recommended estimator runs; name others with -m", mostListedGroups))
	}
	return suited, notes, nil
}

func cureFor(lacking framework.Traits) string {
	if lacking.Has(framework.TimeOrder) {
		return "give single observations in the order in which they occurred, since sorted values, counts and return times are no series"
	}
	return "if the file is a trajectory, give --as path"
}
