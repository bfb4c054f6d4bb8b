package hill

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/plugins/internal/ranked"
)

// request is the parameters that all the methods have.
type request struct {
	k        framework.NumberOrWord
	fraction *float64
	jitter   *bool

	rules   []string // the words allowed for k, the default first
	realK   bool     // k need not be whole
	handles framework.Traits
	invalid error // what is wrong with the method's other parameters
}

func (q request) check() error {
	switch {
	case q.k.Word == "" && q.k.Number != 0 && q.fraction != nil:
		return &framework.ParamError{Param: "fraction", Problem: "cannot be given with a number for k; keep one of the two"}
	case q.k.Number != math.Trunc(q.k.Number) && !q.realK:
		return &framework.ParamError{Param: "k", Problem: "is a number of order statistics and must be whole; for a share of the sample, use fraction"}
	case !(0 <= q.k.Number && q.k.Number <= 1e18) || q.k.Word != "" && !slices.Contains(q.rules, q.k.Word):
		return &framework.ParamError{Param: "k", Problem: "must be a positive number or one of " + strings.Join(q.rules, ", ")}
	case q.fraction != nil && !(0 < *q.fraction && *q.fraction < 1):
		return &framework.ParamError{Param: "fraction", Problem: "must lie between 0 and 1"}
	case q.fraction != nil && q.k.Word != "" && q.k.Word != q.rules[0]:
		return &framework.ParamError{Param: "fraction", Problem: "cannot be given with a rule for k; keep one of the two"}
	}
	return q.invalid
}

// rule returns the name of the rule that chooses k, which is empty where k is given.
func (q request) rule() string {
	if q.fraction != nil || q.k.Word == "" && q.k.Number != 0 {
		return ""
	}
	return cmp.Or(q.k.Word, q.rules[0])
}

// fixedK returns the k that was asked for, in a sample of n observations.
func (q request) fixedK(n int64) float64 {
	if q.fraction == nil {
		return q.k.Number
	}
	// The nudge makes 0.29 of 100 come to 29, not 28.
	k := *q.fraction * float64(n) * (1 + 0x1p-50)
	if q.realK {
		return k
	}
	return math.Floor(k)
}

// task is one estimate in the making.
type task struct {
	request
	sample  framework.Sample
	ranking *ranked.Sample
	opts    framework.Options
}

// run checks the request, ranks the sample, and leaves the rest to method.
func (q request) run(sample framework.Sample, opts framework.Options, method func(task) framework.Estimate) (framework.Estimate, error) {
	if err := q.check(); err != nil {
		return framework.Estimate{}, err
	}
	if unhandled := sample.Forms() &^ q.handles; unhandled != 0 {
		return framework.Undefined("the method does not allow for " + unhandled.String()), nil
	}
	opts.Level = cmp.Or(opts.Level, 0.95)
	r := ranked.Of(sample, opts.Memo)
	switch {
	case r.N < 2:
		return framework.Undefined("fewer than 2 positive observations"), nil
	case len(r.Table.Values) == 1:
		return framework.Undefined("all positive observations are equal"), nil
	}
	jitter := q.rule() != ""
	if q.jitter != nil {
		jitter = *q.jitter
	}
	if opts.Rand == nil && (jitter || q.rule() != "") {
		opts.Rand = rand.New(rand.NewPCG(1, 1))
	}
	if jitter {
		r = r.Jitter(opts.Rand)
	}
	return method(task{q, sample, r, opts}), nil
}

// refusal is the reason why a sample admits no estimate.
type refusal struct {
	reason    string
	overLimit bool
}

func refuse(reason string) *refusal { return &refusal{reason: reason} }

// tooMany refuses to visit more observations one by one than the limit allows, or is nil.
func tooMany(who string, needed int64, cure string) *refusal {
	if needed <= ranked.MaxExpanded {
		return nil
	}
	return &refusal{fmt.Sprintf("%s would expand %d observations, past its limit of %d; %s", who, needed, ranked.MaxExpanded, cure), true}
}

// tooFew refuses a sample that is too small for a rule, or is nil.
func tooFew(who string, n, needed int64) *refusal {
	if n >= needed {
		return nil
	}
	return refuse(fmt.Sprintf("%s takes %d positive observations, not %d; give k", who, needed, n))
}

func (r *refusal) estimate() framework.Estimate {
	if r.overLimit {
		return framework.OverLimit(r.reason)
	}
	return framework.Undefined(r.reason)
}
