package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/internal/render/table"
)

func (s *Summary) originSection() section {
	origin := s.Plan.Origin
	facts := table.Table{Columns: []string{"setting", "value"}, Notes: origin.Notes}
	for _, fact := range [][2]string{
		{"command", s.command()}, {"tailbench", origin.Version}, {"platform", origin.Platform},
		{"seed", fmt.Sprint(s.Plan.Seed)}, {"replicates of a cell", span(replicateCounts(s.cells))}, {"scale", s.Scale.String()}, {"interval level", percent(s.Plan.Level)},
	} {
		facts.Add(table.Text(fact[0]), table.Text(fact[1]))
	}
	inputs := table.Table{Title: "Inputs", Columns: []string{"kind", "name", "version", "fingerprint"}}
	for _, input := range origin.Inputs {
		inputs.Add(table.Text(input.Kind), table.Text(input.Name), table.Text(input.Version), table.Text(input.Fingerprint))
	}
	return section{title: "Repeating the run", tables: append(withRows(facts, inputs), table.Table{Title: origin.File}), listing: origin.Text}
}

func replicateCounts(cells []cell) (distinct []float64) {
	for _, c := range cells {
		distinct = append(distinct, float64(c.Replicates))
	}
	slices.Sort(distinct)
	return slices.Compact(distinct)
}

// command repeats the run, whatever flags overrode the file.
func (s *Summary) command() string {
	file := s.Plan.Origin.File
	if strings.HasPrefix(file, "-") {
		file = "./" + file
	}
	if strings.Trim(file, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-/") != "" {
		file = "'" + strings.ReplaceAll(file, "'", `'\''`) + "'"
	}
	command := fmt.Sprintf("tailbench run %s --seed %d", file, s.Plan.Seed)
	// A data file that is taken as it is has one replicate under any flag.
	drawn := slices.DeleteFunc(slices.Clone(s.cells), func(c cell) bool { return c.Replicates == 1 && c.Beta() == 0 })
	for i, c := range drawn {
		drawn[i].Replicates = cmp.Or(c.MostReplicates, c.Replicates)
	}
	if counts := replicateCounts(drawn); len(counts) == 1 {
		command += fmt.Sprintf(" --replicates %.0f", counts[0])
	}
	if s.Plan.Scale != "" {
		command += " --scale " + s.Scale.String()
	}
	if s.Plan.Shard.Count > 1 {
		command += " --shard " + s.Plan.Shard.String()
	}
	return command
}
