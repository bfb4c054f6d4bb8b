package host

import (
	"cmp"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/wire"
)

func failureText(cause, more string) string {
	return cmp.Or(cause+more, "the plugin asked for a restart")
}

func streamToWire(s framework.Stream) *wire.Stream { return &wire.Stream{Hi: s.Hi, Lo: s.Lo} }

func methodFromWire(info *wire.MethodInfo, p *Program) *Method {
	m := &Method{
		Offer: Offer{Role(info.GetRole()), info.GetName()}, Program: p, Version: info.GetVersion(), Help: info.GetHelp(),
		Schema: framework.Schema{Open: info.GetOpenParams()},
		Gives:  framework.Traits(info.GetGives()) | p.gives, Needs: framework.Traits(info.GetNeeds()) | p.needs,
		CurveNeeds: framework.Traits(info.GetCurveNeeds()), Uses: framework.Traits(info.GetUses()), Handles: framework.Traits(info.GetHandles()) | p.handles,
		Estimand: framework.Estimand(info.GetEstimand()), Recommended: info.GetRecommended(),
		Specialist: info.GetSpecialist(), SharesSample: info.GetSharesSample(), checked: new(settingSet),
	}
	for _, in := range info.GetParams() {
		param := framework.Param{Name: in.Name, Type: framework.Type(in.Type), Help: in.Help, Required: in.Required, Range: in.Range, Words: in.Words}
		if v := in.GetDefault(); v != nil {
			param.Default = &framework.Value{Kind: framework.Kind(v.Kind), Number: v.Number, Text: v.Text}
		}
		m.Schema.Params = append(m.Schema.Params, param)
	}
	return m
}

func planFromWire(p *wire.Plan) framework.Plan {
	return framework.Plan{Beta: p.GetBeta(), Gives: framework.Traits(p.GetGives()), Size: p.GetSize(), Once: p.GetOnce(), Notes: p.GetNotes()}
}

func estimateFromWire(in *wire.Estimate) framework.Estimate {
	const highestStatus = 255
	e := framework.Estimate{
		Status: framework.Status(min(in.Status, highestStatus)), Beta: in.Beta, SE: in.Se, Lower: in.Lower, Upper: in.Upper,
		Threshold: in.Threshold, Used: in.Used, Note: in.Note, OverLimit: in.OverLimit, Diagnostics: diagnosticsFromWire(in.Diagnostics),
		Verdict: framework.Verdict(in.Verdict), Warnings: in.Warnings,
	}
	if xi := in.Xi; xi != nil {
		e.Xi = framework.Xi{Given: true, Value: xi.Value, SE: xi.Se, Lower: xi.Lower, Upper: xi.Upper}
	}
	for _, a := range in.Quantiles {
		e.Quantiles = append(e.Quantiles, framework.Quantile{Exceedance: a.Question, Size: a.Value, Lower: a.Lower, Upper: a.Upper})
	}
	for _, a := range in.Probabilities {
		e.Probabilities = append(e.Probabilities, framework.TailProbability{Size: a.Question, Probability: a.Value, Lower: a.Lower, Upper: a.Upper})
	}
	for _, extra := range in.Extras {
		e.Extras = append(e.Extras, framework.Extra{Name: extra.Name, Value: extra.Value})
	}
	return e
}

func diagnosticsFromWire(in []*wire.Diagnostic) (out []framework.Diagnostic) {
	for _, d := range in {
		figure := framework.Diagnostic{Name: d.Name, Title: d.Title, XLabel: d.XLabel, YLabel: d.YLabel, LogX: d.LogX, LogY: d.LogY, OfBeta: d.OfBeta}
		for _, s := range d.Series {
			figure.Series = append(figure.Series, framework.Series{Name: s.Name, Style: framework.Style(s.Style), X: s.X, Y: s.Y, Lower: s.Lower, Upper: s.Upper})
		}
		out = append(out, figure)
	}
	return out
}
