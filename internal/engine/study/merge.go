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
		part, complete, err := readShard(dir)
		if err != nil {
			return Shards{}, err
		}
		if i == 0 {
			whole = part
		} else if why := difference(whole, part); why != "" {
			return Shards{}, usage.Wrap(fmt.Errorf("%s and %s are shards of different studies: %s; merge only shards of one scenario file, run with the same flags and programs", dirs[0], dir, why))
		}
		index := max(1, part.Shard.Index)
		finished[index] = finished[index] || complete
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

// readShard returns a shard's study as it was planned, and whether all its rows are there.
func readShard(dir string) (_ record.Study, complete bool, err error) {
	part, err := store.Peek(dir)
	if err != nil {
		return record.Study{}, false, err
	}
	defer func() { err = cmp.Or(err, part.Close()) }()
	present, err := findRows(part.Study(), part, true)
	if err != nil {
		return record.Study{}, false, err
	}
	return part.Study().AsPlanned(), present.covers(part.Study().Shard), nil
}

func difference(a, b record.Study) string {
	switch {
	case a.Seed != b.Seed:
		return fmt.Sprintf("their seeds are %d and %d", a.Seed, b.Seed)
	case a.Level != b.Level:
		return fmt.Sprintf("their levels are %g and %g", a.Level, b.Level)
	case a.Precision != b.Precision:
		return fmt.Sprintf("their precisions are %g and %g", a.Precision, b.Precision)
	case a.Precision != 0 && cmp.Or(a.Scale, "beta") != cmp.Or(b.Scale, "beta"):
		return fmt.Sprintf("their precisions are on the scales %s and %s", cmp.Or(a.Scale, "beta"), cmp.Or(b.Scale, "beta"))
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
// In the stored study, each cell that has then reached its precision ends there.
func Gather(results *store.Store, dirs []string) error {
	if err := updateStudy(results, results.Study().AsPlanned()); err != nil {
		return err
	}
	for _, dir := range dirs {
		part, err := store.Peek(dir)
		if err != nil {
			return err
		}
		if err := cmp.Or(results.Absorb(part), part.Close()); err != nil {
			return err
		}
	}
	study, err := cutAtPrecision(results.Study(), results)
	if err != nil {
		return err
	}
	return updateStudy(results, study)
}
