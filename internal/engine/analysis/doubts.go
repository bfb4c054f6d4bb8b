package analysis

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/estimates"
)

const (
	shortTail  = 50   // observations; with fewer, even the right model leaves β uncertain by 14%
	narrowTail = 10.0 // the largest value over the threshold

	// Two estimates disagree when they are this many standard errors apart, and
	// by this share: in a huge sample any two differ beyond their errors.
	disagreeErrors = 3.0
	disagreeShare  = 0.1

	// A question reaches far beyond the data when a sample this many times as large would be needed to see its answer once.
	farBeyond = 10.0
)

// addDoubts adds a sentence for each reason to doubt a part's rows that their own numbers show.
func addDoubts(p *estimates.Part, sample framework.Sample, settings Settings) {
	main := p.Main()
	if main == nil || len(sample.Values) == 0 {
		return
	}
	p.Warnings = append(p.Warnings, reach(*p, *main, sample, settings.Questions)...)
	if p.Refuted() { // there is no β to doubt
		return
	}
	// A verdict has weighed the length of its own estimator's tail, and warns of a small sample itself.
	weighed := main == p.Lead && (main.Verdict == framework.PowerTail && main.Used >= shortTail || main.Verdict != "" && sample.CountAbove(0) < shortTail)
	if warning := shortness(*main, sample); warning != "" && !weighed {
		main.Warnings = append(main.Warnings, warning)
	}
	if warning := disagreement(p.Rows, settings.Level); warning != "" {
		p.Warnings = append(p.Warnings, warning)
	}
}

func shortness(r estimates.Row, sample framework.Sample) string {
	const short = "the tail is too short: "
	largest := sample.Values[len(sample.Values)-1]
	switch {
	case !r.OK() || r.Used == 0 || r.Estimand != framework.Tail:
	case r.Used < shortTail:
		return fmt.Sprintf(short+"%s uses %d of the observations, and a useful estimate takes at least %d.", r.Name(), r.Used, shortTail)
	case r.Threshold > 0 && largest/r.Threshold < narrowTail:
		return fmt.Sprintf(short+"for %s it runs from %.4g to %.4g, less than a factor of %g, and over so little any curve looks straight.",
			r.Name(), r.Threshold, largest, narrowTail)
	}
	return ""
}

// disagreement names the pair that is furthest apart in standard errors.
func disagreement(rows []estimates.Row, level float64) string {
	rows = slices.DeleteFunc(slices.Clone(rows), func(r estimates.Row) bool { return !r.OK() || r.Estimand != framework.Tail })
	se := func(r estimates.Row) float64 { return cautiousError(r.Estimate, level) }
	warning, furthest := "", disagreeErrors
	for i, a := range rows {
		for _, b := range rows[i+1:] {
			gap := math.Abs(a.Beta - b.Beta)
			errors := gap / math.Hypot(se(a), se(b))
			if se(a) > 0 && se(b) > 0 && errors > furthest && gap > disagreeShare*min(a.Beta, b.Beta) {
				furthest = errors
				warning = fmt.Sprintf("the estimators disagree: %s gives %.3g and %s gives %.3g, %.0f standard errors apart. "+
					"The slope depends on the method or on where the tail starts, so β is less certain than one interval says.",
					a.Name(), a.Beta, b.Name(), b.Beta, errors)
			}
		}
	}
	return warning
}

// reach warns of the questions whose answers rest on the fitted law alone.
func reach(p estimates.Part, main estimates.Row, sample framework.Sample, questions framework.Questions) (warnings []string) {
	const assumes = "The answer assumes that the tail goes on as fitted, and its interval does not allow for a change."
	n, largest := float64(sample.N()), sample.Values[len(sample.Values)-1]
	for _, exceedance := range questions.Exceedance {
		if n*exceedance*farBeyond < 1 {
			warnings = append(warnings, fmt.Sprintf("an exceedance of %g lies far beyond the data: it is %.6g times rarer than the largest of %.0f observations. %s",
				exceedance, math.Round(1/(n*exceedance)), n, assumes))
		}
	}
	for _, size := range questions.Above {
		rare := slices.ContainsFunc(main.Probabilities, func(a framework.TailProbability) bool { return a.Size == size && n*a.Probability*farBeyond < 1 })
		if size > largest && rare || size > farBeyond*largest {
			warnings = append(warnings, fmt.Sprintf("a size of %g lies far beyond the data, whose largest value is %.6g. %s", size, largest, assumes))
		}
	}
	if len(questions.Exceedance)+len(questions.Above) > 0 && p.Refuted() {
		warnings = append(warnings, fmt.Sprintf("the verdict is %q, so sizes and probabilities that come from a power law cannot be trusted.", p.Verdict()))
	}
	return warnings
}
