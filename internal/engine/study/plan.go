// Package study turns a scenario file into cells, and computes the rows that a store lacks.
package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/record"
)

// Plan is a study whose methods and parameters have all been checked.
type Plan struct {
	record.Study
	cells []cell // beside Study.Cells
}

type cell struct {
	source    *host.Setup
	stream    framework.Stream
	jobs      []*host.Job // beside record.Cell.Entries
	unchecked bool
}

// Unchecked reports whether cell i uses a script or an unstarted plugin, so that nothing has checked its parameters.
func (p *Plan) Unchecked(i int) bool { return p.cells[i].unchecked }

// Options are what the command line adds to a scenario file.
type Options struct {
	Version    string
	Replicates int64 // replaces the file's, unless 0
	Shard      record.Shard
	// Unstarted says that a dry run left plugins unstarted. The plan then takes
	// unknown methods to be theirs, and cannot run.
	Unstarted bool
}

const fileInput = "file" // a record.Input's kind

type planner struct {
	host *host.Host
	file *scenario.File
	opts Options
	plan *Plan

	variants map[*scenario.Estimator][]variant
	inputs   map[record.Input]bool
}

// variant is an estimator at one point of its sweep.
type variant struct {
	settings record.Settings
	setup    *host.Setup // nil when unchecked
	identity string
}

// NewPlan checks the whole file against the host's methods, and computes nothing.
func NewPlan(ctx context.Context, h *host.Host, file *scenario.File, opts Options) (*Plan, error) {
	p := planner{host: h, file: file, opts: opts, variants: map[*scenario.Estimator][]variant{}, inputs: map[record.Input]bool{}}
	p.plan = &Plan{Study: record.Study{
		Name: file.Name, Seed: file.Seed, Level: file.Level, Shard: opts.Shard, Scale: file.Scale, Precision: file.Precision,
		Origin: record.Origin{
			Version: opts.Version, Platform: fmt.Sprintf("%s/%s, %s", runtime.GOOS, runtime.GOARCH, runtime.Version()),
			File: filepath.Base(file.Path), Text: file.Text, Notes: slices.Clone(file.Notes),
		},
	}}
	h.Warm(ctx, offers(file))
	for _, e := range file.Estimators {
		if _, err := p.variantsOf(ctx, e); err != nil {
			return nil, err
		}
	}
	for _, s := range file.Scenarios {
		points, err := p.points(ctx, s.At, host.Offer{Role: host.Source, Name: s.Source}, s.Params, s.Sizes[0])
		if err != nil {
			return nil, err
		}
		if cells := len(p.plan.Cells) + len(points)*len(s.Sizes); cells > scenario.MaxCells {
			return nil, s.At.Refuse(fmt.Sprintf("its files make %d cells, and the limit is %d; narrow the pattern or split the study", cells, scenario.MaxCells))
		}
		for _, point := range points {
			for _, n := range s.Sizes {
				if err := p.addCell(ctx, s, point, n); err != nil {
					return nil, err
				}
			}
		}
	}
	return p.plan, nil
}

func offers(file *scenario.File) (all []host.Offer) {
	for _, s := range file.Scenarios {
		all = append(all, host.Offer{Role: host.Source, Name: s.Source})
		for _, e := range s.Estimators {
			all = append(all, host.Offer{Role: host.Estimator, Name: e.Method})
		}
	}
	return all
}

func (p *planner) addCell(ctx context.Context, s scenario.Scenario, point scenario.Point, n int64) error {
	source, identity, err := p.configure(ctx, s.At, "source", host.Offer{Role: host.Source, Name: s.Source}, point.Params, n)
	if err != nil {
		return err
	}
	c := cell{source: source, unchecked: source == nil || source.Method.Program.Script()}
	stored := record.Cell{Scenario: s.Name, Source: s.Source, Params: point.Settings, N: n, Replicates: cmp.Or(p.opts.Replicates, s.Replicates)}
	var beta float64
	if source != nil {
		if source.N == 0 {
			return s.At.Refuse("the key n is missing; add the sample size or the number of steps, as in n = 1000")
		}
		if beta, err = p.trueBeta(s, point.Params, source.Plan.Beta); err != nil {
			return err
		}
		if stored.Quantiles, err = p.trueQuantiles(ctx, s, source); err != nil {
			return err
		}
		c.stream = source.SampleStream(p.file.Seed)
		stored.N, stored.Key = source.N, key(fmt.Sprint(c.stream.Hi, c.stream.Lo), identity)
		if source.Plan.Once {
			stored.Replicates = 1
		}
		for _, note := range source.Plan.Notes {
			p.note(fmt.Sprintf("scenario %q: %s", s.Name, note))
		}
	}
	stored.Diagnostics = min(s.Diagnostics, stored.Replicates)

	for _, e := range s.Estimators {
		if err := p.addEntries(ctx, &c, &stored, s, e, beta); err != nil {
			return err
		}
	}
	if len(stored.Entries) == 0 {
		return s.At.Refuse(fmt.Sprintf("no estimator can use the samples of %s; add one that can", s.Source))
	}
	p.plan.Cells, p.plan.cells = append(p.plan.Cells, stored), append(p.plan.cells, c)
	return nil
}

// mismatch says why an estimator cannot meet a source's samples, or is empty.
func mismatch(estimator *host.Method, source *host.Setup) string {
	if !source.Plan.Gives.Has(estimator.Needs) {
		return fmt.Sprintf("%s needs %s, which %s does not give here", estimator.Name, estimator.Needs, source.Method.Name)
	}
	if forms := source.Plan.Gives & framework.IncompleteForms &^ estimator.Handles; forms != 0 {
		return fmt.Sprintf("%s does not allow for %s, which %s gives here", estimator.Name, forms, source.Method.Name)
	}
	return ""
}

func (p *planner) addEntries(ctx context.Context, c *cell, stored *record.Cell, s scenario.Scenario, e *scenario.Estimator, beta float64) error {
	variants, err := p.variantsOf(ctx, e)
	if err != nil {
		return err
	}
	for _, v := range variants {
		entry := record.Entry{Label: e.Name, Method: e.Method, Params: v.settings}
		var job *host.Job
		if v.setup != nil && c.source != nil {
			method := v.setup.Method
			if why := mismatch(method, c.source); why != "" {
				if s.Own && !c.source.Plan.Gives.Has(method.Needs) {
					return e.At.Key("method").Refuse(why + "; remove the estimator or change the source")
				}
				p.note(fmt.Sprintf("scenario %q: estimator %q is left out: %s", s.Name, e.Name, why))
				return nil
			}
			job = &host.Job{Estimator: v.setup, Stream: v.setup.EstimateStream(c.stream)}
			entry.Key = key(stored.Key, fmt.Sprint(job.Stream.Hi, job.Stream.Lo, p.file.Level), v.identity)
			if s.Exceedance != nil { // the rows then hold answers to these questions
				entry.Key = key(entry.Key, fmt.Sprint(s.Exceedance))
			}
			entry.Truth = method.Estimand.Of(beta)
		}
		c.unchecked = c.unchecked || v.setup == nil || v.setup.Method.Program.Script()
		stored.Entries, c.jobs = append(stored.Entries, entry), append(c.jobs, job)
	}
	return nil
}

func (p *planner) variantsOf(ctx context.Context, e *scenario.Estimator) ([]variant, error) {
	if p.variants[e] == nil {
		offer := host.Offer{Role: host.Estimator, Name: e.Method}
		points, err := p.points(ctx, e.At, offer, e.Params, 0)
		if err != nil {
			return nil, err
		}
		p.checkTogether(ctx, offer, points)
		for _, point := range points {
			setup, identity, err := p.configure(ctx, e.At, "method", offer, point.Params, 0)
			if err != nil {
				return nil, err
			}
			p.variants[e] = append(p.variants[e], variant{point.Settings, setup, identity})
		}
	}
	return p.variants[e], nil
}

// configure checks a method, named under nameKey in table, and its parameters.
// The identity changes with the content of its program and files.
func (p *planner) configure(ctx context.Context, table scenario.Place, nameKey string, offer host.Offer, params framework.Params, n int64) (_ *host.Setup, identity string, _ error) {
	method, err := p.host.Method(ctx, offer.Role, offer.Name)
	if errors.Is(err, host.ErrUnknown) {
		if p.opts.Unstarted {
			p.note(fmt.Sprintf("the %s %q is not built in, and is taken to be a plugin's", offer.Role, offer.Name))
			return nil, "", nil
		}
		return nil, "", table.Key(nameKey).Refuse(err.Error())
	} else if err != nil {
		return nil, "", err
	}
	setup, err := p.host.Configure(ctx, method, params, p.file.Dir(), n)
	if errors.As(err, &host.Refusal{}) {
		if blamed, ok := errors.AsType[*framework.ParamError](err); ok {
			table = placeOf(table, blamed.Param, params)
		}
		return nil, "", table.Refuse(offer.Name + ": " + err.Error())
	} else if err != nil {
		return nil, "", err
	}
	if identity, err = p.host.Fingerprint(method.Program); err != nil {
		return nil, "", err
	}
	p.input(record.Input{Kind: offer.Role.String(), Name: offer.Name, Version: method.Version, Fingerprint: identity})
	for _, file := range setup.Files() {
		p.input(record.Input{Kind: fileInput, Name: file.Name, Fingerprint: file.Fingerprint})
		identity += file.Fingerprint
	}
	return setup, identity + method.Version, nil
}

func placeOf(table scenario.Place, param string, params framework.Params) scenario.Place {
	if _, given := params[param]; param == "n" && !given {
		return table.Key("n")
	}
	return table.Key("params").Key(param)
}

func (p *planner) input(in record.Input) {
	if !p.inputs[in] {
		p.inputs[in] = true
		p.plan.Origin.Inputs = append(p.plan.Origin.Inputs, in)
	}
}

func (p *planner) note(note string) {
	if !slices.Contains(p.plan.Origin.Notes, note) {
		p.plan.Origin.Notes = append(p.plan.Origin.Notes, note)
	}
}

func key(words ...string) string {
	digest := framework.NewStream(words...)
	return fmt.Sprintf("%016x%016x", digest.Hi, digest.Lo)
}
