package iid

import (
	"errors"
	"math"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/vm"
)

// vocabulary tells users what compile accepts.
const vocabulary = "j, beta, e, pi, + - * / ^, a < b ? c : d, and the functions " +
	"abs, ceil, exp, expm1, floor, gamma, lgamma, ln, log, log10, log1p, log2, max, min, pow, round and sqrt"

type variables struct {
	J    float64 `expr:"j"`
	Beta float64 `expr:"beta"`
	E    float64 `expr:"e"`
	Pi   float64 `expr:"pi"`
}

// compile returns an expression as a function of j, which is NaN where the
// expression gives no number.
func compile(text string, beta float64) (func(j float64) float64, error) {
	env := &variables{Beta: beta, E: math.E, Pi: math.Pi}
	program, err := expr.Compile(text, append(functions(), expr.Env(env), expr.AsFloat64())...)
	if err != nil {
		firstLine, _, _ := strings.Cut(err.Error(), "\n")
		return nil, errors.New(firstLine)
	}
	var machine vm.VM
	return func(j float64) float64 {
		env.J = j
		result, err := machine.Run(program, env)
		if err != nil {
			return math.NaN()
		}
		return number(result)
	}, nil
}

func functions() []expr.Option {
	options := []expr.Option{expr.DisableAllBuiltins()}
	for _, name := range []string{"abs", "ceil", "floor", "max", "min", "round"} {
		options = append(options, expr.EnableBuiltin(name))
	}
	for name, f := range map[string]func(float64) float64{
		"exp": math.Exp, "expm1": math.Expm1, "gamma": math.Gamma, "lgamma": logGamma, "sqrt": math.Sqrt,
		"ln": math.Log, "log": math.Log, "log10": math.Log10, "log1p": math.Log1p, "log2": math.Log2,
	} {
		options = append(options, expr.Function(name, func(args ...any) (any, error) { return f(number(args[0])), nil }, f))
	}
	pow := func(args ...any) (any, error) { return math.Pow(number(args[0]), number(args[1])), nil }
	return append(options, expr.Function("pow", pow, math.Pow))
}

func logGamma(x float64) float64 {
	y, _ := math.Lgamma(x)
	return y
}

// number reads one of the library's untyped values.
func number(value any) float64 {
	switch x := value.(type) {
	case float64:
		return x
	case int:
		return float64(x)
	}
	return math.NaN()
}
