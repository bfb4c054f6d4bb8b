package cluster

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/tailbench/tailbench/internal/atomicfile"
	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/engine/study"
	"github.com/tailbench/tailbench/internal/record"
)

const shardPrefix = "shard-"

// shardDirAround returns a shard's folder as the text before and after its index.
func shardDirAround(dir string, count int64) [2]string {
	return [2]string{filepath.Join(dir, shardPrefix), fmt.Sprintf("-of-%d", count)}
}

// ShardDir returns the folder of a shard inside the results folder dir.
func ShardDir(dir string, shard record.Shard) string {
	around := shardDirAround(dir, shard.Count)
	return around[0] + strconv.FormatInt(shard.Index, 10) + around[1]
}

// gatherShards copies into results what the shard folders inside dir hold, however the study was split.
func gatherShards(results *store.Store, dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if entry.IsDir() && strings.HasPrefix(entry.Name(), shardPrefix) {
			if err := study.Gather(results, []string{filepath.Join(dir, entry.Name())}); err != nil && !errors.Is(err, store.ErrAbsent) {
				return err
			}
		}
	}
	return nil
}

// seedShard hands a shard the rows that the whole study already has, so that it computes only the others.
func seedShard(results *store.Store, dir string, shard record.Shard) error {
	part, err := store.Create(ShardDir(dir, shard))
	if err != nil {
		return err
	}
	defer part.Close() //nolint:errcheck // every commit has reported its own error
	s := results.Study()
	s.Shard = shard
	if err := part.SetStudy(s); err != nil {
		return err
	}
	return part.Absorb(results)
}

// A shard posts its progress in a plain file, because reading its store from
// another node while it writes would need locks between nodes.
const progressFile = ".progress"

// PostProgress tells the submitting host how many rows a shard has computed.
func PostProgress(shardDir string, newRows int64) {
	_ = atomicfile.WriteBytes(filepath.Join(shardDir, progressFile), strconv.AppendInt(nil, newRows, 10)) // only the display depends on it
}

func postedProgress(shardDir string) int64 {
	text, _ := os.ReadFile(filepath.Join(shardDir, progressFile)) // absent until the task starts
	rows, _ := strconv.ParseInt(string(text), 10, 64)
	return rows
}
