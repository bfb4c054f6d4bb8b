package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/internal/render/table"
)

func (s *Summary) originSection() section {
	origin := s.study.Origin
	facts := table.Table{Columns: []string{"setting", "value"}, Notes: origin.Notes}
	for _, fact := range [][2]string{
		{"command", s.command()}, {"tailbench", origin.Version}, {"platform", origin.Platform},
		{"seed", fmt.Sprint(s.study.Seed)}, {"replicates of a cell", strings.Join(replicateCounts(s.cells), ", ")}, {"interval level", percent(s.study.Level)},
	} {
		facts.Add(table.Text(fact[0]), table.Text(fact[1]))
	}
	inputs := table.Table{Title: "Inputs", Columns: []string{"kind", "name", "version", "fingerprint"}}
	for _, input := range origin.Inputs {
		inputs.Add(table.Text(input.Kind), table.Text(input.Name), table.Text(input.Version), table.Text(input.Fingerprint))
	}
	return section{title: "Repeating the run", tables: append(withRows(facts, inputs), table.Table{Title: origin.File}), listing: origin.Text}
}

func replicateCounts(cells []cell) (distinct []string) {
	for _, alike := range groupBy(cells, func(c cell) int64 { return c.Replicates }) {
		distinct = append(distinct, fmt.Sprint(alike[0].Replicates))
	}
	return distinct
}

// command repeats the run, whatever flags overrode the file.
func (s *Summary) command() string {
	file := s.study.Origin.File
	if strings.HasPrefix(file, "-") {
		file = "./" + file
	}
	if strings.Trim(file, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-/") != "" {
		file = "'" + strings.ReplaceAll(file, "'", `'\''`) + "'"
	}
	command := fmt.Sprintf("tailbench run %s --seed %d", file, s.study.Seed)
	// A data file that is taken as it is has one replicate under any flag.
	drawn := slices.DeleteFunc(slices.Clone(s.cells), func(c cell) bool { return c.Replicates == 1 && c.truth() == 0 })
	if counts := replicateCounts(drawn); len(counts) == 1 {
		command += " --replicates " + counts[0]
	}
	if s.study.Shard.Count > 1 {
		command += " --shard " + s.study.Shard.String()
	}
	return command
}
