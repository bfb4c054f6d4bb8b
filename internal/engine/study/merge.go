package study

import (
	"cmp"
	"fmt"
	"reflect"
	"strings"

	"github.com/tailbench/tailbench/internal/engine/store"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/usage"
)

// Shards are the results folders of the parts of one study.
type Shards struct {
	Study record.Study // the whole
	Gaps  string       // which shards are missing or unfinished; empty if none
}

// Survey reads shard folders, and refuses them unless they are of one study, split one way.
func Survey(dirs []string) (Shards, error) {
	var whole record.Study
	finished := map[int64]bool{}
	for i, dir := range dirs {
		part, rows, err := countRows(dir)
		if err != nil {
			return Shards{}, err
		}
		if i == 0 {
			whole = part
		} else if why := difference(whole, part); why != "" {
			return Shards{}, usage.Wrap(fmt.Errorf("%s and %s are shards of different studies: %s; merge only shards of one scenario file, run with the same flags and programs", dirs[0], dir, why))
		}
		index := max(1, part.Shard.Index)
		finished[index] = finished[index] || rows == part.Rows()
	}
	var missing, unfinished []int64
	count := max(1, whole.Shard.Count)
	for index := int64(1); index <= count; index++ {
		if done, given := finished[index]; !given {
			missing = append(missing, index)
		} else if !done {
			unfinished = append(unfinished, index)
		}
	}
	var gaps []string
	if missing != nil {
		gaps = append(gaps, "missing: "+NameShards(missing, count))
	}
	if unfinished != nil {
		gaps = append(gaps, "unfinished: "+NameShards(unfinished, count))
	}
	whole.Shard = record.Shard{}
	return Shards{whole, strings.Join(gaps, "; ")}, nil
}

// NameShards returns text such as "shards 2/8, 5/8".
func NameShards(indices []int64, count int64) string {
	const most = 50
	var names []string
	for _, index := range indices[:min(most, len(indices))] {
		names = append(names, record.Shard{Index: index, Count: count}.String())
	}
	if len(indices) == 1 {
		return "shard " + names[0]
	} else if len(indices) > most {
		names = append(names, fmt.Sprintf("and %d more", len(indices)-most))
	}
	return "shards " + strings.Join(names, ", ")
}

func countRows(dir string) (_ record.Study, rows int64, err error) {
	part, err := store.Peek(dir)
	if err != nil {
		return record.Study{}, 0, err
	}
	defer func() { err = cmp.Or(err, part.Close()) }()
	study := part.Study()
	for i, cell := range study.Cells {
		for _, entry := range cell.Entries {
			if err := part.EachRow(entry.Key, study.Share(i), func(*record.Row) error { rows++; return nil }); err != nil {
				return study, 0, err
			}
		}
	}
	return study, rows, nil
}

func difference(a, b record.Study) string {
	switch {
	case a.Seed != b.Seed:
		return fmt.Sprintf("their seeds are %d and %d", a.Seed, b.Seed)
	case a.Level != b.Level:
		return fmt.Sprintf("their levels are %g and %g", a.Level, b.Level)
	case max(1, a.Shard.Count) != max(1, b.Shard.Count):
		return fmt.Sprintf("they are split %d and %d ways", max(1, a.Shard.Count), max(1, b.Shard.Count))
	case reflect.DeepEqual(a.Cells, b.Cells):
		return ""
	}
	for i, in := range a.Origin.Inputs[:min(len(a.Origin.Inputs), len(b.Origin.Inputs))] {
		if other := b.Origin.Inputs[i]; in.Name == other.Name && in != other {
			return fmt.Sprintf("they were computed with different builds or contents of the %s %q", in.Kind, in.Name)
		}
	}
	return "their scenarios, estimators or replicates differ"
}

// Gather copies into results the rows of its study that the folders hold.
func Gather(results *store.Store, dirs []string) error {
	for _, dir := range dirs {
		part, err := store.Peek(dir)
		if err != nil {
			return err
		}
		if err := cmp.Or(results.Absorb(part), part.Close()); err != nil {
			return err
		}
	}
	return nil
}
