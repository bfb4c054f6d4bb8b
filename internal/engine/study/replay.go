package study

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/engine/host"
	"github.com/tailbench/tailbench/internal/engine/scenario"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/scriptline"
	"github.com/tailbench/tailbench/internal/spell"
	"github.com/tailbench/tailbench/internal/usage"
)

// RowName names one estimate of a study. A name may be empty where there is no choice.
type RowName struct {
	Scenario  string
	Cell      int64  // among the scenario's, from 1
	Estimator string // LABEL[:key=value,...]
	Replicate int64
}

// Replay is one estimate of a study, to be made again as a run makes it.
type Replay struct {
	Cell      record.Cell
	Entry     record.Entry
	Replicate int64

	cell  cell
	job   *host.Job
	level float64
}

// Find returns the estimate of that name.
func (p *Plan) Find(name RowName) (*Replay, error) {
	i, err := p.findCell(name.Scenario, name.Cell)
	if err != nil {
		return nil, err
	}
	stored := p.Cells[i]
	j, err := findEntry(stored.Entries, name.Estimator)
	if err != nil {
		return nil, err
	}
	if name.Replicate > stored.Replicates {
		return nil, usage.Errorf("--replicate: the cell's last is %d, not %d; if the run had --replicates, give that here too", stored.Replicates, name.Replicate)
	}
	return &Replay{Cell: stored, Entry: stored.Entries[j], Replicate: name.Replicate, cell: p.cells[i], job: p.cells[i].jobs[j], level: p.Level}, nil
}

func (p *Plan) findCell(name string, number int64) (int, error) {
	var names, described []string
	var cells []int
	for i, c := range p.Cells {
		names = append(names, c.Scenario)
		if c.Scenario == cmp.Or(name, names[0]) {
			cells = append(cells, i)
			described = append(described, fmt.Sprintf("%d (%s)", len(cells), strings.TrimSpace(fmt.Sprintf("%s n=%d", c.Params, c.N))))
		}
	}
	switch names = slices.Compact(names); {
	case name == "" && len(names) > 1:
		return 0, usage.Errorf("--scenario is missing; choose one of %s", firstFew(names))
	case len(cells) == 0:
		return 0, usage.Errorf("--scenario: the study has no scenario %q%s", name, spell.Hint(name, names))
	case number > int64(len(cells)):
		return 0, usage.Errorf("--cell: the scenario has no cell %d; choose one of %s", number, firstFew(described))
	}
	return cells[max(number, 1)-1], nil
}

func findEntry(entries []record.Entry, name string) (int, error) {
	var labels, all, fitting []string
	found := 0
	for j, entry := range entries {
		labels, all = append(labels, entry.Label), append(all, entry.SweptName())
		if all[j] == name { // a label or a value may itself hold colons and commas
			return j, nil
		}
		if name == "" || fits(entry, name) {
			found, fitting = j, append(fitting, all[j])
		}
	}
	label, _, _ := strings.Cut(name, ":")
	switch {
	case len(fitting) > 1:
		return 0, usage.Errorf("--estimator must name one of %s", firstFew(fitting))
	case len(fitting) == 1:
		return found, nil
	case slices.Contains(labels, label):
		all = slices.DeleteFunc(all, func(other string) bool { return other != label && !strings.HasPrefix(other, label+":") })
		return 0, usage.Errorf("--estimator: the cell has no %s; choose one of %s", name, firstFew(all))
	}
	return 0, usage.Errorf("--estimator: the cell has no estimator %q%s", label, spell.Hint(label, slices.Compact(labels)))
}

// fits reports whether name is the entry's label, with any of its settings.
func fits(entry record.Entry, name string) bool {
	settings, labelled := strings.CutPrefix(name, entry.Label+":")
	if !labelled || settings == entry.Params.String() { // as the CSV files have them
		return labelled || name == entry.Label
	}
	_, params, err := scenario.ParseSpec(":" + settings)
	for key, want := range params {
		if !slices.ContainsFunc(entry.Params, func(s record.Setting) bool {
			return s.Key == key && (s.Value == want.Text || want.Kind == framework.KindNumber && s.Value == framework.Number(want.Number).Text)
		}) {
			return false
		}
	}
	return err == nil
}

func firstFew(names []string) string {
	const most = 12
	if len(names) > most {
		names = append(names[:most-2:most-2], "…", names[len(names)-1])
	}
	return strings.Join(names, ", ")
}

func (r *Replay) drawCall() host.DrawCall { return r.cell.drawCall(r.Cell, []int64{r.Replicate}) }

// task draws the sample. Where the source fails, it returns the row's note instead.
func (r *Replay) task(ctx context.Context, h *host.Host) (_ host.Task, failure string, _ error) {
	drawn, err := h.Draw(ctx, r.drawCall())
	if err != nil {
		return host.Task{}, "", err
	}
	if drawn[0].Sample == nil {
		return host.Task{}, sourceFailure(r.Cell.Source, drawn[0].Failure), nil
	}
	return host.Task{Job: r.job, Sample: drawn[0].Sample, Replicate: r.Replicate, Diagnose: r.Replicate <= r.Cell.Diagnostics}, "", nil
}

// Estimate draws the sample and estimates from it. A plugin's fault is a failed estimate.
func (r *Replay) Estimate(ctx context.Context, h *host.Host) (framework.Estimate, error) {
	task, failure, err := r.task(ctx, h)
	if err != nil || failure != "" {
		return framework.Estimate{Status: framework.StatusFailed, Note: failure}, err
	}
	results, err := h.Estimate(ctx, host.EstimateCall{Tasks: []host.Task{task}, Level: r.level, Threads: 1, Questions: r.Cell.Questions()})
	if err != nil {
		return framework.Estimate{}, err
	}
	return results[0].Estimate, nil
}

// Request returns the line that the estimator's script reads, or that of the
// source if it is the only script or fails. The remark says which, if that needs saying.
func (r *Replay) Request(ctx context.Context, h *host.Host) (line []byte, remark string, err error) {
	source, estimator := r.cell.source, r.job.Estimator.Method
	task, failure, err := r.task(ctx, h)
	switch {
	case err != nil:
		return nil, "", err
	case source.Method.Program.Script() && (failure != "" || !estimator.Program.Script()):
		call := r.drawCall()
		request := framework.DrawRequest{N: source.N, Rand: call.Stream.Rand(r.Replicate), Need: call.Need | call.Use&source.Usable()}
		return scriptline.Draw(request, source.Params()), "this is the request to the source " + r.Cell.Source, nil
	case failure != "":
		return nil, "", fmt.Errorf("there is no request, since there is no sample: %s", failure)
	case !estimator.Program.Script():
		remark = estimator.Name + " is no script; this is the request that a script in its place would read"
	}
	sample, params, err := task.Input()
	if err != nil {
		return nil, "", err
	}
	opts := framework.Options{Level: r.level, Rand: r.job.Stream.Rand(r.Replicate), Questions: r.Cell.Questions()}
	return scriptline.Estimate(sample, params, opts), remark, nil
}
