package store

import (
	"encoding/binary"
	"errors"
	"math"
	"time"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/record"
)

// The bits of a row's flags. Bit firstNumber+i says that numbers(row)[i] follows.
const (
	statusBits  = 0b11
	overLimit   = 1 << 2
	hasNote     = 1 << 3
	sameNote    = 1 << 4 // as the last one given in the batch
	hasExtras   = 1 << 5
	firstNumber = 6

	// Format 2 added the rest.
	hasXi      = 1 << 11
	hasAnswers = 1 << 12 // a verdict, warnings, quantiles and probabilities
)

func numbers(r *record.Row) [5]*float64 {
	return [...]*float64{&r.Beta, &r.SE, &r.Lower, &r.Upper, &r.Threshold}
}

// encodeBatch packs rows, whose replicates increase.
func encodeBatch(rows []record.Row) []byte {
	const usualRowSize = 56
	out := make([]byte, 0, usualRowSize*len(rows))
	var replicate int64
	var note string
	for i := range rows {
		r := &rows[i]
		flags := uint64(r.Status) | flag(r.OverLimit, overLimit) | flag(len(r.Extras) > 0, hasExtras) |
			flag(r.Note != "" && r.Note != note, hasNote) | flag(r.Note != "" && r.Note == note, sameNote)
		flags |= flag(r.Xi.Given, hasXi) | flag(r.Verdict != "" || len(r.Warnings)+len(r.Quantiles)+len(r.Probabilities) > 0, hasAnswers)
		for j, x := range numbers(r) {
			flags |= flag(*x != 0, 1<<(firstNumber+j))
		}
		for _, n := range [...]uint64{uint64(r.Replicate - replicate), flags, uint64(r.Used), uint64(r.EstimateTime), uint64(r.DrawTime)} {
			out = binary.AppendUvarint(out, n)
		}
		replicate = r.Replicate
		for _, x := range numbers(r) {
			if *x != 0 {
				out = appendFloat(out, *x)
			}
		}
		if flags&hasNote != 0 {
			out, note = appendText(out, r.Note), r.Note
		}
		if flags&hasExtras != 0 {
			out = binary.AppendUvarint(out, uint64(len(r.Extras)))
			for _, extra := range r.Extras {
				out = appendFloat(appendText(out, extra.Name), extra.Value)
			}
		}
		if flags&hasXi != 0 {
			out = appendFloats(out, r.Xi.Value, r.Xi.SE, r.Xi.Lower, r.Xi.Upper)
		}
		if flags&hasAnswers != 0 {
			out = appendAnswers(out, &r.Estimate)
		}
	}
	return out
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

func flag(set bool, bit uint64) uint64 {
	if set {
		return bit
	}
	return 0
}

func appendFloat(out []byte, x float64) []byte {
	return binary.LittleEndian.AppendUint64(out, math.Float64bits(x))
}

func appendText(out []byte, text string) []byte {
	return append(binary.AppendUvarint(out, uint64(len(text))), text...)
}

// batchReader unpacks one batch, a row at a time.
type batchReader struct {
	id     int64 // later batches have higher ones
	rest   []byte
	row    record.Row
	note   string
	extras []framework.Extra // reused, with their names, from row to row
	broken bool
}

var errBrokenBatch = errors.New("a batch of rows is cut short")

// next reads a row, and reports false at the batch's end.
func (b *batchReader) next() (bool, error) {
	if len(b.rest) == 0 {
		return false, nil
	}
	b.row = record.Row{Replicate: b.row.Replicate + int64(b.uvarint())}
	r, flags := &b.row, b.uvarint()
	r.Status, r.OverLimit = framework.Status(flags&statusBits), flags&overLimit != 0
	r.Used, r.EstimateTime, r.DrawTime = int64(b.uvarint()), time.Duration(b.uvarint()), time.Duration(b.uvarint())
	for j, x := range numbers(r) {
		if flags&(1<<(firstNumber+j)) != 0 {
			*x = b.float()
		}
	}
	if flags&hasNote != 0 {
		b.note = string(b.take(b.uvarint()))
	}
	if flags&(hasNote|sameNote) != 0 {
		r.Note = b.note
	}
	if flags&hasExtras != 0 {
		r.Extras = b.readExtras()
	}
	if flags&hasXi != 0 {
		r.Xi = framework.Xi{Given: true, Value: b.float(), SE: b.float(), Lower: b.float(), Upper: b.float()}
	}
	if flags&hasAnswers != 0 {
		b.readAnswers(&r.Estimate)
	}
	if b.broken {
		return false, errBrokenBatch
	}
	return true, nil
}

func (b *batchReader) readAnswers(e *framework.Estimate) {
	e.Verdict = framework.Verdict(b.take(b.uvarint()))
	for n := b.uvarint(); n > 0 && !b.broken; n-- {
		e.Warnings = append(e.Warnings, string(b.take(b.uvarint())))
	}
	for n := b.uvarint(); n > 0 && !b.broken; n-- {
		e.Quantiles = append(e.Quantiles, framework.Quantile{Exceedance: b.float(), Size: b.float(), Lower: b.float(), Upper: b.float()})
	}
	for n := b.uvarint(); n > 0 && !b.broken; n-- {
		e.Probabilities = append(e.Probabilities, framework.TailProbability{Size: b.float(), Probability: b.float(), Lower: b.float(), Upper: b.float()})
	}
}

func (b *batchReader) readExtras() []framework.Extra {
	count := b.uvarint()
	for i := 0; uint64(i) < count; i++ {
		if b.broken {
			return nil
		}
		if i == len(b.extras) {
			b.extras = append(b.extras, framework.Extra{})
		}
		if name := b.take(b.uvarint()); string(name) != b.extras[i].Name {
			b.extras[i].Name = string(name)
		}
		b.extras[i].Value = b.float()
	}
	return b.extras[:count]
}

func (b *batchReader) uvarint() uint64 {
	n, size := binary.Uvarint(b.rest)
	if size <= 0 {
		b.broken = true
		return 0
	}
	b.rest = b.rest[size:]
	return n
}

func (b *batchReader) take(size uint64) []byte {
	if size > uint64(len(b.rest)) {
		b.broken = true
		return nil
	}
	taken := b.rest[:size]
	b.rest = b.rest[size:]
	return taken
}

func (b *batchReader) float() float64 {
	if bytes := b.take(8); bytes != nil {
		return math.Float64frombits(binary.LittleEndian.Uint64(bytes))
	}
	return 0
}
