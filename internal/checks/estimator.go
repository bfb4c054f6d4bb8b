package checks

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework"
)

// Estimator is an estimator under test, with its parameters set.
type Estimator struct {
	Info   framework.EstimatorInfo
	Schema framework.Schema
	// Run answers each input of the trial, in order. A fault is an estimate with StatusFailed.
	Run func(Trial) []framework.Estimate
	// Changed, where it can be seen, reports whether any run wrote to a sample.
	Changed func() bool
}

// Trial is work for an estimator.
type Trial struct {
	Inputs   []Input
	Fresh    bool // for an instance that has seen no sample
	OneByOne bool // a call for each input, not one for all
	Level    float64
	Diagnose bool
	Threads  int

	Questions *framework.Questions
	unasked   bool // without the usual questions
}

// Input is a sample, and the replicate whose random stream goes with it.
type Input struct {
	Sample    framework.Sample
	Replicate int64
}

// estimatorChecks compares everything with the answers to a few usual samples.
type estimatorChecks struct {
	Estimator
	laws     []law
	usual    []Input
	baseline []framework.Estimate
}

// Check runs the checks one by one.
func (e Estimator) Check() iter.Seq[Result] {
	c := &estimatorChecks{Estimator: e, laws: []law{wholePareto(), realPareto(), paretoChain()}}
	if c.needsChain() {
		c.laws = []law{paretoChain()}
	}
	list := []check{
		{name: "description", run: func() (string, error) {
			return checkDescription(e.Info.Name, e.Info.Version, e.Info.Help, e.Schema)
		}},
		{name: "answers", run: c.answers, vital: true},
		{name: "determinism", run: c.determinism, vital: true},
		{name: "batching", run: c.batching, vital: true},
		{name: "diagnostics", run: c.diagnostics},
		{name: "threads", run: c.threads},
		{name: "quantiles", run: c.quantiles},
		{name: "empty samples", run: c.empty},
		{name: "tied samples", run: func() (string, error) { return c.survives(tiedSamples(), tiedChains()) }},
		{name: "huge samples", run: func() (string, error) { return c.survives(hugeSamples(e.Info.Needs), hugeChains(e.Info.Needs)) }},
		{name: "level", run: c.level},
		{name: "accuracy", run: c.accuracy},
	}
	for _, form := range incompleteForms() {
		if e.Info.Handles.Has(form.trait) && !c.needsChain() {
			list = append(list, check{name: form.name, run: func() (string, error) { return c.allowsFor(form) }})
		}
	}
	if e.Changed != nil {
		list = append(list, check{name: "sample unchanged", run: c.unchanged})
	}
	return runAll(list)
}

func (c *estimatorChecks) needsChain() bool { return c.Info.Needs.Has(framework.ChainSummary) }

// run fills in the usual options, and hides what the method did not ask for.
func (c *estimatorChecks) run(trial Trial) []framework.Estimate {
	if trial.Level == 0 {
		trial.Level = 0.95
	}
	trial.Threads = max(trial.Threads, 1)
	if !trial.unasked {
		trial.Questions = &framework.Questions{Exceedance: []float64{askedExceedance}, Above: []float64{askedSize}}
	}
	traits := c.Info.Needs | c.Info.Uses
	if trial.Diagnose {
		traits |= c.Info.CurveNeeds
	}
	trial.Inputs = slices.Clone(trial.Inputs)
	for i, input := range trial.Inputs {
		trial.Inputs[i].Sample = Restrict(input.Sample, traits)
	}
	return c.Run(trial)
}

func (c *estimatorChecks) answers() (string, error) {
	var names []string
	for _, l := range c.laws {
		for _, beta := range l.betas {
			c.usual = append(c.usual, l.inputs(beta, 1)...)
			names = append(names, fmt.Sprintf("%s, β = %g", l.name, beta))
		}
	}
	// Alone first, so that a method that hangs costs one time-out.
	if err := honest(c.run(Trial{Inputs: c.usual[:1]})[0], names[0]); err != nil {
		return "", err
	}
	c.baseline = c.run(Trial{Inputs: c.usual, Fresh: true})
	for i, estimate := range c.baseline {
		if err := honest(estimate, names[i]); err != nil {
			return "", err
		}
	}
	return tally(c.baseline), nil
}

func honest(e framework.Estimate, sample string) error {
	switch {
	case e.Status == framework.StatusFailed:
		return fmt.Errorf("failed on %s: %s", sample, e.Note)
	case e.Status == framework.StatusUndefined && strings.TrimSpace(e.Note) == "":
		return fmt.Errorf("undefined on %s, but without a reason", sample)
	}
	return nil
}

func tally(estimates []framework.Estimate) string {
	ok := len(betas(estimates))
	return fmt.Sprintf("%d ok, %d undefined", ok, len(estimates)-ok)
}

func betas(estimates []framework.Estimate) (list []float64) {
	for _, e := range estimates {
		if e.Status == framework.StatusOK {
			list = append(list, e.Beta)
		}
	}
	return list
}

func (c *estimatorChecks) determinism() (string, error) {
	got := c.run(Trial{Inputs: c.usual, Fresh: true})
	return "a second run gives the same answers", c.matches(got, "in a second run", useGivenRandomness)
}

func (c *estimatorChecks) batching() (string, error) {
	backward := slices.Clone(c.usual)
	slices.Reverse(backward)
	got := c.run(Trial{Inputs: backward, Fresh: true, OneByOne: true})
	slices.Reverse(got)
	return "the same answers one by one in reverse order", c.matches(got, "in reverse order", keepNoState)
}

func (c *estimatorChecks) diagnostics() (string, error) {
	got := c.run(Trial{Inputs: c.usual, Diagnose: true})
	return "the same answers with diagnostics", c.matches(got, "with Diagnose", "it may only add Diagnostics")
}

func (c *estimatorChecks) threads() (string, error) {
	got := c.run(Trial{Inputs: c.usual, Threads: 3})
	return "the same answers on 3 threads", c.matches(got, "on 3 threads", "Threads may change only the speed")
}

func (c *estimatorChecks) matches(got []framework.Estimate, how, cure string) error {
	for i, want := range c.baseline {
		if first, second := summary(want), summary(got[i]); first != second {
			return fmt.Errorf("one sample gave %s, but %s %s; %s", first, how, second, cure)
		}
	}
	return nil
}

// summary spells out exactly all of an estimate that reaches a result file.
func summary(e framework.Estimate) string {
	var parts []string
	if e.Status != framework.StatusOK {
		parts = append(parts, e.Status.String())
	}
	numbers := []framework.Extra{
		{Name: "se", Value: e.SE}, {Name: "lower", Value: e.Lower}, {Name: "upper", Value: e.Upper},
		{Name: "threshold", Value: e.Threshold}, {Name: "used", Value: float64(e.Used)},
	}
	if e.Status == framework.StatusOK {
		parts = append(parts, fmt.Sprint("β ", e.Beta))
	}
	for _, n := range append(numbers, e.Extras...) {
		if n.Value != 0 {
			parts = append(parts, fmt.Sprint(n.Name, " ", n.Value))
		}
	}
	if e.Xi.Given {
		parts = append(parts, fmt.Sprint("ξ ", e.Xi.Value, " se ", e.Xi.SE, " in ", []float64{e.Xi.Lower, e.Xi.Upper}))
	}
	if len(e.Quantiles)+len(e.Probabilities) > 0 {
		parts = append(parts, fmt.Sprint("answers ", e.Quantiles, e.Probabilities))
	}
	parts = slices.DeleteFunc(append(parts, string(e.Verdict), e.Note), func(part string) bool { return part == "" })
	return "(" + strings.Join(parts, ", ") + ")"
}

func (c *estimatorChecks) empty() (string, error) {
	if !c.needsChain() {
		if e := c.run(Trial{Inputs: []Input{{Replicate: 1}}})[0]; e.Status == framework.StatusOK {
			return "", fmt.Errorf("gave β = %g for no observations; answer undefined, with a reason", e.Beta)
		}
	}
	return c.survives([]awkward{
		{"an empty sample", framework.Sample{}},
		{"no value above 0", table([]float64{-3, 0}, 500, 500)},
	}, emptyChains())
}

func (c *estimatorChecks) survives(tables, chains []awkward) (string, error) {
	samples := chains
	if !c.needsChain() {
		samples = slices.Concat(tables, chains)
	}
	inputs := make([]Input, len(samples))
	for i, s := range samples {
		inputs[i] = Input{s.sample, int64(i + 1)}
	}
	got := c.run(Trial{Inputs: inputs, OneByOne: true, Diagnose: true})
	for i, e := range got {
		if err := honest(e, samples[i].name); err != nil {
			return "", fmt.Errorf("%w\nwhere the method has no answer, it must say undefined, with a reason", err)
		}
		if n := samples[i].sample.N(); e.Status == framework.StatusOK && samples[i].sample.Chain == nil && e.Used > n {
			return "", fmt.Errorf("claims to use %d observations of %s, which has %d", e.Used, samples[i].name, n)
		}
	}
	return tally(got), nil
}

// level only warns: a fixed 95% interval is right for every study at the default level.
func (c *estimatorChecks) level() (string, error) {
	i := slices.IndexFunc(c.baseline, func(e framework.Estimate) bool { return e.Status == framework.StatusOK && e.Lower < e.Upper })
	if i < 0 {
		return "", skip("the method gives no interval")
	}
	wide, narrow := c.baseline[i], c.run(Trial{Inputs: c.usual[i : i+1], Level: 0.5})[0]
	if err := honest(narrow, "a usual sample at level 0.5"); err != nil {
		return "", err
	}
	if narrow.Upper-narrow.Lower >= wide.Upper-wide.Lower {
		return "", warn("the 50%% interval is no narrower than the 95%% one; use the level that is given")
	}
	return "the interval follows the level", nil
}

func (c *estimatorChecks) unchanged() (string, error) {
	if c.Changed() {
		return "", errors.New("the method wrote to its sample, which others share; work on a copy")
	}
	return "no sample was written to", nil
}
