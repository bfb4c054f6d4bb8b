package chains

import (
	"math"

	"github.com/tailbench/tailbench/framework"
)

// trajectory keeps evenly spaced states of a path whose length is not known in
// advance: whenever it is full, every other one is dropped.
type trajectory struct {
	stride        int64 // a power of 2
	times, states []float64
}

const maxTrajectoryPoints = 1024

func (p *trajectory) add(t int64, x float64) {
	if t&(p.stride-1) != 0 || x > math.MaxFloat64 {
		return
	}
	if len(p.times) == maxTrajectoryPoints {
		const half = maxTrajectoryPoints / 2
		for i := range half {
			p.times[i], p.states[i] = p.times[2*i], p.states[2*i]
		}
		p.times, p.states, p.stride = p.times[:half], p.states[:half], 2*p.stride
	}
	p.times, p.states = append(p.times, float64(t)), append(p.states, x)
}

func (p *trajectory) diagnostic() framework.Diagnostic {
	return framework.Diagnostic{
		Name: "trajectory", Title: "Trajectory", XLabel: "step", YLabel: "state",
		Series: []framework.Series{{Name: "path", Style: framework.Line, X: p.times, Y: p.states}},
	}
}
