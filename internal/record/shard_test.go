package record

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/tailbench/tailbench/internal/property"
)

func TestShardsPartitionEveryCellEvenly(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		var s Study
		for _, replicates := range rapid.SliceOfN(rapid.Int64Range(1, 60), 1, 5).Draw(t, "replicates") {
			s.Cells = append(s.Cells, Cell{Key: rapid.String().Draw(t, "key"), Replicates: replicates})
		}
		s.Shard.Count = rapid.Int64Range(1, 9).Draw(t, "shards")
		for i, cell := range s.Cells {
			owners := make([]int, cell.Replicates+2)
			var sizes []int64
			for s.Shard.Index = 1; s.Shard.Index <= s.Shard.Count; s.Shard.Index++ {
				var held int64
				for replicate := range owners {
					if s.Share(i).Holds(int64(replicate)) {
						owners[replicate]++
						held++
					}
				}
				if sizes = append(sizes, held); held != s.Share(i).Len() {
					t.Fatalf("holds %d replicates, but its length is %d", held, s.Share(i).Len())
				}
			}
			want := slices.Concat([]int{0}, slices.Repeat([]int{1}, int(cell.Replicates)), []int{0})
			if !slices.Equal(owners, want) || slices.Max(sizes)-slices.Min(sizes) > 1 {
				t.Fatalf("owners %v, sizes %v", owners, sizes)
			}
		}
	})
}

func TestSingleReplicatesAreSpreadOverShards(t *testing.T) {
	s := Study{Cells: slices.Repeat([]Cell{{Replicates: 1, Entries: []Entry{{}}}}, 12), Shard: Shard{Count: 4}}
	for s.Shard.Index = 1; s.Shard.Index <= 4; s.Shard.Index++ {
		if s.Rows() != 3 {
			t.Errorf("shard %s has %d of 12 rows", s.Shard, s.Rows())
		}
	}
}
