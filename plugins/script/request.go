package script

import (
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/tailbench/tailbench/framework"
)

func estimateRequest(sample framework.Sample, params framework.Params, opts framework.Options) []byte {
	line := make([]byte, 0, 256+24*len(sample.Values))
	line = appendList(append(line, `{"values":`...), sample.Values, appendNumber)
	line = appendList(append(line, `,"counts":`...), sample.Counts, appendCount)
	line = appendParams(append(line, `,"params":`...), params)
	line = appendNumber(append(line, `,"level":`...), opts.Level)
	line = appendCount(append(line, `,"seed":`...), int64(opts.Rand.Int32()))
	if chain := sample.Chain; chain != nil {
		line = appendNumber(append(line, `,"horizon":`...), chain.Horizon)
		line = appendCount(append(line, `,"visits":`...), chain.Visits)
		line = appendNumber(append(line, `,"censored":`...), chain.Censored)
	}
	return append(line, "}\n"...)
}

func drawRequest(req framework.DrawRequest, params framework.Params) []byte {
	line := appendCount([]byte(`{"n":`), req.N)
	line = appendParams(append(line, `,"params":`...), params)
	line = appendCount(append(line, `,"seed":`...), int64(req.Rand.Int32()))
	return append(line, "}\n"...)
}

func appendList[T any](line []byte, items []T, appendItem func([]byte, T) []byte) []byte {
	line = append(line, '[')
	for i, item := range items {
		if i > 0 {
			line = append(line, ',')
		}
		line = appendItem(line, item)
	}
	return append(line, ']')
}

// appendNumber spells a whole number as an integer, so that Python can index
// with it, but only while every language's integers hold it exactly.
func appendNumber(line []byte, x float64) []byte {
	if x == math.Trunc(x) && math.Abs(x) <= 1<<53 {
		return appendCount(line, int64(x))
	}
	return strconv.AppendFloat(line, x, 'g', -1, 64)
}

func appendCount(line []byte, n int64) []byte { return strconv.AppendInt(line, n, 10) }

func appendText(line []byte, text string) []byte {
	quoted, _ := json.Marshal(text) // a string always encodes
	return append(line, quoted...)
}

func appendParams(line []byte, params framework.Params) []byte {
	line = append(line, '{')
	for i, name := range slices.Sorted(maps.Keys(params)) {
		if i > 0 {
			line = append(line, ',')
		}
		line = append(appendText(line, name), ':')
		switch value := params[name]; value.Kind {
		case framework.KindNumber:
			line = appendNumber(line, value.Number)
		case framework.KindBool:
			line = append(line, value.Text...)
		default:
			line = appendText(line, value.Text)
		}
	}
	return append(line, '}')
}
