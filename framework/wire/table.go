package wire

import (
	"math"

	"google.golang.org/protobuf/proto"
)

// EncodeTable returns the encoded Table of distinct, increasing values.
func EncodeTable(values []float64, counts []int64) ([]byte, error) {
	gaps := make([]uint64, 0, len(values))
	previous := 0.0
	for _, v := range values {
		if !(v >= previous && v <= 1<<53) || v != math.Trunc(v) {
			break
		}
		gaps = append(gaps, uint64(v-previous))
		previous = v
	}
	return proto.Marshal(&Table{Gaps: gaps, Values: values[len(gaps):], Counts: counts})
}

// DecodeTable undoes EncodeTable.
func DecodeTable(encoded []byte) (values []float64, counts []int64, err error) {
	var table Table
	if err := proto.Unmarshal(encoded, &table); err != nil {
		return nil, nil, err
	}
	if len(table.Gaps) == 0 {
		return table.Values, table.Counts, nil
	}
	values = make([]float64, len(table.Gaps), len(table.Gaps)+len(table.Values))
	var sum uint64
	for i, gap := range table.Gaps {
		sum += gap
		values[i] = float64(sum)
	}
	return append(values, table.Values...), table.Counts, nil
}
