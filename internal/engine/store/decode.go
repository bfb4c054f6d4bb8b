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
	for j, x := range [...]*float64{&r.Beta, &r.SE, &r.Lower, &r.Upper, &r.Threshold} {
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
		b.readExtras()
	}
	if flags&(hasExtras|sameExtras) != 0 {
		r.Extras = b.extras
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
