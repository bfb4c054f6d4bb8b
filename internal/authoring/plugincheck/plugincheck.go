// Package plugincheck runs the conformance checks on a method through the
// host, in real processes, as a study would call it.
package plugincheck

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/authoring/listing"
	"github.com/tailbench/tailbench/internal/checks"
	"github.com/tailbench/tailbench/internal/engine"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/spell"
	"github.com/tailbench/tailbench/internal/usage"
)

// Request is what `tailbench plugin test` is asked, under the names of its flags.
type Request struct {
	Command      []string // empty for an installed method
	Script       bool
	Role, Method string
	Params       string // key=value,...
	Truth        float64
	Chains       bool
	Timeout      time.Duration

	Needs, Handles, Gives string // word,...
}

// Run writes each check's result as it arrives, and returns how many failed.
func (r Request) Run(ctx context.Context, e engine.Engine, w io.Writer) (failed int64, err error) {
	external, err := r.external()
	if err != nil {
		return 0, usage.Wrap(err)
	}
	_, params, err := scenario.ParseSpec("--params:" + r.Params)
	if err != nil {
		return 0, usage.Errorf("--params: write key=value,key=value with each key once, not %q", r.Params)
	}
	open := e.BuiltinHost
	if len(r.Command) == 0 {
		open = func() (*host.Host, error) { return e.Host(ctx) }
	}
	h, err := open()
	if err != nil {
		return 0, err
	}
	defer h.Close()
	h.Timeout = r.Timeout
	methods, err := r.methods(ctx, h, external)
	if err != nil {
		return 0, err
	}
	verdicts := map[checks.Verdict]int64{}
	for _, m := range methods {
		if err := (subject{Host: h, Method: m, Params: params, Chains: r.Chains, Truth: r.Truth}).report(ctx, w, verdicts); err != nil {
			return 0, err
		}
	}
	if verdicts[checks.Fail] == 0 {
		_, err = fmt.Fprintf(w, "ok: %s passed, %d skipped, %s\n",
			table.Plural(verdicts[checks.Pass], "check"), verdicts[checks.Skip], table.Plural(verdicts[checks.Warn], "warning"))
	}
	return verdicts[checks.Fail], err
}

// external returns the program as a [[plugin]] table would name it.
func (r Request) external() (e host.External, err error) {
	roles := []string{host.Estimator.String(), host.Source.String()}
	switch {
	case len(r.Command) == 0 && (r.Script || r.Method == ""):
		return e, errors.New("name the plugin to check, as in `tailbench plugin test ./my-plugin` or `tailbench plugin test --script python3 plugin.py`")
	case r.Role != "" && !slices.Contains(roles, r.Role):
		return e, fmt.Errorf("unknown --role %q%s", r.Role, spell.Hint(r.Role, roles))
	case r.Timeout <= 0:
		return e, errors.New("--timeout must be positive, such as 30s")
	}
	e = host.External{Label: "the plugin", Command: r.Command, Dir: "."}
	source := r.Role == host.Source.String()
	if r.Script {
		e.Label, e.Script = "the script", &host.Offer{Role: host.Estimator, Name: cmp.Or(r.Method, "script")}
		if source {
			e.Script.Role = host.Source
		}
	}
	var errs [3]error
	e.Needs, errs[0] = declared("--needs", r.Needs, r.Script && !source, ^framework.IncompleteForms)
	e.Handles, errs[1] = declared("--handles", r.Handles, r.Script && !source, framework.IncompleteForms)
	e.Gives, errs[2] = declared("--gives", r.Gives, r.Script && source, ^framework.Traits(0))
	return e, cmp.Or(errs[:]...)
}

func declared(flag, words string, belongs bool, allowed framework.Traits) (framework.Traits, error) {
	if words != "" && !belongs {
		return 0, fmt.Errorf("%s is out of place: --needs and --handles go with --script, and --gives with --script --role source", flag)
	}
	traits, err := scenario.ParseTraits(strings.Fields(strings.ReplaceAll(words, ",", " ")), allowed)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", flag, err)
	}
	return traits, nil
}

// methods returns those that the request selects, at least one.
func (r Request) methods(ctx context.Context, h *host.Host, external host.External) (methods []*host.Method, err error) {
	if len(r.Command) == 0 {
		methods, err = listing.Methods(ctx, h, r.Method)
	} else {
		methods, err = describe(ctx, h, external)
	}
	if err != nil {
		return nil, err
	}
	var offered []string
	methods = slices.DeleteFunc(slices.Clone(methods), func(m *host.Method) bool {
		offered = append(offered, fmt.Sprintf("the %s %q", m.Role, m.Name))
		return r.Method != "" && m.Name != r.Method || r.Role != "" && m.Role.String() != r.Role
	})
	if len(methods) == 0 {
		return nil, usage.Errorf("no method fits --method and --role; the plugin has %s", strings.Join(offered, ", "))
	}
	return methods, nil
}

// describe does not add the program to the host, so it may share a name with an installed one.
func describe(ctx context.Context, h *host.Host, external host.External) ([]*host.Method, error) {
	program, err := h.Resolve(external)
	if err != nil {
		return nil, usage.Wrap(err)
	}
	methods, err := h.Describe(ctx, program)
	if err != nil && external.Script == nil && ctx.Err() == nil {
		return nil, usage.Errorf("%w\nto check a JSON-lines script, add --script", err)
	}
	return methods, err
}

func (s subject) report(ctx context.Context, w io.Writer, verdicts map[checks.Verdict]int64) error {
	results, err := s.check(ctx)
	if errors.As(err, &host.Refusal{}) {
		return usage.Errorf("%s: %w\nset parameters with --params key=value,..., and choose one of several methods with --method", s.Method.Name, err)
	} else if err != nil {
		return err
	}
	if _, err := fmt.Fprintln(w, s.Method.Role, table.Printable(s.Method.Name)); err != nil {
		return err
	}
	for result := range results {
		if err := ctx.Err(); err != nil {
			return err
		}
		verdicts[result.Verdict]++
		label := fmt.Sprintf("  %-4s  %-13s  ", result.Verdict, result.Check)
		for line := range strings.SplitSeq(result.Detail, "\n") {
			if _, err := fmt.Fprintln(w, label+table.Printable(line)); err != nil {
				return err
			}
			label = strings.Repeat(" ", len(label))
		}
	}
	return nil
}
