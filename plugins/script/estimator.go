package script

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tailbench/tailbench/framework"
)

// longestEstimate is far above any honest reply, and stops a flood early.
const longestEstimate = 1 << 20

type estimator struct {
	Params framework.Params `param:"*"`

	name   string
	script *script // shared by all settings of the parameters
}

func (e estimator) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{Name: e.name, Version: version, Help: e.script.help()}
}

func (e estimator) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	return ask(e.script, estimateRequest(sample, e.Params, opts), longestEstimate, reply.estimate)
}

func (r reply) estimate() (framework.Estimate, error) {
	var none framework.Estimate
	if err := r.check("estimate", "se", "lower", "upper", "threshold", "used", "note", "undefined"); err != nil {
		return none, err
	}
	if r.gives("undefined") {
		return r.undefined()
	}
	if _, ok := r["estimate"]; !ok {
		return none, errors.New(`the reply has none of the keys "estimate", "undefined" and "error"`)
	}
	if !r.gives("estimate") {
		return none, fmt.Errorf(`the estimate is %s; where there is none, reply {"undefined": "why"}`, excerpt(r["estimate"]))
	}
	if r.gives("lower") != r.gives("upper") {
		return none, errors.New(`the reply has half an interval; give both "lower" and "upper", or neither`)
	}
	var e framework.Estimate
	err := cmp.Or(
		optional(r, "estimate", parseNumber, &e.Beta),
		optional(r, "se", parseNumber, &e.SE),
		optional(r, "lower", parseNumber, &e.Lower),
		optional(r, "upper", parseNumber, &e.Upper),
		optional(r, "threshold", parseNumber, &e.Threshold),
		optional(r, "used", parseCount, &e.Used),
		optional(r, "note", parseText, &e.Note),
	)
	if err != nil {
		return none, err
	}
	return e, e.Validate()
}

func (r reply) undefined() (framework.Estimate, error) {
	if _, err := parseNumber(unbox(r["estimate"])); err == nil {
		return framework.Estimate{}, errors.New(`the reply has both "estimate" and "undefined"; give one`)
	}
	var reason string
	if err := optional(r, "undefined", parseText, &reason); err != nil {
		return framework.Estimate{}, err
	}
	return framework.Undefined(reason), nil
}
