package checks

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

const replicates = 9 // of which accuracy takes the median

// accuracy asks for one law only, since a method may be meant for whole
// numbers, real numbers or chains alone.
func (c *estimatorChecks) accuracy() (string, error) {
	var first error
	for _, l := range c.laws {
		detail, err := c.accuracyOn(l)
		switch {
		case err == nil && first == nil:
			return detail, nil
		case err == nil:
			return "", warn("%s, but %v", detail, first)
		case first == nil:
			first = err
		}
	}
	return "", first
}

func (c *estimatorChecks) accuracyOn(l law) (string, error) {
	var medians [2]float64
	for i, beta := range l.betas {
		got := c.run(Trial{Inputs: l.inputs(beta, replicates), unasked: true})
		estimates := betas(got)
		if len(estimates) <= replicates/2 {
			missing := got[slices.IndexFunc(got, func(e framework.Estimate) bool { return e.Status != framework.StatusOK })]
			return "", fmt.Errorf("only %d of %d estimates on %s, β = %g: %s", len(estimates), replicates, l.name, beta, missing.Note)
		}
		medians[i] = median(estimates)
	}
	near := func(f func(beta float64) float64) bool {
		return roughly(medians[0], f(l.betas[0])) && roughly(medians[1], f(l.betas[1]))
	}
	detail := fmt.Sprintf("%.2f for β = %g and %.2f for β = %g on %s", medians[0], l.betas[0], medians[1], l.betas[1], l.name)
	switch {
	case near(c.Info.Estimand.Of):
		return detail, nil
	case near(func(beta float64) float64 { return beta + 1 }):
		return "", errors.New(detail + "; that looks like α = β + 1, so subtract 1")
	case near(func(beta float64) float64 { return 1 / beta }):
		return "", errors.New(detail + "; that looks like ξ = 1/β, so invert it")
	}
	return "", fmt.Errorf("%s; the median of %d samples should be within %g%%", detail, replicates, 100*tolerance)
}

func roughly(got, want float64) bool { return math.Abs(got-want) <= tolerance*want }

func median(numbers []float64) float64 {
	slices.Sort(numbers)
	return numbers[len(numbers)/2]
}

// What every estimator is asked about the far tail. Both lie well within the usual samples.
const (
	askedExceedance = 0.01
	askedSize       = 100
)

func (c *estimatorChecks) quantiles() (string, error) {
	if !slices.ContainsFunc(c.baseline, func(e framework.Estimate) bool { return len(e.Quantiles)+len(e.Probabilities) > 0 }) {
		return "", skip("the method gives none of its own")
	}
	var ratios []float64 // of the probability that an answer stands for, to the true one
	for i, unasked := range c.run(Trial{Inputs: c.usual, unasked: true}) {
		asked, beta := c.baseline[i], c.laws[i/2].betas[i%2]
		for _, q := range asked.Quantiles {
			ratios = append(ratios, math.Pow(max(q.Size, 1), -beta)/q.Exceedance)
		}
		for _, p := range asked.Probabilities {
			ratios = append(ratios, p.Probability/math.Pow(p.Size, -beta))
		}
		asked.Quantiles, asked.Probabilities, unasked.Quantiles, unasked.Probabilities = nil, nil, nil, nil
		if first, second := summary(asked), summary(unasked); first != second {
			return "", fmt.Errorf("one sample gave %s, but without Questions %s; they may only add answers", first, second)
		}
	}
	const factor = 3
	if wrong := slices.DeleteFunc(slices.Clone(ratios), func(r float64) bool { return 1.0/factor < r && r < factor }); 3*len(wrong) > len(ratios) {
		return "", fmt.Errorf("%d of %d answers are off by a factor such as %.2g in probability; a quantile is the size x with P(S > x) = exceedance", len(wrong), len(ratios), median(wrong))
	}
	return fmt.Sprintf("%d answers about the far tail are roughly right", len(ratios)), nil
}

// allowsFor finds the estimator that declares a form and then takes the sample for exact.
func (c *estimatorChecks) allowsFor(form incompleteForm) (string, error) {
	var estimates []float64
	var reason string
	for _, e := range c.run(Trial{Inputs: form.law.inputs(incompleteBeta, replicates)}) {
		if err := honest(e, form.law.name); err != nil {
			return "", err
		}
		if reason = e.Note; e.Status == framework.StatusOK {
			estimates = append(estimates, e.Beta)
		}
	}
	if len(estimates) <= replicates/2 {
		return "", warn("only %d of %d estimates on %s: %s", len(estimates), replicates, form.law.name, reason)
	}
	detail := fmt.Sprintf("%.2f for β = %g on %s", median(estimates), incompleteBeta, form.law.name)
	if !roughly(median(estimates), incompleteBeta) {
		return "", errors.New(detail + "; allow for them, or do not say that the method handles them")
	}
	return detail, nil
}
