package scenario

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/score"
)

const (
	defaultReplicates = 1000
	defaultLevel      = 0.95
	defaultTimeout    = 10 * time.Minute
	longestTimeout    = 10_000 * time.Hour
)

func (f *File) read(root node) {
	root.allow("study", "estimator", "scenario", "plugin")
	study := root.child("study")
	study.allow("name", "seed", "replicates", "level", "timeout", "diagnostics", "scale", "precision")
	f.Name = study.child("name").name(f.Name)
	f.Seed = study.child("seed").integer(1, math.MinInt64, math.MaxInt64)
	f.Level = study.child("level").number(defaultLevel, 0, 1, "a number between 0 and 1, such as 0.95")
	f.Timeout = readTimeout(study.child("timeout"))
	f.Scale = study.child("scale").name("")
	if _, err := score.ParseScale(f.Scale); err != nil {
		study.child("scale").refuse(err.Error())
	}
	f.Precision = study.child("precision").number(0, 0, 1, "a relative error between 0 and 1, such as 0.02")
	f.Estimators = readEstimators(root)
	defaults := Scenario{
		Replicates:  study.child("replicates").integer(defaultReplicates, 1, MaxReplicates),
		Diagnostics: study.child("diagnostics").integer(1, 0, MaxDiagnostics),
		Estimators:  f.Estimators,
	}

	scenarios, plugins := names{}, names{}
	for _, table := range root.child("scenario").tables() {
		s := readScenario(table, defaults)
		scenarios.claim(table, s.Name)
		f.Scenarios = append(f.Scenarios, s)
	}
	for _, table := range root.child("plugin").tables() {
		p := readPlugin(table)
		plugins.claim(table, p.Name)
		f.Plugins = append(f.Plugins, p)
	}
	if len(f.Scenarios) == 0 {
		root.refuse("there is no scenario; add a [[scenario]] table with a source and n")
	}
	f.checkSize(root)
}

func readTimeout(n node) time.Duration {
	if n.absent() {
		return defaultTimeout
	}
	text, _ := n.value.(string)
	timeout, err := time.ParseDuration(text)
	if err != nil || timeout <= 0 || timeout > longestTimeout {
		n.expected(`a positive time with its unit, in quotes, such as "60s" or "2h"`)
	}
	return timeout
}

func readEstimators(parent node) (estimators []*Estimator) {
	labels := names{}
	for _, table := range parent.child("estimator").tables() {
		table.allow("method", "name", "params")
		e := &Estimator{At: table.Place, Method: table.required("method", `"hill"`).name("")}
		e.Name = table.child("name").name(e.Method)
		e.Params = readSweep(table.child("params"))
		labels.claim(table, e.Name)
		estimators = append(estimators, e)
	}
	return estimators
}

func readScenario(table node, s Scenario) Scenario {
	table.allow("name", "source", "n", "params", "replicates", "diagnostics", "truth", "exceedance", "estimator")
	s.At = table.Place
	s.Source = table.required("source", `"zeta"`).name("")
	s.Name = table.child("name").name(s.Source)
	s.Params = readSweep(table.child("params"))
	s.Replicates = table.child("replicates").integer(s.Replicates, 1, MaxReplicates)
	s.Diagnostics = table.child("diagnostics").integer(s.Diagnostics, 0, MaxDiagnostics)
	s.readTruth(table.child("truth"))
	if exceedance := table.child("exceedance"); !exceedance.absent() {
		for _, element := range exceedance.swept() {
			p := element.number(0, 0, 1, "a probability between 0 and 1, such as 1e-3, or an array of those")
			if slices.Contains(s.Exceedance, p) {
				element.refuse("exceedance lists " + element.spelling() + " twice; remove one")
			}
			s.Exceedance = append(s.Exceedance, p)
		}
	}

	seen := map[int64]bool{}
	for _, size := range table.child("n").sweptWhole() {
		n := size.integer(0, 1, MaxN)
		if seen[n] {
			size.refuse("n lists " + size.spelling() + " twice; remove one")
		}
		seen[n], s.Sizes = true, append(s.Sizes, n)
	}
	if own := readEstimators(table); own != nil {
		s.Estimators, s.Own = own, true
	}
	if len(s.Estimators) == 0 {
		table.refuse("there is no estimator; add an [[estimator]] table with a method")
	}
	return s
}

func (s *Scenario) readTruth(truth node) {
	name, named := truth.value.(string)
	if !named {
		s.Truth = truth.number(0, 0, math.Inf(1), `a positive number, or the name of the parameter that holds it, such as "beta"`)
		return
	}
	s.TruthParam = name
	values := s.Params.Values(name)
	if values == nil {
		truth.refuse("truth names the parameter " + quote(name) + ", which params does not set; set it there, or give a positive number")
	}
	for _, v := range values {
		if !(v.Number > 0) {
			truth.refuse("truth names the parameter " + quote(name) + ", whose value " + v.Text + " is no positive number; name the parameter that holds β")
		}
	}
}

func readPlugin(table node) Plugin {
	table.allow("name", "command", "script", "role", "depends", "needs", "handles", "gives")
	p := Plugin{At: table.Place, Name: table.required("name", `"mine"`).name(""), Depends: table.child("depends").words()}
	command, script, role := table.child("command"), table.child("script"), table.child("role")
	p.Script = !script.absent()
	p.Command = slices.Concat(command.words(), script.words())
	switch {
	case command.absent() == script.absent() || len(p.Command) == 0:
		table.refuse(`give either command = ["./program"] for a go-plugin executable, or script = ["python3", "file.py"]`)
	case !role.absent() && !p.Script:
		role.refuse("role belongs to a script; a command describes its own methods, so remove it")
	}
	word := role.name("estimator")
	if word != "estimator" && word != "source" {
		role.expected(`"estimator" or "source"`)
	}
	p.Source = word == "source"
	p.Needs = readTraits(table.child("needs"), p.Script && !p.Source, "a script that is an estimator", ^framework.IncompleteForms)
	p.Handles = readTraits(table.child("handles"), p.Script && !p.Source, "a script that is an estimator", framework.IncompleteForms)
	p.Gives = readTraits(table.child("gives"), p.Source, `a script with role = "source"`, ^framework.Traits(0))
	return p
}

func readTraits(n node, belongs bool, owner string, allowed framework.Traits) framework.Traits {
	if !n.absent() && !belongs {
		n.refuse(n.key() + " belongs to " + owner + "; remove it")
	}
	var words []string
	if !n.absent() {
		for _, element := range n.swept() {
			words = append(words, element.name(""))
		}
	}
	traits, err := ParseTraits(words, allowed)
	if err != nil {
		n.refuse(n.key() + ": " + err.Error())
	}
	return traits
}

// names refuses a name that an earlier table of the same kind has.
type names map[string]Place

func (taken names) claim(table node, name string) {
	if first, ok := taken[name]; ok && table.doc.mistake == nil {
		at := table.child("name")
		if at.absent() {
			at = table
		}
		at.refuse("duplicate name " + quote(name) + ", also at " + first.String() + `; give each its own name = "..."`)
	}
	taken[name] = table.Place
}

// checkSize counts without expanding, so that a huge sweep is refused at once.
func (f *File) checkSize(root node) {
	var cells, entries float64
	for _, s := range f.Scenarios {
		own := float64(len(s.Sizes)) * s.Params.Size()
		cells += own
		for _, e := range s.Estimators {
			entries += own * e.Params.Size()
		}
		var err error
		if cells > MaxCells {
			err = s.At.Refuse("the sweeps make " + shortest(cells) + " cells, and the limit is " + shortest(MaxCells) + "; shorten the arrays or split the study")
		} else if entries > MaxEntries {
			err = s.At.Refuse("the sweeps make " + shortest(entries) + " pairs of cell and estimator, and the limit is " + shortest(MaxEntries) + "; shorten the arrays or split the study")
		}
		if root.doc.mistake = cmp.Or(root.doc.mistake, err); root.doc.mistake != nil {
			return
		}
	}
}
