package hill

import (
	"cmp"
	"math"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// Kernel is the kernel estimator of Groeneboom, Lopuhaä and de Wolf (2003), with
// the biweight kernel and the settings of Voitalov et al. (2019). Its bandwidth is h = k/n.
type Kernel struct {
	K         framework.NumberOrWord `param:"k" default:"bootstrap" words:"bootstrap" range:"[3,1e18]" help:"the bandwidth, in order statistics; bootstrap chooses by the double bootstrap"`
	Fraction  *float64               `param:"fraction" range:"(0,1)" help:"k as a share of the sample"`
	Jitter    *bool                  `param:"jitter" help:"add Uniform(−½, ½) to whole numbers; on unless k is a number or fraction is given"`
	Resamples int                    `param:"resamples" default:"500" range:"[1,1e6]" help:"resamples of each size in the double bootstrap"`
}

// Describe implements [framework.Estimator].
func (Kernel) Describe() framework.EstimatorInfo {
	return framework.EstimatorInfo{
		Name: "kernel", Version: "1", Help: "Groeneboom, Lopuhaä and de Wolf's kernel estimator, with its bandwidth by the double bootstrap",
		Specialist: true, SharesSample: true,
	}
}

func (kn Kernel) request() request {
	return request{k: kn.K, fraction: kn.Fraction, jitter: kn.Jitter, rules: kernelRules, realK: true, invalid: checkResamples(kn.Resamples)}
}

// Check implements [framework.Checker].
func (kn Kernel) Check() error { return kn.request().check() }

// Estimate implements [framework.Estimator].
func (kn Kernel) Estimate(sample framework.Sample, opts framework.Options) (framework.Estimate, error) {
	return kn.request().run(sample, opts, func(t task) framework.Estimate {
		e, p := kernelFormula.estimate(t, func(_ *formula, t task) (choice, *refusal) {
			return kernelBootstrap(t.ranking, cmp.Or(kn.Resamples, defaultResamples), t.opts)
		})
		if e.Status == framework.StatusOK {
			e.Extras = append(e.Extras, framework.Extra{Name: "h", Value: p.k / float64(t.ranking.Total)})
		}
		return e
	})
}

var kernelRules = []string{"bootstrap"}

// kernelPower is the authors' a, which must be above ½.
const kernelPower = 0.6

var kernelFormula = &formula{
	title: "Kernel estimate over k", leastK: 3, multiple: 1, signed: true, costly: true,
	at: func(r *ranked.Sample, k float64) point {
		var sums spacingSums
		var depth float64
		for _, run := range r.Runs(int64(k))[1:] {
			i := float64(run.First - 1)
			sums.add(i, math.Exp(kernelPower*math.Log(i)), run.Depth-depth)
			depth = run.Depth
		}
		xi, _ := sums.estimates(k)
		at := r.At(int64(k))
		p := pointAbove(&at, xi, kernelSE(xi, k))
		p.k = k
		return p
	},
}

// spacingSums holds Σ i^(1+2j)·dᵢ and Σ i^(a+2j)·dᵢ for j ≤ 3, with dᵢ = ln(Xᵢ/Xᵢ₊₁).
// The kernels are polynomials in (i/k)², so these give the estimates at any k.
type spacingSums struct{ linear, powered [4]float64 }

// add takes in the spacing d at rank i, where power is i^a.
func (s *spacingSums) add(i, power, d float64) {
	linear, powered := i*d, power*d
	for j := range s.linear {
		s.linear[j] += linear
		s.powered[j] += powered
		linear, powered = linear*i*i, powered*i*i
	}
}

// estimates returns ξ by the kernels (15/8)(1 − x²)² and (35/16)(1 − x²)³, with x = i/k.
func (s *spacingSums) estimates(k float64) (biweight, triweight float64) {
	const a = kernelPower
	inverse := 1 / k
	x := inverse * inverse
	l0, l1, l2, l3 := s.linear[0], s.linear[1]*x, s.linear[2]*x*x, s.linear[3]*x*x*x
	p0, p1, p2, p3 := s.powered[0], s.powered[1]*x, s.powered[2]*x*x, s.powered[3]*x*x*x
	biweight = 15.0/8*(l0-2*l1+l2)*inverse + a + 4*(p2-p1)/(p0-2*p1+p2)
	triweight = 35.0/16*(l0-3*l1+3*l2-l3)*inverse + a + 6*(2*p2-p1-p3)/(p0-3*p1+3*p2-p3)
	return biweight, triweight
}

// kernelSE is the delta method's standard error. The scaled spacings i·dᵢ are
// nearly independent exponential variables, with means in proportion to
// x^−min(ξ, 0). The sum over i is kept, since it nears its integral only like k^−0.2.
func kernelSE(xi, k float64) float64 {
	const a = kernelPower
	light := min(xi, 0)
	b := a - light
	q1 := 1/b - 2/(b+2) + 1/(b+4)
	var variance float64
	for i := 1.0; i < math.Floor(k); {
		width := math.Ceil(i / 50) // far ranks are taken in groups, at their middle
		x := min(1, (i+(width-1)/2)/k)
		kernel, slope := (1-x*x)*(1-x*x), -4*x*(1-x*x)
		influence := max(xi, 0)*15/8*kernel + math.Pow(x, b-1)*((a-light)*kernel+x*slope)/q1
		variance += width * influence * influence
		i += width
	}
	return math.Sqrt(variance) / k
}
