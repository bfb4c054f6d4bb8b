package script

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/scriptline"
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
	request := scriptline.Estimate(sample, e.Params, opts)
	return ask(e.script, request, longestEstimate, func(r reply) (framework.Estimate, error) { return r.estimate(opts) })
}

func (r reply) estimate(opts framework.Options) (e framework.Estimate, err error) {
	err = r.check("estimate", "se", "lower", "upper", "threshold", "used", "note", "undefined",
		"xi", "extras", "verdict", "warnings", "quantiles", "probabilities")
	if err != nil {
		return e, err
	}
	xi, err := r.xi()
	switch {
	case err != nil:
	case r.gives("undefined"):
		e, err = r.undefined()
	case xi.Given && !r.gives("estimate"):
		e = fromXi(xi)
	case r.has("estimate") || !r.has("verdict", "quantiles", "probabilities"):
		if e, err = r.beta(); err == nil && xi.Given {
			err = checkReciprocal(e.Beta, xi.Value)
		}
	case r.givesError():
		err = errors.New(`the reply has "se", "lower" or "upper", but no "estimate" or "xi" that they belong to`)
	default:
		e = framework.Undefined("the method gives no β")
	}
	if err == nil && (e.Status == framework.StatusOK || xi.Given) {
		err = cmp.Or(optional(r, "threshold", parseNumber, &e.Threshold), optional(r, "used", parseCount, &e.Used))
	}
	if err == nil && !r.gives("undefined") {
		err = optional(r, "note", parseText, &e.Note)
	}
	e.Xi = xi
	addNormalIntervals(&e, opts.Level)
	if err = cmp.Or(err, r.addFindings(&e), r.addAnswers(&e, opts.Questions), e.Validate()); err != nil {
		return framework.Estimate{}, err
	}
	return e, nil
}

// beta reads an estimate with its standard error and interval.
func (r reply) beta() (e framework.Estimate, err error) {
	if !r.has("estimate") {
		return e, errors.New(`the reply has none of the keys "estimate", "xi", "verdict", "quantiles", "probabilities", "undefined" and "error"`)
	}
	if !r.gives("estimate") {
		return e, fmt.Errorf(`the estimate is %s; where there is none, reply {"undefined": "why"}`, excerpt(r["estimate"]))
	}
	err = cmp.Or(r.interval(&e.Lower, &e.Upper), optional(r, "estimate", parseNumber, &e.Beta), optional(r, "se", parseNumber, &e.SE))
	return e, err
}

func (r reply) interval(lower, upper *float64) error {
	if r.gives("lower") != r.gives("upper") {
		return errors.New(`the reply has half an interval; give both "lower" and "upper", or neither`)
	}
	return cmp.Or(optional(r, "lower", parseNumber, lower), optional(r, "upper", parseNumber, upper))
}

// givesError reports whether the reply has a standard error or an interval.
func (r reply) givesError() bool { return r.gives("se") || r.gives("lower") || r.gives("upper") }

// checkReciprocal leaves room for rounding, and for a correction of bias on either scale.
func checkReciprocal(beta, xi float64) error {
	if math.Abs(beta*xi-1) > 0.2+1e-4*math.Abs(beta) {
		return fmt.Errorf(`the reply's "estimate" is %g and its "xi" is %g, but "estimate" is β = 1/ξ; give one of them`, beta, xi)
	}
	return nil
}

// xi reads a number, or an object with the keys that β has. In a reply
// without β, the standard error and the interval can only be of ξ.
func (r reply) xi() (xi framework.Xi, err error) {
	if xi.Given = r.gives("xi"); !xi.Given {
		return xi, nil
	}
	inner, isObject := parseReply(unbox(r["xi"]))
	switch {
	case !isObject:
		err = optional(r, "xi", parseNumber, &xi.Value)
	case !inner.gives("estimate"):
		err = errors.New(`the reply's "xi" is an object without "estimate"`)
	default:
		e, innerErr := inner.beta()
		if innerErr = cmp.Or(inner.check("estimate", "se", "lower", "upper"), innerErr); innerErr != nil {
			return xi, fmt.Errorf(`in "xi", %w`, innerErr)
		}
		xi = framework.Xi{Given: true, Value: e.Beta, SE: e.SE, Lower: e.Lower, Upper: e.Upper}
	}
	if err != nil || r.gives("estimate") || !r.givesError() {
		return xi, err
	}
	if inner.givesError() {
		return xi, errors.New(`the reply has "se", "lower" or "upper" both in "xi" and beside it; give them once, or add β as "estimate"`)
	}
	err = cmp.Or(r.interval(&xi.Lower, &xi.Upper), optional(r, "se", parseNumber, &xi.SE))
	return xi, err
}

// fromXi returns β = 1/ξ, with its standard error by the delta method.
func fromXi(xi framework.Xi) (e framework.Estimate) {
	if e.Beta = 1 / xi.Value; xi.Value <= 0 || math.IsInf(e.Beta, 0) {
		return framework.Undefined("ξ is not positive, so there is no β")
	}
	e.SE = xi.SE * e.Beta * e.Beta
	if xi.Lower > 0 {
		e.Lower, e.Upper = 1/xi.Upper, 1/xi.Lower
	}
	return e
}

// addNormalIntervals completes a standard error that came alone. No tail index lies below 0.
func addNormalIntervals(e *framework.Estimate, level float64) {
	if e.SE > 0 && !e.HasInterval() {
		normal := framework.Normal(e.Beta, e.SE, level)
		if e.Lower, e.Upper = normal.Lower, normal.Upper; e.Beta >= 0 {
			e.Lower = max(e.Lower, 0)
		}
	}
	if xi := &e.Xi; xi.SE > 0 && !xi.HasInterval() {
		normal := framework.Normal(xi.Value, xi.SE, level)
		xi.Lower, xi.Upper = normal.Lower, normal.Upper
	}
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
