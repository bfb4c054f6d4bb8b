package store

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/tailbench/tailbench/framework"
	"github.com/tailbench/tailbench/internal/property"
	"github.com/tailbench/tailbench/internal/record"
	"github.com/tailbench/tailbench/internal/testenv"
)

// failer is what testing.T and rapid.T share.
type failer interface {
	Helper()
	Fatal(args ...any)
}

func must(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func oneCell(replicates int64, keys ...string) record.Study {
	cell := record.Cell{Key: "cell", Replicates: replicates, Diagnostics: 2}
	for _, key := range keys {
		cell.Entries = append(cell.Entries, record.Entry{Key: key})
	}
	return record.Study{Name: "'); DROP TABLE study; --", Cells: []record.Cell{cell}}
}

func create(t failer, dir string, study record.Study) *Store {
	t.Helper()
	s, err := Create(dir)
	must(t, err)
	must(t, s.SetStudy(study))
	return s
}

func anyRow(t *rapid.T, replicate int64) record.Row {
	number := rapid.OneOf(rapid.Just(0.0), rapid.Float64())
	row := record.Row{Replicate: replicate, EstimateTime: time.Duration(rapid.Int64Min(0).Draw(t, "time")), DrawTime: 5, Estimate: framework.Estimate{
		Status: framework.Status(rapid.IntRange(0, 2).Draw(t, "status")), OverLimit: rapid.Bool().Draw(t, "limit"),
		Beta: number.Draw(t, "beta"), SE: number.Draw(t, "se"), Lower: number.Draw(t, "lower"), Upper: number.Draw(t, "upper"),
		Threshold: number.Draw(t, "threshold"), Used: rapid.Int64Min(0).Draw(t, "used"), Note: rapid.SampledFrom([]string{"", "a", "β\x00"}).Draw(t, "note"),
	}}
	for range rapid.IntRange(0, 2).Draw(t, "extras") {
		row.Extras = append(row.Extras, framework.Extra{Name: rapid.SampledFrom([]string{"", "k", "p"}).Draw(t, "name"), Value: number.Draw(t, "value")})
	}
	if rapid.Bool().Draw(t, "xi") {
		row.Xi = framework.Xi{Given: true, Value: number.Draw(t, "xi"), SE: number.Draw(t, "se"), Lower: number.Draw(t, "lower"), Upper: number.Draw(t, "upper")}
	}
	row.Verdict = rapid.SampledFrom([]framework.Verdict{"", "", framework.CutOff}).Draw(t, "verdict")
	row.Warnings = rapid.SampledFrom([][]string{nil, nil, {"few", ""}}).Draw(t, "warnings")
	row.Quantiles = rapid.SampledFrom([][]framework.Quantile{nil, nil, {{Exceedance: 0.1, Size: 7, Lower: 5, Upper: 9}, {Exceedance: 0.2}}}).Draw(t, "quantiles")
	row.Probabilities = rapid.SampledFrom([][]framework.TailProbability{nil, nil, {{Size: 7, Probability: 0.2, Lower: 0.1, Upper: 0.3}}}).Draw(t, "probabilities")
	return row
}

type address struct {
	key       string
	replicate int64
}

func contents(t failer, s *Store) map[address]record.Row {
	t.Helper()
	cell, got, last := s.Study().Cells[0], map[address]record.Row{}, int64(0)
	must(t, s.EachReplicate(cell, func(replicate int64, rows []*record.Row) error {
		if replicate <= last {
			return fmt.Errorf("replicate %d follows %d", replicate, last)
		}
		last = replicate
		for i, row := range rows {
			if row != nil {
				copied := *row
				copied.Extras = slices.Clone(row.Extras)
				got[address{cell.Entries[i].Key, replicate}] = copied
			}
		}
		return nil
	}))
	return got
}

// The reference is a map, in which a row replaces another unless only the new one failed.
func TestOverlappingBatchesReadAsAMapWould(t *testing.T) {
	s := create(t, t.TempDir(), oneCell(1))
	copied := create(t, t.TempDir(), oneCell(1))
	defer func() { must(t, errors.Join(s.Close(), copied.Close())) }()
	for _, db := range []*Store{s, copied} {
		_, err := db.db.Exec(`PRAGMA synchronous = OFF`)
		must(t, err)
	}
	trial := 0
	property.Check(t, func(t *rapid.T) {
		trial++
		keys := []string{fmt.Sprint("a", trial), fmt.Sprint("b", trial)}
		study := oneCell(15, keys...)
		want := map[address]record.Row{}
		var change Change
		appenders := map[string]*Appender{keys[0]: new(change.Appender(keys[0])), keys[1]: new(change.Appender(keys[1]))}
		for range rapid.IntRange(0, 8).Draw(t, "batches") {
			key := rapid.SampledFrom(keys).Draw(t, "key")
			for _, replicate := range slices.Sorted(slices.Values(rapid.SliceOfDistinct(rapid.Int64Range(1, 20), rapid.ID).Draw(t, "replicates"))) {
				row := anyRow(t, replicate)
				appenders[key].Add(&row)
				if old, ok := want[address{key, replicate}]; replicate <= 15 && (!ok || row.Status != framework.StatusFailed || old.Status == framework.StatusFailed) {
					want[address{key, replicate}] = row
				}
			}
		}
		must(t, errors.Join(s.SetStudy(study), s.Commit(&change)))
		if got := contents(t, s); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v\nwant %v", got, want)
		}

		study.Shard = record.Shard{Index: 2, Count: 3}
		must(t, errors.Join(copied.SetStudy(study), copied.Absorb(s), copied.Absorb(s)))
		maps.DeleteFunc(want, func(a address, _ record.Row) bool { return !study.Share(0).Holds(a.replicate) })
		if got := contents(t, copied); !reflect.DeepEqual(got, want) {
			t.Fatalf("a shard absorbed %v\nwant %v", got, want)
		}
	})
}

func filledStore(t *testing.T) (dir string) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "odd ?#% name")
	s := create(t, dir, oneCell(5000, "a"))
	var change Change
	rows := change.Appender("a")
	for i := range 5000 {
		rows.Add(&record.Row{Replicate: int64(i + 1), Estimate: framework.Estimate{Beta: float64(i), Note: "a note"}})
	}
	must(t, errors.Join(s.Commit(&change), s.Close()))
	return dir
}

func TestBadStoreIsNamedAndLeftUntouched(t *testing.T) {
	const userVersion, application = 60, 68 // offsets in the header, from SQLite's file format
	for name, c := range map[string]struct {
		spoil func([]byte) []byte
		want  string
	}{
		"newer":       {func(b []byte) []byte { b[userVersion+3] = Format + 1; return b }, "from a newer tailbench"},
		"foreign":     {func(b []byte) []byte { b[application] = 0; return b }, "not a tailbench store"},
		"text":        {func([]byte) []byte { return bytes.Repeat([]byte("text "), 100) }, "is damaged"},
		"cut short":   {func(b []byte) []byte { return b[:len(b)/2] }, "is damaged"},
		"flipped bit": {func(b []byte) []byte { b[bytes.LastIndex(b, []byte("a note"))] ^= 1; return b }, "a checksum does not match"},
		"edited plan": {func(b []byte) []byte { return bytes.Replace(b, []byte(":5000"), []byte(":4000"), 1) }, "a checksum does not match"},
	} {
		path := filepath.Join(filledStore(t), FileName)
		sound, err := os.ReadFile(path)
		spoilt := c.spoil(sound)
		must(t, errors.Join(err, os.WriteFile(path, spoilt, 0o666)))
		for _, open := range []func(string) (*Store, error){Create, Open, Peek} {
			if _, err := open(filepath.Dir(path)); err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), path) {
				t.Errorf("%s: got %v, want %q", name, err, c.want)
			}
		}
		if after, _ := os.ReadFile(path); !bytes.Equal(after, spoilt) {
			t.Errorf("%s: the file was changed", name)
		}
	}
}

func TestOneRunAtATime(t *testing.T) {
	dir := filledStore(t)
	first, err := Open(dir)
	must(t, err)
	if _, err := Create(dir); err == nil || !strings.Contains(err.Error(), "in use") {
		t.Errorf("a second run got %v", err)
	}
	peeking, err := Peek(dir)
	must(t, err)
	if rows := len(contents(t, peeking)); rows != 5000 {
		t.Errorf("read %d rows", rows)
	}
	must(t, errors.Join(peeking.Close(), first.Close()))
	second, err := Create(dir)
	must(t, err)
	must(t, second.Close())
}

func TestStoreKilledBeforeItsFirstCommitIsEmpty(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, FileName), nil, 0o666))
	if _, err := Open(dir); !errors.Is(err, ErrAbsent) {
		t.Errorf("got %v", err)
	}
	must(t, create(t, dir, oneCell(1, "a")).Close())
}

// More batches than are read ahead, of keys that start apart, one of which two entries share.
func TestManyShortBatchesReadInOrder(t *testing.T) {
	s := create(t, t.TempDir(), oneCell(700, "a", "b", "a"))
	defer func() { must(t, s.Close()) }()
	var change Change
	for replicate := int64(700); replicate >= 1; replicate-- {
		new(change.Appender("a")).Add(&record.Row{Replicate: replicate, Estimate: framework.Estimate{Used: replicate}})
		if replicate > 600 {
			new(change.Appender("b")).Add(&record.Row{Replicate: replicate, Estimate: framework.Estimate{Used: 2 * replicate}})
		}
	}
	must(t, s.Commit(&change))
	var last int64
	must(t, s.EachReplicate(s.Study().Cells[0], func(replicate int64, rows []*record.Row) error {
		if last++; replicate != last || rows[0].Used != last || rows[2].Used != last || (rows[1] != nil) != (last > 600) || last > 600 && rows[1].Used != 2*last {
			return fmt.Errorf("wrong rows at replicate %d", replicate)
		}
		return nil
	}))
	if last != 700 {
		t.Errorf("read %d replicates", last)
	}
}

func TestDerivableNumbersTakeLittleRoomAndLoseNoBit(t *testing.T) {
	var writer batchWriter
	rows := make([]record.Row, 1000)
	for i := range rows {
		xi := 0.4 + math.Sqrt(float64(i))/100
		e, inverse := framework.Normal(1/xi, 0.1/xi, 0.95), framework.Normal(xi, 0.1*xi, 0.95)
		e.Xi, e.Extras = framework.Xi{Given: true, Value: xi, SE: inverse.SE, Lower: inverse.Lower, Upper: inverse.Upper}, []framework.Extra{{Name: "k", Value: 100}}
		rows[i] = record.Row{Estimate: e, Replicate: int64(i + 1)}
		writer.add(&rows[i])
	}
	reader := batchReader{rest: writer.content}
	for _, want := range rows {
		if _, err := reader.next(); err != nil || !reflect.DeepEqual(reader.row, want) {
			t.Fatalf("got %+v, %v\nwant %+v", reader.row, err, want)
		}
	}
	// Nine float64s would take 72 bytes. Two take 16, six residuals 6, and the whole numbers 7.
	if size := len(writer.content) / len(rows); size > 30 {
		t.Errorf("a row takes %d bytes", size)
	}
}

func TestFormat1IsMigratedOnlyByAWrite(t *testing.T) {
	old, err := os.ReadFile(filepath.Join(testenv.Root(), "cmd", "tailbench", "testdata", "format1", FileName))
	dir := t.TempDir()
	path := filepath.Join(dir, FileName)
	must(t, errors.Join(err, os.WriteFile(path, old, 0o666)))
	s, err := Open(dir)
	must(t, err)
	want := contents(t, s)
	if now, _ := os.ReadFile(path); !bytes.Equal(now, old) || len(want) != 18 {
		t.Errorf("read %d rows, or reading changed the file", len(want))
	}

	study := s.Study()
	study.Cells[0].Replicates++
	added := record.Row{Replicate: 7, Estimate: framework.Estimate{Xi: framework.Xi{Given: true, Value: -1}, Verdict: framework.CutOff}}
	var change Change
	new(change.Appender(study.Cells[0].Entries[0].Key)).Add(&added)
	want[address{study.Cells[0].Entries[0].Key, 7}] = added
	must(t, errors.Join(s.SetStudy(study), s.Commit(&change), s.Close()))
	s, err = Peek(dir)
	must(t, err)
	var format int
	must(t, s.db.QueryRow(`PRAGMA user_version`).Scan(&format))
	if got := contents(t, s); format != Format || !reflect.DeepEqual(got, want) {
		t.Errorf("format %d holds %v\nwant %v", format, got, want)
	}
	must(t, s.Close())
}
