package host

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/wire"
)

// Job is an estimator with the address of its randomness.
type Job struct {
	Estimator *Setup
	Stream    framework.Stream
}

// Task is one estimate to make.
type Task struct {
	Job       *Job
	Sample    *Sample
	Replicate int64
	Diagnose  bool
}

// Input returns the sample and the parameters as the task's estimator receives them.
func (t Task) Input() (framework.Sample, framework.Params, error) {
	sent := Sample{wire: t.Sample.limitedTo(t.Sample.listsFor(t.Job.Estimator.Method, t.Diagnose))}
	sample, err := sent.Decode()
	return sample, t.Job.Estimator.Params(), err
}

// EstimateCall asks one program for estimates. A sample travels once for
// consecutive tasks that share it.
type EstimateCall struct {
	Tasks     []Task // their estimators all belong to one Program
	Level     float64
	Threads   int
	Questions *framework.Questions // may be nil
	Reuse     []Result             // an earlier call's results, whose memory this one may take
}

// Result is one estimate, which may have failed.
type Result struct {
	framework.Estimate
	Time     time.Duration
	TimedOut bool
}

// Estimate returns the results of the call's first tasks, at least one: as
// many as fit a short time. A fault of the plugin is a failed result. An error
// means that the study cannot go on. An incomplete sample is not sent to an
// estimator that does not handle all its forms: that estimate is undefined.
func (h *Host) Estimate(ctx context.Context, call EstimateCall) ([]Result, error) {
	tasks := call.Tasks
	if !slices.ContainsFunc(tasks, Task.unsuited) {
		return h.estimate(ctx, call)
	}
	var answered []Result
	if call.Tasks = slices.DeleteFunc(slices.Clone(tasks), Task.unsuited); len(call.Tasks) > 0 {
		var err error
		if answered, err = h.estimate(ctx, call); err != nil {
			return nil, err
		}
	}
	var results []Result
	for _, task := range tasks {
		switch method := task.Job.Estimator.Method; {
		case task.unsuited():
			reason := fmt.Sprintf("%s does not allow for %s", method.Name, task.Sample.Forms()&^method.Handles)
			results = append(results, Result{Estimate: framework.Undefined(reason)})
		case len(answered) == 0:
			return results, nil
		default:
			results, answered = append(results, answered[0]), answered[1:]
		}
	}
	return results, nil
}

func (t Task) unsuited() bool {
	return t.Sample.wire.GetIncomplete() != nil && !t.Job.Estimator.Method.Handles.Has(t.Sample.Forms())
}

// NegativeBeta is the warning that the host adds to an estimate below 0. The
// estimate stays ok, since leaving it out of the scores would flatter its method.
const NegativeBeta = "β is negative, which no tail index is; the method may be reporting −β or ξ."

// tidy keeps stray numbers from passing for an estimate in a table, and a negative one from passing unremarked.
func tidy(e *framework.Estimate) {
	if e.Status != framework.StatusOK {
		e.Beta, e.SE, e.Lower, e.Upper = 0, 0, 0, 0
	}
	if e.Status == framework.StatusFailed {
		e.Xi, e.Verdict, e.Quantiles, e.Probabilities = framework.Xi{}, "", nil, nil
	}
	if e.Beta < 0 {
		e.Note, e.Warnings = cmp.Or(e.Note, "β is negative"), append(slices.Clip(e.Warnings), NegativeBeta)
	}
}

func (h *Host) estimate(ctx context.Context, call EstimateCall) ([]Result, error) {
	b := batch[Result]{
		tasks: len(call.Tasks),
		send: func(ctx context.Context, client wire.PluginClient, from, to int, limits *wire.Limits) ([]Result, wire.End, error) {
			request := estimateRequest(call.Tasks[from:to])
			request.Columns = true
			request.Level, request.Threads, request.Limits = call.Level, uint32(call.Threads), limits
			if q := call.Questions; q != nil {
				request.Questions = &wire.Questions{Exceedance: q.Exceedance, Above: q.Above}
			}
			reply, err := client.Estimate(ctx, request)
			if err != nil {
				return nil, 0, err
			}
			results, err := resultsFromWire(reply, call.Reuse)
			call.Reuse = nil // a later attempt must not overwrite these
			if err := cmp.Or(err, checkLength(len(results), to-from, reply.GetEnd())); err != nil {
				return nil, 0, err
			}
			for i := range results {
				if flaw := results[i].Validate(); flaw != nil {
					results[i].Estimate = framework.Estimate{Status: framework.StatusFailed, Note: flaw.Error()}
					return results[:i+1], wire.End_END_RESTART, nil //nolint:nilerr // the flaw is the result
				}
				tidy(&results[i].Estimate)
			}
			return results, reply.GetEnd(), nil
		},
		fail: func(result *Result, cause string, timedOut bool) {
			*result = Result{Estimate: framework.Estimate{Status: framework.StatusFailed, Note: failureText(result.Note, cause)}, TimedOut: timedOut}
		},
	}
	seen := map[*Job]bool{}
	for i, task := range call.Tasks {
		if !seen[task.Job] {
			seen[task.Job] = true
			b.setups = append(b.setups, task.Job.Estimator)
		}
		if i == 0 || task.Sample != call.Tasks[i-1].Sample {
			b.bytes += task.Sample.wire.Bytes()
		}
	}
	return answer(ctx, h, b)
}

func estimateRequest(tasks []Task) *wire.EstimateRequest {
	request := &wire.EstimateRequest{TaskJobs: make([]uint32, len(tasks)), TaskInputs: make([]uint32, len(tasks))}
	jobs := map[*Job]uint32{}
	type input struct {
		sample    *Sample
		replicate int64
		diagnose  bool
		traits    framework.Traits
	}
	var previous input
	for i, task := range tasks {
		job, known := jobs[task.Job]
		if !known {
			job = uint32(len(request.Jobs))
			jobs[task.Job] = job
			request.Jobs = append(request.Jobs, &wire.Job{Setting: task.Job.Estimator.setting, Stream: streamToWire(task.Job.Stream)})
		}
		in := input{task.Sample, task.Replicate, task.Diagnose, task.Sample.listsFor(task.Job.Estimator.Method, task.Diagnose)}
		if in != previous {
			previous = in
			request.Inputs = append(request.Inputs, &wire.Input{Sample: in.sample.limitedTo(in.traits), Replicate: in.replicate, Diagnose: in.diagnose})
		}
		request.TaskJobs[i], request.TaskInputs[i] = job, uint32(len(request.Inputs)-1)
	}
	return request
}
