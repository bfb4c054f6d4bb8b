package report

import (
	"io"
	"slices"
	"strconv"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/framework/score"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/render/table"
	"github.com/tailbench/tailbench/internal/scoring"
)

const (
	rowKeyHeader    = "scenario,source,source_params,n,replicate,estimator,method,estimator_params,"
	estimatesHeader = rowKeyHeader + "truth,status,estimate,se,lower,upper,threshold,used,note,xi\n"
	extrasHeader    = rowKeyHeader + "name,value\n"

	batchRows       = 512
	batchesInFlight = 6
)

// rowWriter streams estimates.csv and extras.csv. Printing numbers costs more
// than reading and scoring them, so batches of rows are printed on other cores
// and written in order.
type rowWriter struct {
	current *batch
	free    chan *batch
	queue   chan *batch
	done    chan struct{} // closed when writing has ended
	err     error         // why; read only after done
}

// rowKey is the columns before and after the replicate, which are the same in all rows of an entry.
type rowKey struct{ cell, entry, truth []byte }

type keyedRow struct {
	key       *rowKey
	replicate int64
	framework.Estimate
}

type batch struct {
	rows              []keyedRow
	extraValues       []framework.Extra // backs the rows' Extras
	estimates, extras []byte
	printed           chan struct{}
}

func newRowWriter(estimates, extras io.Writer) *rowWriter {
	w := &rowWriter{
		free:  make(chan *batch, batchesInFlight),
		queue: make(chan *batch, batchesInFlight),
		done:  make(chan struct{}),
	}
	for range batchesInFlight {
		w.free <- &batch{printed: make(chan struct{}, 1)}
	}
	w.current = <-w.free
	w.current.estimates, w.current.extras = []byte(estimatesHeader), []byte(extrasHeader)
	go func() {
		defer close(w.done)
		for b := range w.queue {
			<-b.printed
			if w.err = b.writeTo(estimates, extras); w.err != nil {
				return
			}
			w.free <- b
		}
	}()
	return w
}

// visitor returns the function that takes the rows of c.
func (w *rowWriter) visitor(c record.Cell) scoring.Visitor {
	cellKey := strconv.AppendInt(fields(c.Scenario, c.Source, c.Params.String()), c.N, 10)
	cellKey = append(cellKey, ',')
	keys := make([]rowKey, len(c.Entries))
	for i, entry := range c.Entries {
		entryKey := append([]byte{','}, fields(entry.Label, entry.Method, entry.Params.String())...)
		keys[i] = rowKey{cellKey, entryKey, appendGiven(nil, entry.Truth)}
	}
	return func(replicate int64, rows []*record.Row) error {
		for i, row := range rows {
			if row != nil {
				w.current.add(keyedRow{&keys[i], replicate, row.Estimate})
			}
		}
		if len(w.current.rows) < batchRows {
			return nil
		}
		w.send()
		select {
		case w.current = <-w.free:
			return nil
		case <-w.done:
			return w.err
		}
	}
}

func (w *rowWriter) send() {
	go w.current.print()
	w.queue <- w.current
	w.current = nil
}

// close writes what is left. It must be called after an error too.
func (w *rowWriter) close() error {
	if w.current != nil {
		w.send()
	}
	close(w.queue)
	<-w.done
	return w.err
}

func (b *batch) add(row keyedRow) {
	if b.rows == nil { // growing by steps would allocate five times as much
		b.rows, b.estimates = make([]keyedRow, 0, batchRows+64), slices.Grow(b.estimates, 256*batchRows)
	}
	start := len(b.extraValues)
	b.extraValues = append(b.extraValues, row.Extras...) // the store reuses the row's
	row.Extras = b.extraValues[start:]
	b.rows = append(b.rows, row)
}

func (b *batch) print() {
	for i := range b.rows {
		row := &b.rows[i]
		b.estimates = row.appendEstimate(b.estimates)
		for _, extra := range row.Extras {
			b.extras = append(table.AppendField(row.appendKey(b.extras), extra.Name), ',')
			b.extras = append(table.AppendNumber(b.extras, extra.Value), '\n')
		}
	}
	b.printed <- struct{}{}
}

// writeTo empties the batch.
func (b *batch) writeTo(estimates, extras io.Writer) error {
	_, err := estimates.Write(b.estimates)
	if err == nil && len(b.extras) > 0 {
		_, err = extras.Write(b.extras)
	}
	b.rows, b.extraValues, b.estimates, b.extras = b.rows[:0], b.extraValues[:0], b.estimates[:0], b.extras[:0]
	return err
}

func (r *keyedRow) appendKey(dst []byte) []byte {
	return append(strconv.AppendInt(append(dst, r.key.cell...), r.replicate, 10), r.key.entry...)
}

func (r *keyedRow) appendEstimate(dst []byte) []byte {
	dst = append(r.appendKey(dst), r.key.truth...)
	dst = append(append(dst, r.Status.String()...), ',')
	if r.Status == framework.StatusOK {
		dst = appendGiven(append(table.AppendNumber(dst, r.Beta), ','), r.SE)
	} else {
		dst = append(dst, ",,"...)
	}
	if r.Status == framework.StatusOK && r.HasInterval() {
		dst = append(table.AppendNumber(dst, r.Lower), ',')
		dst = append(table.AppendNumber(dst, r.Upper), ',')
	} else {
		dst = append(dst, ",,"...)
	}
	dst = appendGiven(dst, r.Threshold)
	if r.Used != 0 {
		dst = strconv.AppendInt(dst, r.Used, 10)
	}
	dst = append(table.AppendField(append(dst, ','), r.Note), ',')
	if xi, ok := score.Xi.Value(&r.Estimate); ok {
		dst = table.AppendNumber(dst, xi)
	}
	return append(dst, '\n')
}

// appendGiven appends x, unless it is zero, and a comma.
func appendGiven(dst []byte, x float64) []byte {
	if x != 0 {
		dst = table.AppendNumber(dst, x)
	}
	return append(dst, ',')
}

// fields returns CSV fields, each with its comma.
func fields(texts ...string) (line []byte) {
	for _, text := range texts {
		line = append(table.AppendField(line, text), ',')
	}
	return line
}
