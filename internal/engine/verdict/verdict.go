// Package verdict says when estimates from one sample should not be believed.
// It knows no method: it sees the sample, and the numbers that every estimate has.
package verdict

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// Answer is one estimator's estimate of the tail index.
type Answer struct {
	Name string
	framework.Estimate
}

const (
	shortTail  = 50   // observations; with fewer, even the right model leaves β uncertain by 14%
	narrowTail = 10.0 // the largest value over the threshold

	// Two estimates disagree when they are this many standard errors apart, and
	// by this share: in a huge sample any two differ beyond their errors.
	disagreeErrors = 3.0
	disagreeShare  = 0.1

	// The largest value is piled up when it occurs this often, and more often
	// than as many values below it do together.
	pile = 10
)

// Warnings returns a sentence for each reason to doubt the answers. The first
// answer that has an estimate is taken as the one that the user will quote.
// level is that of the intervals.
func Warnings(sample framework.Sample, answers []Answer, level float64) []string {
	answers = slices.DeleteFunc(slices.Clone(answers), func(a Answer) bool { return a.Status != framework.StatusOK })
	return slices.DeleteFunc([]string{pileUp(sample), misfit(sample), shortness(sample, answers), disagreement(answers, level)},
		func(warning string) bool { return warning == "" })
}

func pileUp(sample framework.Sample) string {
	tail := sample.Above(0)
	last := len(tail.Values) - 1
	if last < pile || tail.Counts[last] < pile {
		return ""
	}
	var below int64
	for _, count := range tail.Counts[last-pile : last] {
		below += count
	}
	if tail.Counts[last] <= below {
		return ""
	}
	return fmt.Sprintf("the largest value, %.10g, occurs %d times. If it is a code for a missing value, write NA in its place; "+
		"if the data are capped there, estimates that use it are biased.", tail.Values[last], tail.Counts[last])
}

func misfit(sample framework.Sample) string {
	switch shape, size := judgeTail(sample); shape {
	case light:
		return "no power law fits better than a light (exponential) tail does. " +
			"These data show no heavy tail, so β may mean nothing."
	case cutOff:
		return fmt.Sprintf("no power law fits the largest %d values: they fall off faster, as under a cut-off. "+
			"β describes a part of the range at best.", size)
	}
	return ""
}

func shortness(sample framework.Sample, answers []Answer) string {
	const short = "the tail is too short: "
	positive := sample.Above(0)
	if n := positive.N(); n < shortTail {
		what := "the number of values above 0"
		if sample.Chain != nil {
			what = "the number of completed returns"
		}
		return fmt.Sprintf(short+"%s is %d, and a useful estimate takes at least %d.", what, n, shortTail)
	}
	i := slices.IndexFunc(answers, func(a Answer) bool { return a.Used > 0 })
	if i < 0 {
		return ""
	}
	lead, largest := answers[i], positive.Values[len(positive.Values)-1]
	switch {
	case lead.Used < shortTail:
		return fmt.Sprintf(short+"%s uses %d of the observations, and a useful estimate takes at least %d.", lead.Name, lead.Used, shortTail)
	case lead.Threshold > 0 && largest/lead.Threshold < narrowTail:
		return fmt.Sprintf(short+"for %s it runs from %.4g to %.4g, less than a factor of %g, and over so little any curve looks straight.",
			lead.Name, lead.Threshold, largest, narrowTail)
	}
	return ""
}

// disagreement names the pair that is furthest apart in standard errors.
func disagreement(answers []Answer, level float64) string {
	se := func(a Answer) float64 {
		if a.SE > 0 {
			return a.SE
		}
		return (a.Upper - a.Lower) / (2 * framework.CriticalValue(level))
	}
	warning, furthest := "", disagreeErrors
	for i, a := range answers {
		for _, b := range answers[i+1:] {
			gap := math.Abs(a.Beta - b.Beta)
			errors := gap / math.Hypot(se(a), se(b))
			if se(a) > 0 && se(b) > 0 && errors > furthest && gap > disagreeShare*min(a.Beta, b.Beta) {
				furthest = errors
				warning = fmt.Sprintf("the estimators disagree: %s gives %.3g and %s gives %.3g, %.0f standard errors apart. "+
					"The slope depends on the method or on where the tail starts, so β is less certain than one interval says.",
					a.Name, a.Beta, b.Name, b.Beta, errors)
			}
		}
	}
	return warning
}
