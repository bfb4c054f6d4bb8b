package framework

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/tailbench/tailbench/framework/wire"
)

func (s *server) Draw(_ context.Context, req *wire.DrawRequest) (*wire.DrawResponse, error) {
	defer s.enter()()
	stream := streamFromWire(req.GetStream())
	generator := new(rand.PCG)
	random := rand.New(generator)
	var source Source
	reply := new(wire.DrawResponse)
	end := batch[*wire.Drawn]{
		tasks:  len(req.GetReplicates()),
		limits: req.GetLimits(),
		run: func(i int, result **wire.Drawn) (err error) {
			if source == nil {
				if source, err = s.sources.configure(req.GetSetting(), 0); err != nil {
					source = nil
					return err
				}
			}
			replicate := req.GetReplicates()[i]
			generator.Seed(stream.seed(replicate))
			ask := DrawRequest{N: req.GetN(), Rand: random, Need: Traits(req.GetNeed())}
			if replicate <= req.GetDiagnoseUpTo() {
				ask.Diagnose, ask.Want = true, Traits(req.GetWant())
			}
			*result, err = drawOne(source, ask, Traits(req.GetForms()))
			return err
		},
		failed: func(cause string) *wire.Drawn { return &wire.Drawn{Failure: cause} },
		keep: func(result **wire.Drawn) int {
			reply.Results = append(reply.Results, *result)
			return (*result).GetSample().Bytes()
		},
	}.answer()
	reply.End = end
	return reply, nil
}

func drawOne(source Source, req DrawRequest, knownForms Traits) (*wire.Drawn, error) {
	start := time.Now()
	drawn, err := source.Draw(req)
	elapsed := time.Since(start)
	if err != nil {
		return nil, err
	}
	chain := drawn.Sample.Chain
	if req.Need.Has(ChainSummary) && chain == nil ||
		req.Need.Has(VisitTimes) && int64(len(chain.Times)) != chain.Visits ||
		req.Need.Has(Path) && len(chain.Path) == 0 ||
		req.Need.Has(TimeOrder) && len(drawn.Sample.Series) == 0 && len(drawn.Sample.Values) > 0 {
		return nil, fmt.Errorf("the source did not give %s", req.Need)
	}
	if forms := drawn.Sample.Forms(); !knownForms.Has(forms) {
		return nil, fmt.Errorf("the source gives %s, which this tailbench would take for exact; upgrade tailbench", forms)
	}
	if !req.Diagnose {
		drawn.Diagnostics = nil
	}
	if err := errors.Join(drawn.Sample.Validate(), validateDiagnostics(drawn.Diagnostics)); err != nil {
		return nil, err
	}
	return &wire.Drawn{Sample: sampleToWire(drawn.Sample, req.Need|req.Want), Diagnostics: diagnosticsToWire(drawn.Diagnostics), Nanos: int64(elapsed)}, nil
}

func (s *server) Estimate(_ context.Context, req *wire.EstimateRequest) (*wire.EstimateResponse, error) {
	defer s.enter()()
	generator := new(rand.PCG)
	opts := Options{Level: req.GetLevel(), Rand: rand.New(generator), Threads: max(1, int(req.GetThreads()))}
	if opts.Threads > runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(opts.Threads)
	}
	if q := req.GetQuestions(); q != nil {
		opts.Questions = &Questions{Exceedance: q.Exceedance, Above: q.Above}
	}
	estimators, shares := make([]Estimator, len(req.GetJobs())), make([]bool, len(req.GetJobs()))
	samples := sampleCache{inputs: req.GetInputs(), tasks: req.GetTaskInputs()}
	reply, start := new(wire.EstimateResponse), time.Now()
	tasks := batch[timedEstimate]{
		tasks:  len(req.GetTaskJobs()),
		limits: req.GetLimits(),
		run: func(i int, result *timedEstimate) (err error) {
			j, input := req.GetTaskJobs()[i], req.GetInputs()[req.GetTaskInputs()[i]]
			job := req.GetJobs()[j]
			if estimators[j] == nil {
				estimator, err := s.estimators.configure(job.GetSetting(), len(estimators))
				if err != nil {
					return err
				}
				estimators[j], shares[j] = estimator, s.sharesSample[job.GetSetting().GetMethod()]
			}
			sample, memo, err := samples.forTask(i, shares[j])
			if err != nil {
				return fmt.Errorf("the source gave a bad sample: %w", err)
			}
			generator.Seed(streamFromWire(job.GetStream()).seed(input.GetReplicate()))
			opts.Diagnose, opts.Memo = input.GetDiagnose(), memo
			before := time.Since(start) // quicker than time.Now, which reads two clocks
			result.Estimate, err = estimators[j].Estimate(sample, opts)
			result.job, result.elapsed = int(j), time.Since(start)-before
			if !opts.Diagnose {
				result.Diagnostics = nil
			}
			if err == nil {
				if flaw := result.validate(); flaw != nil {
					return restartError{flaw}
				}
			}
			return err
		},
		failed: func(cause string) timedEstimate {
			return timedEstimate{Estimate: Estimate{Status: StatusFailed, Note: cause}}
		},
		keep: func(result *timedEstimate) int {
			reply.Results = append(reply.Results, estimateToWire(result.Estimate, result.elapsed))
			return 0
		},
	}
	if req.GetColumns() {
		writer := newColumnWriter(len(estimators), tasks.tasks)
		reply.Columns = writer.columns
		tasks.keep = func(result *timedEstimate) int {
			writer.add(result)
			return 0
		}
	}
	reply.End = tasks.answer()
	return reply, nil
}
