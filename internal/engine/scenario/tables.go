package scenario

import (
	"cmp"
	"math"
	"slices"
	"time"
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
	study.allow("name", "seed", "replicates", "level", "timeout", "diagnostics")
	f.Name = study.child("name").name(f.Name)
	f.Seed = study.child("seed").integer(1, math.MinInt64, math.MaxInt64)
	f.Level = study.child("level").number(defaultLevel, 0, 1, "a number between 0 and 1, such as 0.95")
	f.Timeout = readTimeout(study.child("timeout"))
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
	table.allow("name", "source", "n", "params", "replicates", "diagnostics", "truth", "estimator")
	s.At = table.Place
	s.Source = table.required("source", `"zeta"`).name("")
	s.Name = table.child("name").name(s.Source)
	s.Params = readSweep(table.child("params"))
	s.Replicates = table.child("replicates").integer(s.Replicates, 1, MaxReplicates)
	s.Diagnostics = table.child("diagnostics").integer(s.Diagnostics, 0, MaxDiagnostics)
	s.Truth = table.child("truth").number(0, 0, math.Inf(1), "a positive number")

	seen := map[int64]bool{}
	for _, size := range table.child("n").swept() {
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

func readPlugin(table node) Plugin {
	table.allow("name", "command", "script", "role", "depends")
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
	return p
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
		own := float64(len(s.Sizes)) * s.Params.size()
		cells += own
		for _, e := range s.Estimators {
			entries += own * e.Params.size()
		}
		var err error
		if cells > MaxCells {
			err = s.At.Refuse("the sweeps make " + count(cells) + " cells, and the limit is " + count(MaxCells) + "; shorten the arrays or split the study")
		} else if entries > MaxEntries {
			err = s.At.Refuse("the sweeps make " + count(entries) + " pairs of cell and estimator, and the limit is " + count(MaxEntries) + "; shorten the arrays or split the study")
		}
		if root.doc.mistake = cmp.Or(root.doc.mistake, err); root.doc.mistake != nil {
			return
		}
	}
}
