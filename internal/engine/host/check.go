package host

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/wire"
)

// CheckSweep has an estimator's plugin check many settings in one call, which
// spares [Host.Configure] a call for each good one. All else, faults included,
// is left for Configure to find and report.
func (h *Host) CheckSweep(ctx context.Context, estimator *Method, sweep []framework.Params, dir string) {
	var setups []*Setup
	request := &wire.CheckRequest{Role: wire.Role_ROLE_ESTIMATOR}
	for _, given := range sweep {
		if s, err := h.newSetup(estimator, given, dir, 0); err == nil {
			setups, request.More = append(setups, s), append(request.More, s.setting)
		}
	}
	if len(setups) < 2 {
		return
	}
	request.Setting = setups[0].setting
	_ = h.ask(ctx, estimator.Program, describeTimeout, func(ctx context.Context, client wire.PluginClient) error {
		reply, err := client.Check(ctx, request)
		for _, s := range setups[:min(int(reply.GetMoreGood()), len(setups))] {
			estimator.checked.add(s)
		}
		return err
	})
}

// settingSet holds settings of one method.
type settingSet struct{ keys sync.Map }

func (set *settingSet) add(s *Setup) { set.keys.Store(settingKey(s), true) }

func (set *settingSet) has(s *Setup) bool {
	_, ok := set.keys.Load(settingKey(s))
	return ok
}

func settingKey(s *Setup) framework.Stream { return s.address(fmt.Sprint(s.files)) }

// Quantiles returns the sizes that a source's law exceeds with the given
// probabilities. A source that does not know them gives a [Refusal].
func (h *Host) Quantiles(ctx context.Context, source *Setup, exceedance []float64) ([]float64, error) {
	if i := slices.IndexFunc(exceedance, func(p float64) bool { return !(0 < p && p < 1) }); i >= 0 {
		return nil, Refusal{fmt.Errorf("an exceedance must lie in (0, 1), not %g", exceedance[i])}
	}
	plan, err := h.check(ctx, source, exceedance)
	if err != nil {
		return nil, err
	}
	sizes := plan.GetQuantiles()
	if len(sizes) != len(exceedance) {
		return nil, Refusal{errors.New("it does not state the true quantiles of its law")}
	}
	if i := slices.IndexFunc(sizes, func(x float64) bool { return !(math.Abs(x) <= math.MaxFloat64) }); i >= 0 {
		return nil, Refusal{fmt.Errorf("the size exceeded with probability %g is %g; choose a larger exceedance", exceedance[i], sizes[i])}
	}
	return sizes, nil
}

func (h *Host) check(ctx context.Context, s *Setup, exceedance []float64) (*wire.Plan, error) {
	var reply *wire.CheckResponse
	err := h.ask(ctx, s.Method.Program, max(h.Timeout, describeTimeout), func(ctx context.Context, client wire.PluginClient) (err error) {
		reply, err = client.Check(ctx, &wire.CheckRequest{Role: wire.Role(s.Method.Role), Setting: s.setting, N: s.asked, Exceedance: exceedance})
		return err
	})
	switch {
	case err != nil:
		return nil, err
	case reply.GetParam() != "":
		return nil, Refusal{&framework.ParamError{Param: reply.GetParam(), Problem: s.asGiven(reply.GetProblem())}}
	case reply.GetProblem() != "":
		return nil, Refusal{errors.New(s.asGiven(reply.GetProblem()))}
	}
	return reply.GetPlan(), nil
}
