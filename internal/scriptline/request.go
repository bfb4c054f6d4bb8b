// Package scriptline writes the requests that a script reads, for the plugin
// that sends them and for replay, which shows them.
package scriptline

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"unicode"
	"unicode/utf16"

	"github.com/tailbench/tailbench/framework"
)

// Estimate returns the line that asks for an estimate. A key is left out where it would say nothing.
func Estimate(sample framework.Sample, params framework.Params, opts framework.Options) []byte {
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
		line = appendGiven(appendGiven(line, "times", chain.Times), "path", chain.Path)
	}
	line = appendGiven(line, "series", sample.Series)
	if sample.Forms() != 0 {
		line = appendIncomplete(append(line, `,"incomplete":`...), sample.Incomplete)
	}
	if q := opts.Questions; q != nil {
		line = appendGiven(appendGiven(line, "exceedance", q.Exceedance), "above", q.Above)
	}
	return append(line, "}\n"...)
}

func appendIncomplete(line []byte, in *framework.Incomplete) []byte {
	start := len(line)
	if len(in.Censored) > 0 {
		line = appendList(append(line, `,"censored":`...), in.Censored, appendCount)
	}
	if in.Cap != 0 {
		line = appendNumber(append(line, `,"cap":`...), in.Cap)
	}
	line = appendGiven(line, "upper", in.Upper)
	if in.Ceiling != 0 {
		line = appendNumber(append(line, `,"ceiling":`...), in.Ceiling)
	}
	line[start] = '{' // in place of the first comma
	return append(line, '}')
}

func appendGiven(line []byte, key string, numbers []float64) []byte {
	if len(numbers) == 0 {
		return line
	}
	return appendList(append(line, `,"`+key+`":`...), numbers, appendNumber)
}

// Draw returns the line that asks for a sample.
func Draw(req framework.DrawRequest, params framework.Params) []byte {
	line := appendCount([]byte(`{"n":`), req.N)
	line = appendParams(append(line, `,"params":`...), params)
	line = appendCount(append(line, `,"seed":`...), int64(req.Rand.Int32()))
	if req.Need.Has(framework.Path) {
		line = append(line, `,"with_path":true`...)
	}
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
// with it, but only while every language's integers hold it exactly. The
// only infinity is the end of an open bin.
func appendNumber(line []byte, x float64) []byte {
	if math.IsInf(x, 0) {
		return append(line, "null"...)
	}
	if x == math.Trunc(x) && math.Abs(x) <= 1<<53 {
		return appendCount(line, int64(x))
	}
	return strconv.AppendFloat(line, x, 'g', -1, 64)
}

func appendCount(line []byte, n int64) []byte { return strconv.AppendInt(line, n, 10) }

// appendText writes ASCII, which a script reads alike in every locale.
func appendText(line []byte, text string) []byte {
	quoted, _ := json.Marshal(text) // a string always encodes
	for _, r := range string(quoted) {
		if r <= unicode.MaxASCII {
			line = append(line, byte(r))
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			line = fmt.Appendf(line, `\u%04x`, unit)
		}
	}
	return line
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
