package datafile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// doubt is the error of a file that can be read in more than one way, or only
// with an option. Every stage of the reader stops with one, and none words its
// own advice: an alternative is offered only once it has been tried.
type doubt struct {
	problem      string
	condition    string        // under which the alternatives hold, if there is one
	alternatives []alternative // the likeliest first
	cure         string        // ends the message if no alternative works

	offers   []string // the options that work, each with its result
	failures []string
}

// alternative is the options of one way to read a file.
type alternative struct {
	opts Options
	// subject is set where the user must hear why this way fails, lest they take another in its place.
	subject string
}

func newDoubt(problem string, opts Options, changes ...func(*Options)) *doubt {
	d := &doubt{problem: problem}
	for _, change := range changes {
		d.alternatives = append(d.alternatives, alternative{opts: opts.with(change)})
	}
	return d
}

func (d *doubt) Error() string {
	text := strings.Join(append([]string{d.problem}, d.failures...), "; ")
	switch len(d.offers) {
	case 0:
		return text + d.cure
	case 1:
		return text + d.lead() + " " + d.offers[0]
	}
	return text + d.lead() + " one of\n  " + strings.Join(d.offers, "\n  ")
}

func (d *doubt) lead() string {
	if d.condition == "" {
		return "; give"
	}
	return "; " + d.condition + ", give"
}

const (
	mostOffers   = 6
	mostFailures = 2
	mostTrials   = 24
	mostNesting  = 3 // doubts that the answer to a doubt may raise
)

// trial reads a file by the alternatives of a doubt.
type trial struct {
	in      input
	given   Options
	limit   limits
	left    int
	results []string
}

// try follows each alternative, and keeps those that give a sample with a tail.
func (d *doubt) try(in input, given Options, limit limits) {
	t := trial{in: in, given: given, limit: limit, left: mostTrials}
	var first error
	for _, a := range d.alternatives {
		err := t.follow(d, a.opts, 1)
		if err != nil && a.subject != "" && len(d.failures) < mostFailures {
			d.failures = slices.Compact(append(d.failures, a.subject+" cannot be read ("+withPlace(err)+")"))
		} else if first == nil {
			first = err
		}
	}
	if len(d.offers)+len(d.failures) == 0 && first != nil && d.cure == "" {
		d.failures = []string{withPlace(first)}
	}
	if len(d.failures) > 0 {
		d.cure = ""
	}
}

func (t *trial) follow(d *doubt, opts Options, depth int) error {
	if t.left--; t.left < 0 || len(d.offers) == mostOffers {
		return nil
	}
	if err := opts.check(); err != nil {
		return err
	}
	got, err := readInput(t.in, opts, t.limit, false)
	if next, ok := errors.AsType[*doubt](err); ok && depth < mostNesting && len(next.alternatives) > 0 {
		before, failure := len(d.offers), err
		for _, a := range next.alternatives {
			if err := t.follow(d, a.opts, depth+1); err != nil {
				failure = err
			}
		}
		if len(d.offers) > before {
			return nil
		}
		return failure
	}
	if err != nil {
		return err
	}
	if outcome := got.outcome(t.limit); got.hasTail() && !slices.Contains(t.results, outcome) {
		d.offers = append(d.offers, t.given.spellChanges(opts)+" for "+outcome)
		if !got.partial { // the rest of a file may tell two readings apart
			t.results = append(t.results, outcome)
		}
	}
	return nil
}

// hasTail is false of a constant, and of a column of flags.
func (r result) hasTail() bool { return r.As == Path || len(r.Sample.Above(0).Values) >= 2 }

func (r result) outcome(limit limits) string {
	n, values := r.Sample.N(), r.Sample.Values
	if r.As == Path {
		n, values = int64(len(r.Path)-1), r.Path
	}
	largest := shortNumber(slices.Max(values))
	if r.As == Bins {
		largest = "bin from " + largest
	}
	text := fmt.Sprintf("%s: n = %d, largest %s", r.reading, n, largest)
	if r.partial {
		text += " in the first " + size(int64(limit.kept))
	}
	return text
}

func withPlace(err error) string {
	if p, ok := errors.AsType[placed](err); ok {
		return p.place + ": " + p.Error()
	}
	return err.Error()
}
