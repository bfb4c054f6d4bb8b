package datafile

import (
	"encoding/binary"
	"math"
)

// order is the observations as they come. Whole numbers, which most files hold,
// are packed in a byte or two each, so that a file too long for its order to be
// kept costs little memory before that shows.
type order struct {
	packed []byte // varints, until the first number that needs a float
	wholes int    // in packed
	floats series
}

func (o *order) len() int { return o.wholes + len(o.floats.values) }

func (o *order) add(x number) {
	if x.doubt == 0 && !math.Signbit(x.value) && x.value < 1<<53 && x.value == math.Trunc(x.value) {
		o.addWhole(uint64(x.value))
		return
	}
	o.unpack()
	o.floats.add(x)
}

func (o *order) addWhole(x uint64) {
	if o.floats.values != nil {
		o.floats.values = append(o.floats.values, float64(x))
		return
	}
	o.packed = binary.AppendUvarint(o.packed, x)
	o.wholes++
}

// reserve makes room for so many observations. Pages are touched only as they
// fill, whereas a slice that grows touches five times its size.
func (o *order) reserve(room int) {
	if o.floats.values != nil && cap(o.floats.values) < room {
		o.floats.values = append(make([]float64, 0, room), o.floats.values...)
	} else if o.floats.values == nil && cap(o.packed) < room {
		o.packed = append(make([]byte, 0, 2*room), o.packed...)
	}
}

func (o *order) unpack() {
	if o.wholes == 0 {
		return
	}
	values, rest := make([]float64, o.wholes), o.packed
	for i := range values {
		x, width := binary.Uvarint(rest)
		values[i], rest = float64(x), rest[width:]
	}
	*o = order{floats: series{values: values}}
}

func (o *order) under(decimal byte) []float64 {
	o.unpack()
	return o.floats.under(decimal)
}
