package framework

import (
	"slices"

	"github.com/tailbench/tailbench/framework/wire"
)

// sampleCache decodes a sample once for the consecutive tasks that share it.
type sampleCache struct {
	inputs []*wire.Input
	tasks  []uint32

	decoded        *wire.Input
	original, copy Sample
	memo           *Memo
}

// forTask returns a task's sample. An estimator that has not promised to leave
// it unchanged gets a copy, unless no other task follows on it.
func (c *sampleCache) forTask(task int, sharesSample bool) (Sample, *Memo, error) {
	if input := c.inputs[c.tasks[task]]; input != c.decoded {
		sample, err := sampleFromWire(input.GetSample(), c.original)
		if err != nil {
			c.decoded = nil
			return Sample{}, nil, err
		}
		c.decoded, c.original, c.memo = input, sample, new(Memo)
	}
	if sharesSample {
		return c.original, c.memo, nil
	}
	if task+1 == len(c.tasks) || c.tasks[task+1] != c.tasks[task] {
		c.decoded = nil
		return c.original, nil, nil
	}
	c.copy = Sample{
		Values: append(c.copy.Values[:0], c.original.Values...), Counts: append(c.copy.Counts[:0], c.original.Counts...),
		Series: slices.Clone(c.original.Series),
	}
	if c.original.Chain != nil {
		chain := *c.original.Chain
		chain.Times, chain.Path = slices.Clone(chain.Times), slices.Clone(chain.Path)
		c.copy.Chain = &chain
	}
	if c.original.Incomplete != nil {
		in := *c.original.Incomplete
		in.Censored, in.Upper = slices.Clone(in.Censored), slices.Clone(in.Upper)
		c.copy.Incomplete = &in
	}
	return c.copy, nil, nil
}
