package record

import (
	"fmt"
	"hash/fnv"
	"strconv"
	"strings"
)

// MaxShards is the most shards that a study splits into.
const MaxShards = 100_000

// Shard is one of several equal parts of a study. The zero value is the whole.
type Shard struct {
	Index int64 `json:"index"` // from 1
	Count int64 `json:"count"`
}

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	indexText, countText, _ := strings.Cut(text, "/")
	index, indexErr := strconv.ParseInt(indexText, 10, 64)
	count, countErr := strconv.ParseInt(countText, 10, 64)
	if indexErr != nil || countErr != nil || index < 1 || index > count || count > MaxShards {
		return Shard{}, fmt.Errorf("%q is no shard; write I/N with 1 ≤ I ≤ N ≤ %d, such as 2/8", text, MaxShards)
	}
	return Shard{index, count}, nil
}

// String returns "I/N".
func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Share is the replicates of a cell that a shard holds: First, First+Step and so on up to Last.
type Share struct{ First, Step, Last int64 }

// Share returns the replicates of cell i that belong to the study's shard.
// They are dealt out like cards, so that shards are even whichever cell
// dominates, and more replicates move none of the earlier ones. A cell that may
// stop early goes whole to one shard, since only all its rows tell where.
func (s Study) Share(i int) Share {
	cell := s.Cells[i]
	if s.Shard.Count <= 1 {
		return Share{1, 1, cell.Replicates}
	}
	if s.MayStopEarly(i) {
		if int64(i)%s.Shard.Count == s.Shard.Index-1 {
			return Share{1, 1, cell.Replicates}
		}
		return Share{1, 1, 0}
	}
	// Cells with few replicates take turns. The others start at a shard that
	// does not depend on their place in the file.
	dealer := int64(i) * cell.Replicates
	if cell.Replicates >= s.Shard.Count {
		hash := fnv.New32a()
		hash.Write([]byte(cell.Key))
		dealer = int64(hash.Sum32())
	}
	n := s.Shard.Count
	return Share{(s.Shard.Index-1+n-dealer%n)%n + 1, n, cell.Replicates}
}

// Len returns the number of replicates.
func (s Share) Len() int64 {
	if s.First > s.Last {
		return 0
	}
	return (s.Last-s.First)/s.Step + 1
}

// Holds reports whether the replicate is in the share.
func (s Share) Holds(replicate int64) bool {
	return replicate >= s.First && replicate <= s.Last && (replicate-s.First)%s.Step == 0
}

// Rows returns the number of rows that the study, or its shard, has when complete.
func (s Study) Rows() (total int64) {
	for i, cell := range s.Cells {
		total += s.Share(i).Len() * int64(len(cell.Entries))
	}
	return total
}
