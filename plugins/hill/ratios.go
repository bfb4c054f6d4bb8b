package hill

import "math"

// ratioSums holds sums of v/x over items whose values v all rise together, and
// whose distances x ≥ 1 all grow together. Computed plainly, each step would
// visit every item. But 1/x is the integral of e^(−tx) over t > 0, and at a
// fixed t a step only scales the sums, so a few dozen quadrature nodes give
// them to about 13 digits, whatever the number of items.
type ratioSums struct {
	nodes []ratioNode
	step  float64 // that the nodes' decays belong to
}

type ratioNode struct {
	t, weight float64 // the weight includes e^−t, the factor of a new item
	decay     float64

	// Sums over the items of e^(−t(x−1)) times 1, v, v², w and wv.
	one, v, vv, w, wv float64
}

// newRatioSums is for distances up to farthest. The nodes are even in u, where
// t = exp(u − e^−u)/farthest makes the integrand vanish fast at both ends.
func newRatioSums(farthest float64) *ratioSums {
	const spacing = 0.25
	s := new(ratioSums)
	for u := -3.5; ; u += spacing {
		t := math.Exp(u-math.Exp(-u)) / farthest
		if t > 40 {
			return s
		}
		s.nodes = append(s.nodes, ratioNode{t: t, weight: spacing * t * (1 + math.Exp(-u)) * math.Exp(-t)})
	}
}

// advance adds step to every distance and rise to every value, and then takes
// in an item at distance 1 with the value v and the weight w. It returns the
// sums of v/x, (v/x)² and wv/x.
func (s *ratioSums) advance(step, rise, v, w float64) (plain, squared, weighted float64) {
	if step != s.step {
		s.step = step
		for i := range s.nodes {
			s.nodes[i].decay = math.Exp(-step * s.nodes[i].t)
		}
	}
	for i := range s.nodes {
		n := &s.nodes[i]
		risen := n.v + rise*n.one
		n.vv = n.decay*(n.vv+rise*(n.v+risen)) + v*v
		n.v = n.decay*risen + v
		n.wv = n.decay*(n.wv+rise*n.w) + w*v
		n.w = n.decay*n.w + w
		n.one = n.decay*n.one + 1
		plain += n.weight * n.v
		squared += n.weight * n.t * n.vv
		weighted += n.weight * n.wv
	}
	return plain, squared, weighted
}
