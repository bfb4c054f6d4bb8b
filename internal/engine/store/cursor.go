package store

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"errors"
	"slices"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/record"
)

// cursor merges the batches of one key, which may overlap: workers finish out
// of order, shards interleave, and failed rows are computed again.
type cursor struct {
	loader  *loader
	waiting []*storedBatch // by first replicate
	open    []*batchReader // by their current row, the one that counts first
}

type storedBatch struct {
	batchStart
	fetched bool
	content []byte // from when it is fetched until it is opened
}

// cursors returns one for each key, to be advanced side by side by one goroutine.
func (s *Store) cursors(keys ...string) []*cursor {
	byStart := func(a, b *storedBatch) int { return cmp.Compare(a.replicate, b.replicate) }
	shared, cursors := &loader{store: s}, make([]*cursor, len(keys))
	for i, key := range keys {
		c := &cursor{loader: shared}
		for _, start := range s.index.batchesOf(key) {
			c.waiting = append(c.waiting, &storedBatch{batchStart: start})
		}
		slices.SortFunc(c.waiting, byStart)
		cursors[i], shared.coming = c, append(shared.coming, c.waiting...)
	}
	slices.SortFunc(shared.coming, func(a, b *storedBatch) int { return cmp.Or(byStart(a, b), cmp.Compare(a.id, b.id)) })
	return cursors
}

// after returns the first row past the replicate, or nil. The row is valid until the cursor passes it.
func (c *cursor) after(replicate int64) (*record.Row, error) {
	for {
		var reader *batchReader
		switch {
		case len(c.open) > 0 && c.open[0].row.Replicate <= replicate:
			reader = c.open[0]
		case len(c.waiting) > 0 && (len(c.open) == 0 || c.waiting[0].replicate <= c.open[0].row.Replicate):
			content, err := c.loader.take(c.waiting[0])
			if err != nil {
				return nil, c.loader.store.unreadable(err)
			}
			reader = &batchReader{id: c.waiting[0].id, rest: content}
			c.waiting, c.open = c.waiting[1:], slices.Insert(c.open, 0, reader)
		case len(c.open) > 0:
			return &c.open[0].row, nil
		default:
			return nil, nil
		}
		if more, err := reader.next(); err != nil {
			return nil, c.loader.store.unreadable(err)
		} else if !more {
			c.open = slices.Delete(c.open, 0, 1)
			continue
		}
		if len(c.open) > 1 && c.open[1].row.Replicate <= reader.row.Replicate {
			place, _ := slices.BinarySearchFunc(c.open[1:], reader, precedence)
			copy(c.open, c.open[1:place+1])
			c.open[place] = reader
		}
	}
}

// precedence puts, for one replicate, an answer before a failure and then the later batch first.
func precedence(a, b *batchReader) int {
	if order := cmp.Compare(a.row.Replicate, b.row.Replicate); order != 0 {
		return order
	}
	failed := func(r *batchReader) uint64 { return flag(r.row.Status == framework.StatusFailed, 1) }
	return cmp.Or(cmp.Compare(failed(a), failed(b)), cmp.Compare(b.id, a.id))
}

// readAhead is the most batches in one query, and half of the most that wait. A query
// takes and drops the file's lock, which costs as much as reading a thousand rows.
const readAhead = 128

// loader fetches the batches of several cursors, many to a query.
type loader struct {
	store  *Store
	coming []*storedBatch // by first replicate
	held   int            // fetched, and not yet opened
}

func (l *loader) take(batch *storedBatch) (content []byte, err error) {
	if !batch.fetched {
		group := []*storedBatch{batch}
		for ; len(l.coming) > 0 && len(group) < readAhead && l.held+len(group) < 2*readAhead; l.coming = l.coming[1:] {
			if next := l.coming[0]; !next.fetched && next != batch {
				group = append(group, next)
			}
		}
		err = l.fetch(group)
	}
	content, batch.content = batch.content, nil
	l.held--
	return content, err
}

func (l *loader) fetch(group []*storedBatch) error {
	ids := make([]int64, len(group))
	for i, batch := range group {
		ids[i] = batch.id
	}
	list, err := json.Marshal(ids)
	if err != nil {
		return err
	}
	err = eachRow(l.store.db, func(rows *sql.Rows) error {
		var i int
		var content []byte
		if err := rows.Scan(&i, &content); err != nil {
			return err
		}
		group[i].fetched, group[i].content = true, content
		l.held++
		return nil
	}, `SELECT wanted.key, content FROM json_each(?) AS wanted CROSS JOIN batches ON batches.id = wanted.value`, string(list))
	if err == nil && !group[0].fetched {
		return errors.New("a batch of rows has gone")
	}
	return err
}
