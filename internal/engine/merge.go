package engine

import (
	"cmp"
	"os"

	"github.com/tailbench/tailbench/internal/engine/study"
	"github.com/tailbench/tailbench/internal/usage"
)

// Merge joins the stores of a study's shards in the folder out. Unless partial is set, all must be there and finished.
func (e Engine) Merge(out string, dirs []string, partial bool) error {
	for _, dir := range dirs {
		if sameFolder(dir, out) {
			return usage.Errorf("%s is one of the shards; give --out a folder of its own", out)
		}
	}
	shards, err := study.Survey(dirs)
	if err != nil {
		return err
	}
	if shards.Gaps != "" && !partial {
		return usage.Errorf("%s; complete each with `tailbench run FILE --shard I/N`, or merge what there is with --partial", shards.Gaps)
	} else if shards.Gaps != "" {
		e.Note(shards.Gaps)
	}
	results, err := createResults(out, shards.Study)
	if err != nil {
		return err
	}
	return cmp.Or(study.Gather(results, dirs), results.Close())
}

func sameFolder(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
