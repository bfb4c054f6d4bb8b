package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/tailbench/tailbench/framework/wire"
)

// server adapts a Plugin to the wire protocol.
type server struct {
	wire.UnimplementedPluginServer

	description  *wire.DescribeResponse
	estimators   registry[Estimator]
	sources      registry[Source]
	sharesSample map[string]bool // by an estimator's name

	onFirstCall func()
	first       sync.Once
	oneAtATime  sync.Mutex
}

func newServer(p Plugin) (*server, error) {
	s := &server{description: &wire.DescribeResponse{Name: p.Name}, sharesSample: map[string]bool{}, onFirstCall: func() {}}
	for _, e := range p.Estimators {
		info := e.Describe()
		s.sharesSample[info.Name] = info.SharesSample
		if err := register(s, &s.estimators, e, estimatorInfoToWire(info)); err != nil {
			return nil, err
		}
	}
	for _, source := range p.Sources {
		if err := register(s, &s.sources, source, sourceInfoToWire(source.Describe())); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func register[M any](s *server, r *registry[M], method M, info *wire.MethodInfo) error {
	schema, err := SchemaOf(method)
	if err != nil {
		return err
	}
	if info.Name == "" {
		return fmt.Errorf("the method %T has no name; set Name in its Describe", method)
	}
	if _, taken := r.methods[info.Name]; taken {
		return fmt.Errorf("two methods are called %q; rename one", info.Name)
	}
	if r.methods == nil {
		r.methods, r.configured = map[string]M{}, map[string]M{}
	}
	r.methods[info.Name] = method
	info.Params, info.OpenParams = paramsToWire(schema.Params), schema.Open
	s.description.Methods = append(s.description.Methods, info)
	return nil
}

// registry holds the methods of one role, and keeps their configured copies between calls.
type registry[M any] struct{ methods, configured map[string]M }

// keptCopies bounds the memory of a long sweep, whose copies may hold large tables.
const keptCopies = 64

func (r *registry[M]) configure(setting *wire.Setting) (M, error) {
	key := setting.GetMethod()
	params := paramsFromWire(setting.GetParams())
	for _, name := range slices.Sorted(maps.Keys(params)) {
		key += fmt.Sprintf(" %q%d%q", name, params[name].Kind, params[name].Text)
	}
	if method, ok := r.configured[key]; ok {
		return method, nil
	}
	method, ok := r.methods[setting.GetMethod()]
	if !ok {
		return method, fmt.Errorf("the plugin has no method %q", setting.GetMethod())
	}
	method, err := Configure(method, params)
	if err == nil {
		if len(r.configured) >= keptCopies {
			clear(r.configured)
		}
		r.configured[key] = method
	}
	return method, err
}

func (s *server) enter() (leave func()) {
	s.first.Do(s.onFirstCall)
	s.oneAtATime.Lock()
	return s.oneAtATime.Unlock
}

func (s *server) Describe(context.Context, *wire.DescribeRequest) (*wire.DescribeResponse, error) {
	defer s.enter()()
	return s.description, nil
}

func (s *server) Check(_ context.Context, req *wire.CheckRequest) (*wire.CheckResponse, error) {
	defer s.enter()()
	var plan Plan
	var quantiles []float64
	err := guard(func() error {
		if req.GetRole() == wire.Role_ROLE_ESTIMATOR {
			_, err := s.estimators.configure(req.GetSetting())
			return err
		}
		source, err := s.sources.configure(req.GetSetting())
		if err == nil {
			plan, err = source.Plan(req.GetN())
		}
		if err == nil {
			quantiles, err = trueQuantiles(source, cmp.Or(req.GetN(), plan.Size), req.GetExceedance())
		}
		return err
	})
	if blamed, ok := errors.AsType[*ParamError](err); ok {
		return &wire.CheckResponse{Problem: validText(blamed.Problem), Param: blamed.Param}, nil
	}
	if err != nil {
		return &wire.CheckResponse{Problem: failureText(err)}, nil
	}
	reply := &wire.CheckResponse{Plan: planToWire(plan)}
	reply.Plan.Quantiles = quantiles
	return reply, nil
}

func trueQuantiles(source Source, n int64, exceedance []float64) (sizes []float64, _ error) {
	law, ok := source.(QuantileSource)
	if !ok {
		return nil, nil
	}
	for _, p := range exceedance {
		size, err := law.Quantile(n, p)
		if err != nil {
			return nil, err
		}
		sizes = append(sizes, size)
	}
	return sizes, nil
}

func (s *server) Draw(_ context.Context, req *wire.DrawRequest) (*wire.DrawResponse, error) {
	defer s.enter()()
	stream := streamFromWire(req.GetStream())
	generator := new(rand.PCG)
	random := rand.New(generator)
	var source Source
	results, end := batch[*wire.Drawn]{
		tasks:  len(req.GetReplicates()),
		limits: req.GetLimits(),
		run: func(i int) (result *wire.Drawn, err error) {
			if source == nil {
				if source, err = s.sources.configure(req.GetSetting()); err != nil {
					source = nil
					return nil, err
				}
			}
			replicate := req.GetReplicates()[i]
			generator.Seed(stream.seed(replicate))
			ask := DrawRequest{N: req.GetN(), Rand: random, Need: Traits(req.GetNeed())}
			if replicate <= req.GetDiagnoseUpTo() {
				ask.Diagnose, ask.Want = true, Traits(req.GetWant())
			}
			return drawOne(source, ask, Traits(req.GetForms()))
		},
		failed: func(cause string) *wire.Drawn { return &wire.Drawn{Failure: cause} },
		size:   func(result *wire.Drawn) int { return result.GetSample().Bytes() },
	}.answer()
	return &wire.DrawResponse{Results: results, End: end}, nil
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
	results, end := batch[*wire.Estimate]{
		tasks:  len(req.GetTaskJobs()),
		limits: req.GetLimits(),
		run: func(i int) (*wire.Estimate, error) {
			j, input := req.GetTaskJobs()[i], req.GetInputs()[req.GetTaskInputs()[i]]
			job := req.GetJobs()[j]
			if estimators[j] == nil {
				estimator, err := s.estimators.configure(job.GetSetting())
				if err != nil {
					return nil, err
				}
				estimators[j], shares[j] = estimator, s.sharesSample[job.GetSetting().GetMethod()]
			}
			sample, memo, err := samples.forTask(i, shares[j])
			if err != nil {
				return nil, fmt.Errorf("the source gave a bad sample: %w", err)
			}
			generator.Seed(streamFromWire(job.GetStream()).seed(input.GetReplicate()))
			opts.Diagnose, opts.Memo = input.GetDiagnose(), memo
			return estimateOne(estimators[j], sample, opts)
		},
		failed: func(cause string) *wire.Estimate { return &wire.Estimate{Status: uint32(StatusFailed), Note: cause} },
		size:   func(*wire.Estimate) int { return 0 },
	}.answer()
	return &wire.EstimateResponse{Results: results, End: end}, nil
}

func estimateOne(estimator Estimator, sample Sample, opts Options) (*wire.Estimate, error) {
	start := time.Now()
	estimate, err := estimator.Estimate(sample, opts)
	elapsed := time.Since(start)
	if err != nil {
		return nil, err
	}
	if !opts.Diagnose {
		estimate.Diagnostics = nil
	}
	if err := estimate.Validate(); err != nil {
		return nil, restartError{err}
	}
	return estimateToWire(estimate, elapsed), nil
}
