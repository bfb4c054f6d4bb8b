package scenario

import (
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/record"
)

// Sweep is a params table: for each key, in order, the values to cross.
type Sweep []axis

type axis struct {
	key    string
	values []framework.Value
	whole  []framework.Value // of a range with a count: the values rounded, if that changes any
}

// Point is one setting of all the parameters of a sweep.
type Point struct {
	Params   framework.Params
	Settings record.Settings
}

func readSweep(params node) (sweep Sweep) {
	for _, key := range slices.Sorted(maps.Keys(params.table())) {
		a := axis{key: key}
		seen := map[string]bool{}
		for _, element := range params.child(key).swept() {
			value := readValue(element)
			if seen[value.Text] {
				element.refuse(key + " lists " + element.spelling() + " twice; remove one")
			}
			seen[value.Text], a.values = true, append(a.values, value)
		}
		if rounded := params.child(key).sweptWhole(); !slices.EqualFunc(rounded, a.values, func(n node, v framework.Value) bool { return readValue(n) == v }) {
			for _, element := range rounded {
				a.whole = append(a.whole, readValue(element))
			}
		}
		sweep = append(sweep, a)
	}
	return sweep
}

func readValue(n node) framework.Value {
	switch v := n.value.(type) {
	case string:
		return framework.Text(v)
	case bool:
		return framework.Bool(v)
	case int64:
		return framework.Value{Kind: framework.KindNumber, Number: float64(v), Text: strconv.FormatInt(v, 10)}
	case float64:
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			return framework.Number(v)
		}
	}
	n.expected("a finite number, text in quotes, true or false, or an array or a range to sweep")
	return framework.Value{}
}

// Keys returns the parameters that the sweep sets.
func (s Sweep) Keys() (keys []string) {
	for _, a := range s {
		keys = append(keys, a.key)
	}
	return keys
}

// Values returns those of one parameter, or nil if it is not set.
func (s Sweep) Values(key string) []framework.Value { return s.axis(key).values }

// Rounded returns the values of a range with a count as whole numbers, or nil where there is nothing to round.
func (s Sweep) Rounded(key string) []framework.Value { return s.axis(key).whole }

func (s Sweep) axis(key string) axis {
	if i := slices.IndexFunc(s, func(a axis) bool { return a.key == key }); i >= 0 {
		return s[i]
	}
	return axis{}
}

// With returns the sweep with other values for one of its parameters.
func (s Sweep) With(key string, values []framework.Value) Sweep {
	s = slices.Clone(s)
	s[slices.Index(s.Keys(), key)] = axis{key: key, values: values}
	return s
}

// Size returns the number of points, which may be too many to list.
func (s Sweep) Size() float64 {
	size := 1.0
	for _, a := range s {
		size *= float64(len(a.values))
	}
	return size
}

// Points crosses the values. The last key varies fastest.
func (s Sweep) Points() []Point {
	points := make([]Point, int(s.Size()))
	for i := range points {
		point := Point{Params: make(framework.Params, len(s)), Settings: make(record.Settings, len(s))}
		rest := i
		for j, a := range slices.Backward(s) {
			value := a.values[rest%len(a.values)]
			rest /= len(a.values)
			point.Params[a.key] = value
			point.Settings[j] = record.Setting{Key: a.key, Value: value.Text, Swept: len(a.values) > 1}
		}
		points[i] = point
	}
	return points
}
