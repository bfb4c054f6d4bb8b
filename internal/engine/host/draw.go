package host

import (
	"context"
	"time"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/wire"
)

// DrawCall asks a source for samples.
type DrawCall struct {
	Source       *Setup
	Stream       framework.Stream
	Replicates   []int64
	Need, Want   framework.Traits // as in framework.DrawRequest
	Use          framework.Traits // needed as far as Source.Usable has them
	DiagnoseUpTo int64            // replicates up to this one return diagnostics
}

// For adds what the estimator needs, uses, and wants for its diagnostics.
func (c *DrawCall) For(estimator *Method) {
	c.Need |= estimator.Needs
	c.Use |= estimator.Uses
	c.Want |= estimator.CurveNeeds & c.Source.Plan.Gives
}

// Drawn is one sample, or the reason why there is none.
type Drawn struct {
	Sample      *Sample
	Diagnostics []framework.Diagnostic
	Time        time.Duration
	Failure     string // not empty when there is no sample
	TimedOut    bool
	Restarted   bool // the failure cost the process
}

// Draw returns the samples of the call's first replicates, at least one: as
// many as fit a short time and a few megabytes. A fault of the plugin is a
// result. An error means that the study cannot go on.
func (h *Host) Draw(ctx context.Context, call DrawCall) ([]Drawn, error) {
	usable := call.Source.Usable()
	return answer(ctx, h, batch[Drawn]{
		setups: []*Setup{call.Source},
		tasks:  len(call.Replicates),
		send: func(ctx context.Context, client wire.PluginClient, from, to int, limits *wire.Limits) ([]Drawn, wire.End, error) {
			reply, err := client.Draw(ctx, &wire.DrawRequest{
				Setting: call.Source.setting, N: call.Source.N, Stream: streamToWire(call.Stream), Replicates: call.Replicates[from:to],
				Need: uint32(call.Need | call.Use&usable), Forms: uint32(framework.IncompleteForms),
				Want: uint32(call.Want), DiagnoseUpTo: call.DiagnoseUpTo, Limits: limits,
			})
			if err == nil {
				err = checkLength(len(reply.GetResults()), to-from, reply.GetEnd())
			}
			results := make([]Drawn, len(reply.GetResults()))
			for i, r := range reply.GetResults() {
				results[i] = Drawn{Failure: r.GetFailure(), Diagnostics: diagnosticsFromWire(r.GetDiagnostics()), Time: time.Duration(r.GetNanos())}
				// An estimate that holds nothing else lends its check of diagnostics.
				if err := (framework.Estimate{Diagnostics: results[i].Diagnostics}).Validate(); err != nil {
					results[i] = Drawn{Failure: err.Error()}
				}
				if results[i].Failure == "" && r.GetSample() == nil {
					results[i].Failure = "the source returned no sample"
				}
				if results[i].Failure == "" {
					results[i].Sample = &Sample{r.GetSample(), usable}
				}
			}
			return results, reply.GetEnd(), err
		},
		fail: func(result *Drawn, cause string, timedOut bool) {
			*result = Drawn{Failure: failureText(result.Failure, cause), TimedOut: timedOut, Restarted: true}
		},
	})
}
