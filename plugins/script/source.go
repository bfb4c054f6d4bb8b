package script

import (
	"errors"
	"fmt"

	"github.com/tailbench/tailbench/framework"
)

// A source's reply may be as long as n values and counts need, with room to spare.
const (
	spareBytes    = 16 << 20
	bytesPerValue = 64
	longestSample = 1 << 30
)

type source struct {
	Params framework.Params `param:"*"`

	name   string
	script *script // shared by all settings of the parameters
}

func (s source) Describe() framework.SourceInfo {
	return framework.SourceInfo{Name: s.name, Version: version, Help: s.script.help()}
}

// Plan states no true β: a script cannot describe itself, so its scenario must.
func (source) Plan(int64) (framework.Plan, error) { return framework.Plan{}, nil }

func (s source) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	limit := min(spareBytes+bytesPerValue*min(req.N, longestSample), longestSample)
	return ask(s.script, drawRequest(req, s.Params), int(limit), func(r reply) (framework.Drawn, error) {
		sample, err := r.sample()
		if err == nil && sample.N() != req.N {
			err = fmt.Errorf("the reply holds %d observations, but n is %d", sample.N(), req.N)
		}
		return framework.Drawn{Sample: sample}, err
	})
}

func (r reply) sample() (framework.Sample, error) {
	if err := r.check("values", "counts"); err != nil {
		return framework.Sample{}, err
	}
	if _, ok := r["values"]; !ok {
		return framework.Sample{}, errors.New(`the reply has neither of the keys "values" and "error"`)
	}
	values, err := list(r, "values", parseNumber)
	if err != nil {
		return framework.Sample{}, err
	}
	if !r.gives("counts") {
		return framework.Tabulate(values), nil
	}
	counts, err := list(r, "counts", parseCount)
	if err != nil {
		return framework.Sample{}, err
	}
	return framework.NewSample(values, counts)
}
