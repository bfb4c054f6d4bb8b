package datafile

import (
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
)

// negative offers each side of signed data, or what else such numbers can be.
func (c *collector) negative(r *row) error {
	side := func(name string) func(*Options) { return func(o *Options) { o.Tail = name } }
	numbers := c.value.numbers
	problem, changes := quote(r.cell(c.value.index))+" is negative, and a size cannot be", []func(*Options){side("left"), side("right"), side("abs")}
	if negatives := where(numbers, func(x float64) bool { return x < 0 }); len(negatives) == 0 || len(numbers) > 2 && slices.Min(negatives) == slices.Max(negatives) {
		problem, changes = problem+"; write NA if it stands for no value", changes[1:2]
	}
	switch {
	case isLogarithm(c.value.name):
		changes = []func(*Options){func(o *Options) { o.Log = likelyBase(c.value.name) }}
	case c.opts.Flags && c.opts.As == Auto && c.opts.checkLayout(Path) == nil && isWalk(numbers):
		if len(numbers) >= 2*leastSample && autocorrelation(numbers) > 0.9 {
			changes = nil
		}
		problem = quote(r.cell(c.value.index)) + " is negative, and each number is close to the one before"
		changes = slices.Insert(changes, 0, func(o *Options) { o.As = Path })
	}
	return newDoubt(problem, c.opts, changes...)
}

// isWalk is true of numbers that move in steps of 1, or that are clearly correlated with the one before.
func isWalk(numbers []float64) bool {
	if len(numbers) < 4 || isMonotone(numbers) {
		return false
	}
	isLong := func(step float64) bool { return step != 0 && math.Abs(step) != 1 }
	return !slices.ContainsFunc(steps(numbers, false), isLong) || autocorrelation(numbers) > max(0.3, 2/math.Sqrt(float64(len(numbers))))
}

func likelyBase(name string) framework.NumberOrWord {
	switch {
	case hasWord(name, "log ln") && !hasWord(name, "10 log10"):
		return framework.NumberOrWord{Word: "e"}
	case hasWord(name, "log2"):
		return framework.NumberOrWord{Number: 2}
	}
	return framework.NumberOrWord{Number: 10}
}
