package pooled

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/pooled/internal/fit"
)

const (
	smallSample   = 50 // with fewer, even the right model leaves β uncertain by 14%
	outliersNamed = 8
)

// warnings returns a sentence for each reason to doubt the answer. p is nil if there is none.
func warnings(sample framework.Sample, data fit.Screened, p *pool, verdict finding) []string {
	all := []string{verdict.reason, pileWarning(sample, data), outlierWarning(data, p), sizeWarning(sample)}
	if p != nil && verdict.noBeta == "" && verdict.verdict != framework.CutOff && !p.spoilt() {
		all = append(all, p.unsettledWarning())
	}
	if data.Dispersion >= 2 {
		all = append(all, fmt.Sprintf("the counts vary %.0f times as much as independent draws from a smooth law would, which the intervals allow for.", data.Dispersion))
	}
	if all = slices.DeleteFunc(all, func(warning string) bool { return warning == "" }); len(all) == 0 {
		return nil
	}
	return all
}

func pileWarning(sample framework.Sample, data fit.Screened) string {
	if data.Pile == 0 {
		return ""
	}
	largest, taken := sample.Values[len(sample.Values)-1], "pooled leaves it out"
	if data.Capped {
		taken = "pooled takes it for a cap"
	}
	return fmt.Sprintf("the largest value, %.10g, occurs %d times, and %s. If it is a code for a missing value, write NA in its place; "+
		"if larger values were recorded as this one, say so with --cap %.10[1]g.", largest, data.Pile, taken)
}

func outlierWarning(data fit.Screened, p *pool) string {
	const mingled = "No clear gap parts outliers from true values, so the list is not exact."
	switch outliers := data.Outliers; {
	case p != nil && p.spoilt():
		suspects := data.SuspectValues()
		return fmt.Sprintf("pooled's β allows for likely outliers (%d), but its sizes and probabilities include them: %s. Check their units. %s",
			suspects.N(), listValues(suspects), mingled)
	case outliers.N() == 0:
		return ""
	case data.Mingled:
		return fmt.Sprintf("pooled leaves out likely outliers (%d): %s. Check their units. %s", outliers.N(), listValues(outliers), mingled)
	case outliers.N() == 1:
		return "pooled leaves out 1 outlier, far beyond the tail of the other values: " + listValues(outliers) + ". Check its units."
	default:
		return fmt.Sprintf("pooled leaves out %d outliers, far beyond the tail of the other values: %s. Check their units.", outliers.N(), listValues(outliers))
	}
}

func listValues(s framework.Sample) string {
	if len(s.Values) > outliersNamed {
		return fmt.Sprintf("all from %.10g to %.10g", s.Values[0], s.Values[len(s.Values)-1])
	}
	var names []string
	for i, v := range s.Values {
		if names = append(names, fmt.Sprintf("%.10g", v)); s.Counts[i] > 1 {
			names[i] += fmt.Sprintf(" (%d times)", s.Counts[i])
		}
	}
	return strings.Join(names, ", ")
}

func sizeWarning(sample framework.Sample) string {
	n, what := sample.CountAbove(0), "values above 0"
	if n >= smallSample {
		return ""
	}
	if sample.Chain != nil {
		what = "completed returns"
	}
	return fmt.Sprintf("the tail is too short: the number of %s is %d, and a useful estimate takes at least %d.", what, n, smallSample)
}

// unsettledWarning tests for a bend among the largest few per cent of the values.
func (p *pool) unsettledWarning() string {
	for start := fit.Middle; start < fit.Top; start++ {
		plain, bent := p.Fits[start], p.Find(fit.Regular, start)
		if slow := p.Find(fit.Slow, start); deviance(slow) < deviance(bent) {
			bent = slow
		}
		if plain.Deviance-deviance(bent) < clearly || start < p.medianStart()-1 {
			continue
		}
		trend, side := "growing", "larger"
		if bent.LogBeta < plain.LogBeta {
			trend, side = "falling", "smaller"
		}
		return fmt.Sprintf("the slope has not settled: it averages %.3g above %.4g, and is still %s. The true β may be %s than these data can show.",
			math.Exp(plain.LogBeta), p.above(plain.Start).Values[0], trend, side)
	}
	return ""
}
