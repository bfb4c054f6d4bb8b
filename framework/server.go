package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"sync"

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

// keptCopies bounds the memory of a long sweep, whose copies may hold large
// tables. Those that one call needs at once are kept beyond it.
const keptCopies = 64

func (r *registry[M]) configure(setting *wire.Setting, inCall int) (M, error) {
	key := []byte(setting.GetMethod())
	for _, name := range slices.Sorted(maps.Keys(setting.GetParams())) {
		value := setting.GetParams()[name]
		key = strconv.AppendQuote(append(strconv.AppendQuote(key, name), byte(value.GetKind())), value.GetText())
	}
	if method, ok := r.configured[string(key)]; ok {
		return method, nil
	}
	method, ok := r.methods[setting.GetMethod()]
	if !ok {
		return method, fmt.Errorf("the plugin has no method %q", setting.GetMethod())
	}
	// The host takes a parameter that is not given to have its default, whatever the served struct holds.
	method, err := configure(method, paramsFromWire(setting.GetParams()), false)
	if err == nil {
		if len(r.configured) >= keptCopies+inCall {
			clear(r.configured)
		}
		r.configured[string(key)] = method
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
			_, err := s.estimators.configure(req.GetSetting(), 0)
			return err
		}
		source, err := s.sources.configure(req.GetSetting(), 0)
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
	for _, setting := range req.GetMore() {
		if guard(func() error { _, err := s.estimators.configure(setting, len(req.GetMore())); return err }) != nil {
			break
		}
		reply.MoreGood++
	}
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
