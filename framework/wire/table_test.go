package wire

import (
	"slices"
	"testing"

	"google.golang.org/protobuf/proto"
	"pgregory.net/rapid"

	"github.com/tailbench/tailbench/internal/property"
)

// byGeneratedCode is the reference for the decoder that is written by hand.
func byGeneratedCode(encoded []byte) (values []float64, counts []int64, err error) {
	var table Table
	err = proto.Unmarshal(encoded, &table)
	var sum uint64
	for _, gap := range table.Gaps {
		sum += gap
		values = append(values, float64(sum))
	}
	return append(values, table.Values...), table.Counts, err
}

func TestGeneratedCodeReadsWhatIsAppended(t *testing.T) {
	value := rapid.OneOf(rapid.Float64(), rapid.Map(rapid.Int64Range(0, 1<<54), func(n int64) float64 { return float64(n) }))
	property.Check(t, func(t *rapid.T) {
		values := slices.Compact(slices.Sorted(slices.Values(rapid.SliceOf(value).Draw(t, "values"))))
		counts := rapid.SliceOfN(rapid.Int64Min(1), len(values), len(values)).Draw(t, "counts")
		gotValues, gotCounts, err := byGeneratedCode(AppendTable([]byte{1}, values, counts)[1:])
		if err != nil || !slices.Equal(gotValues, values) || !slices.Equal(gotCounts, counts) {
			t.Fatalf("got %v, %v, %v", gotValues, gotCounts, err)
		}
	})
}

func FuzzDecodeTable(f *testing.F) {
	usual := AppendTable(nil, []float64{0, 3, 1000, 1e6 + 0.5}, []int64{1, 300, 1 << 40, 2})
	generated, _ := proto.Marshal(&Table{Gaps: []uint64{1, 200}, Counts: []int64{5, -1}})
	unpacked, unknownField := []byte{0x08, 7, 0x18, 2}, []byte{0x22, 1, 9}
	for _, seed := range [][]byte{nil, usual, generated, unpacked, slices.Concat(usual, generated), slices.Concat(usual, unknownField), usual[:len(usual)-2], {0x0a, 1, 0x80}} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, encoded []byte) {
		values, counts, err := DecodeTable(encoded, []float64{9, 9}, []int64{9})
		wantValues, wantCounts, wantErr := byGeneratedCode(encoded)
		if (err != nil) != (wantErr != nil) || err == nil && (slices.Compare(values, wantValues) != 0 || !slices.Equal(counts, wantCounts)) {
			t.Fatalf("got %v, %v, %v; want %v, %v, %v", values, counts, err, wantValues, wantCounts, wantErr)
		}
	})
}

func BenchmarkTable(b *testing.B) {
	values, counts := make([]float64, 300), make([]int64, 300)
	for i := range values {
		values[i], counts[i] = float64(i+1+i*i*i/1000), int64(1+5000/(i+1)/(i+1))
	}
	var encoded []byte
	for b.Loop() {
		encoded = AppendTable(encoded[:0], values, counts)
		values, counts, _ = DecodeTable(encoded, values, counts)
	}
}
