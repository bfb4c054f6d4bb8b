package store

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/record"
)

// The bits of a row's flags. A number whose bit is not set is 0.
const (
	statusBits   = 0b11
	overLimit    = 1 << 2
	hasNote      = 1 << 3
	sameNote     = 1 << 4 // as the last one given in the batch
	hasExtras    = 1 << 5
	hasBeta      = 1 << 6
	hasSE        = 1 << 7
	hasLower     = 1 << 8
	hasUpper     = 1 << 9
	hasThreshold = 1 << 10

	// Format 2 added the rest.
	hasXi      = 1 << 11
	hasAnswers = 1 << 12 // a verdict, warnings, quantiles and probabilities
	sameExtras = 1 << 13 // as the last ones given in the batch
	predicted  = 1 << 14 // both ends of the interval follow as residuals, in place of hasLower and hasUpper
)

// batchWriter packs one batch, whose replicates increase.
type batchWriter struct {
	blob
	rows   int
	last   int64 // replicate
	note   string
	extras []framework.Extra
	predictor
}

func (b *batchWriter) add(r *record.Row) {
	flags := uint64(r.Status) | flag(r.OverLimit, overLimit) | flag(r.Xi.Given, hasXi) |
		flag(r.Verdict != "" || len(r.Warnings)+len(r.Quantiles)+len(r.Probabilities) > 0, hasAnswers)
	if r.Note != "" {
		flags |= either(r.Note == b.note, sameNote, hasNote)
	}
	if len(r.Extras) > 0 {
		flags |= either(slices.EqualFunc(r.Extras, b.extras, sameBits), sameExtras, hasExtras)
	}
	flags |= flag(r.Beta != 0, hasBeta) | flag(r.SE != 0, hasSE) | flag(r.Threshold != 0, hasThreshold) | flag(r.HasInterval(), predicted)
	const roomForRow = 128
	out := b.content
	if cap(out)-len(out) < roomForRow {
		out = slices.Grow(out, len(out)+roomForRow) // append grows long slices by only a quarter
	}
	for _, n := range [...]uint64{uint64(r.Replicate - b.last), flags, uint64(r.Used), uint64(r.EstimateTime), uint64(r.DrawTime)} {
		out = binary.AppendUvarint(out, n)
	}
	for _, x := range [...]float64{r.Beta, r.SE, r.Threshold} {
		if x != 0 {
			out = appendFloat(out, x)
		}
	}
	if flags&predicted != 0 {
		out = b.appendInterval(out, unsigned(r.Beta), unsigned(r.SE), r.Lower, r.Upper)
	}
	if flags&hasNote != 0 {
		out, b.note = appendText(out, r.Note), r.Note
	}
	if flags&hasExtras != 0 {
		out, b.extras = binary.AppendUvarint(out, uint64(len(r.Extras))), append(b.extras[:0], r.Extras...)
		for _, extra := range r.Extras {
			out = appendFloat(appendText(out, extra.Name), extra.Value)
		}
	}
	if flags&hasXi != 0 {
		out = binary.AppendVarint(out, residual(r.Xi.Value, 1/unsigned(r.Beta)))
		out = binary.AppendVarint(out, residual(r.Xi.SE, predictXiSE(unsigned(r.SE), r.Xi.Value)))
		out = b.appendInterval(out, r.Xi.Value, r.Xi.SE, r.Xi.Lower, r.Xi.Upper)
	}
	if flags&hasAnswers != 0 {
		out = appendAnswers(out, &r.Estimate)
	}
	b.content, b.last = out, r.Replicate
	b.rows++
}

func (b *batchWriter) appendInterval(out []byte, value, se, lower, upper float64) []byte {
	out = binary.AppendVarint(out, residual(lower, b.lower(value, se)))
	b.learn(value, se, lower)
	return binary.AppendVarint(out, residual(upper, predictUpper(value, lower)))
}

// unsigned turns −0 into the 0 that the reader will predict from.
func unsigned(x float64) float64 {
	if x == 0 {
		return 0
	}
	return x
}

// sameBits tells 0 from −0, which print differently.
func sameBits(a, b framework.Extra) bool {
	return math.Float64bits(a.Value) == math.Float64bits(b.Value) && a.Name == b.Name
}

func appendAnswers(out []byte, e *framework.Estimate) []byte {
	out = binary.AppendUvarint(appendText(out, string(e.Verdict)), uint64(len(e.Warnings)))
	for _, warning := range e.Warnings {
		out = appendText(out, warning)
	}
	out = binary.AppendUvarint(out, uint64(len(e.Quantiles)))
	for _, q := range e.Quantiles {
		out = appendFloats(out, q.Exceedance, q.Size, q.Lower, q.Upper)
	}
	out = binary.AppendUvarint(out, uint64(len(e.Probabilities)))
	for _, p := range e.Probabilities {
		out = appendFloats(out, p.Size, p.Probability, p.Lower, p.Upper)
	}
	return out
}

func appendFloats(out []byte, xs ...float64) []byte {
	for _, x := range xs {
		out = appendFloat(out, x)
	}
	return out
}

func flag(set bool, bit uint64) uint64 { return either(set, bit, 0) }

func either(first bool, a, b uint64) uint64 {
	if first {
		return a
	}
	return b
}

func appendFloat(out []byte, x float64) []byte {
	return binary.LittleEndian.AppendUint64(out, math.Float64bits(x))
}

func appendText(out []byte, text string) []byte {
	return append(binary.AppendUvarint(out, uint64(len(text))), text...)
}
