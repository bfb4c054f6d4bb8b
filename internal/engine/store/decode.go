package store

import (
	"encoding/binary"
	"errors"
	"math"
	"time"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/record"
)

// batchReader unpacks one batch, a row at a time.
type batchReader struct {
	id     int64 // later batches have higher ones
	rest   []byte
	row    record.Row
	note   string
	extras []framework.Extra // reused, with their names, from row to row
	broken bool
	predictor
}

var errBrokenBatch = errors.New("a batch of rows is cut short")

// next reads a row, and reports false at the batch's end.
func (b *batchReader) next() (bool, error) {
	if len(b.rest) == 0 {
		return false, nil
	}
	r, replicate := &b.row, b.row.Replicate+int64(b.uvarint())
	*r = record.Row{}
	r.Replicate = replicate
	flags := b.uvarint()
	r.Status, r.OverLimit = framework.Status(flags&statusBits), flags&overLimit != 0
	r.Used, r.EstimateTime, r.DrawTime = int64(b.uvarint()), time.Duration(b.uvarint()), time.Duration(b.uvarint())
	r.Beta, r.SE = b.floatIf(flags&hasBeta), b.floatIf(flags&hasSE)
	r.Lower, r.Upper, r.Threshold = b.floatIf(flags&hasLower), b.floatIf(flags&hasUpper), b.floatIf(flags&hasThreshold)
	if flags&predicted != 0 {
		r.Lower, r.Upper = b.interval(r.Beta, r.SE)
	}
	if flags&hasNote != 0 {
		b.note = string(b.take(b.uvarint()))
	}
	if flags&(hasNote|sameNote) != 0 {
		r.Note = b.note
	}
	if flags&hasExtras != 0 {
		b.readExtras()
	}
	if flags&(hasExtras|sameExtras) != 0 {
		r.Extras = b.extras
	}
	if flags&hasXi != 0 {
		r.Xi.Given, r.Xi.Value = true, b.near(1/r.Beta)
		r.Xi.SE = b.near(predictXiSE(r.SE, r.Xi.Value))
		r.Xi.Lower, r.Xi.Upper = b.interval(r.Xi.Value, r.Xi.SE)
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

func (b *batchReader) readExtras() {
	count := b.uvarint()
	for i := 0; uint64(i) < count; i++ {
		if b.broken {
			return
		}
		if i == len(b.extras) {
			b.extras = append(b.extras, framework.Extra{})
		}
		if name := b.take(b.uvarint()); string(name) != b.extras[i].Name {
			b.extras[i].Name = string(name)
		}
		b.extras[i].Value = b.float()
	}
	b.extras = b.extras[:count]
}

func (b *batchReader) interval(value, se float64) (lower, upper float64) {
	lower = b.near(b.lower(value, se))
	b.learn(value, se, lower)
	return lower, b.near(predictUpper(value, lower))
}

// near reads a residual, as binary.AppendVarint wrote it.
func (b *batchReader) near(predicted float64) float64 {
	zigzag := b.uvarint()
	return fromResidual(int64(zigzag>>1)^-int64(zigzag&1), predicted)
}

func (b *batchReader) floatIf(flag uint64) float64 {
	if flag == 0 {
		return 0
	}
	return b.float()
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
	if len(b.rest) < 8 {
		b.broken = true
		return 0
	}
	bits := binary.LittleEndian.Uint64(b.rest)
	b.rest = b.rest[8:]
	return math.Float64frombits(bits)
}
