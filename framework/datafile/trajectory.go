package datafile

// trajectory gathers the states of a path.
type trajectory struct {
	*collector
	states series
}

func (t *trajectory) add(r *row) error {
	x, present, err := t.number(r, t.value)
	if present {
		t.states.add(x)
	} else {
		t.missing++
	}
	return err
}

func (t *trajectory) size() int { return len(t.states.values) }

func (t *trajectory) finish(decimal byte) (observations, error) {
	return observations{order: t.states.under(decimal)}, nil
}
