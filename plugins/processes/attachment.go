package processes

import (
	"cmp"
	"fmt"
	"math/rand/v2"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/draw"
	"github.com/tailbench/tailbench/plugins/internal/observe"
)

// Attachment is the degrees of a graph of n nodes. The first starts with the
// degree M. Each later one brings M edges, which in turn choose an older node
// with a probability proportional to its degree plus δ. The tail index is 2 + δ/M.
type Attachment struct {
	M     int     `param:"m" default:"1" range:"[1,1000]" help:"edges that a node brings"`
	Delta float64 `param:"delta" default:"0" range:"(-1000,1e6]" help:"added to a node's degree in its weight; above -m; beta = 2 + delta/m"`
	Observation
}

// maxEdges bounds the list of the edges' ends, which takes 4 bytes an entry.
const maxEdges = 100_000_000

// Describe implements [framework.Source].
func (*Attachment) Describe() framework.SourceInfo {
	return framework.SourceInfo{Name: "attachment", Version: "1", Help: "degrees of a preferential-attachment graph of n nodes"}
}

// Check implements [framework.Checker].
func (s *Attachment) Check() error {
	switch {
	case s.Delta <= -float64(s.edges()):
		return &framework.ParamError{Param: "delta", Problem: fmt.Sprintf("must be above -m = %d, so that a new node can be chosen, not %g", -s.edges(), s.Delta)}
	case s.Xmax != 0:
		return &framework.ParamError{Param: "xmax", Problem: "would leave some of the graph's n nodes out; use cap, or the source yule"}
	}
	return nil
}

// Plan implements [framework.Source].
func (s *Attachment) Plan(n int64) (framework.Plan, error) {
	if n > maxEdges/s.edges() {
		return framework.Plan{}, fmt.Errorf("n = %d with m = %d is beyond the limit of %d edges; use a smaller n", n, s.edges(), maxEdges)
	}
	return s.observed().Plan(n)
}

// Draw implements [framework.Source].
func (s *Attachment) Draw(req framework.DrawRequest) (framework.Drawn, error) {
	if _, err := s.Plan(req.N); err != nil {
		return framework.Drawn{}, err
	}
	return s.observed().Draw(req)
}

func (s *Attachment) edges() int64 { return int64(cmp.Or(s.M, 1)) }

func (s *Attachment) observed() *observe.Source {
	m := float64(s.edges())
	return observe.New(observe.Law{Beta: (2*m + s.Delta) / m, Whole: true, Table: s.degrees}, s.Observation)
}

// degrees splits a node's weight into m + δ, which all have, and the edges that
// it has gained: so an edge copies the choice of an earlier edge, or chooses uniformly.
func (s *Attachment) degrees(r *rand.Rand, n int64) (framework.Sample, error) {
	m := s.edges()
	gained, chosen := make([]int32, n), make([]int32, 0, n*m)
	for older := int64(1); older < n; older++ {
		common := float64(older) * (float64(m) + s.Delta)
		for range m {
			var node int32
			if u := r.Float64() * (float64(len(chosen)) + common); u < float64(len(chosen)) {
				node = chosen[int(u)]
			} else {
				node = r.Int32N(int32(older))
			}
			gained[node]++
			chosen = append(chosen, node)
		}
	}
	var degrees draw.Tally
	for _, g := range gained {
		degrees.Add(float64(m+int64(g)), 1)
	}
	return degrees.Table(), nil
}
