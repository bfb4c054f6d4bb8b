package framework

import (
	"slices"

	"github.com/tailbench/tailbench/framework/wire"
)

// lender decodes a sample once for the consecutive tasks that share it. All
// but the last get a copy, so that an estimator that writes to its sample
// cannot hurt the next.
type lender struct {
	inputs []*wire.Input
	tasks  []uint32

	decoded        *wire.Input
	original, copy Sample
}

func (l *lender) lend(task int) (Sample, error) {
	if input := l.inputs[l.tasks[task]]; input != l.decoded {
		sample, err := sampleFromWire(input.GetSample(), l.original)
		if err != nil {
			l.decoded = nil
			return Sample{}, err
		}
		l.decoded, l.original = input, sample
	}
	if task+1 == len(l.tasks) || l.tasks[task+1] != l.tasks[task] {
		l.decoded = nil
		return l.original, nil
	}
	l.copy = Sample{Values: append(l.copy.Values[:0], l.original.Values...), Counts: append(l.copy.Counts[:0], l.original.Counts...)}
	if l.original.Chain != nil {
		chain := *l.original.Chain
		chain.Times, chain.Path = slices.Clone(chain.Times), slices.Clone(chain.Path)
		l.copy.Chain = &chain
	}
	return l.copy, nil
}
