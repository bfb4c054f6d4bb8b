package wire

import (
	"encoding/binary"
	"math"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
)

// The fields of Table. It is coded by hand because the generated code, which
// allocates for every field, costs more than a cheap estimate.
const (
	gapsField protowire.Number = iota + 1
	valuesField
	countsField

	floatSize  = 8
	lengthSize = 5 // of a length padded to a fixed width, so that it can be filled in afterwards
)

// AppendTable appends the encoded Table of distinct, increasing values.
func AppendTable(out []byte, values []float64, counts []int64) []byte {
	const usualRowSize = 3
	out = slices.Grow(out, usualRowSize*len(values)+3*(1+lengthSize))
	out, start := beginField(out, gapsField)
	whole, previous := 0, int64(0)
	for _, v := range values {
		n := int64(v)
		if !(v >= 0 && v <= 1<<53) || float64(n) != v || n < previous {
			break
		}
		out, whole, previous = binary.AppendUvarint(out, uint64(n-previous)), whole+1, n
	}
	endField(out, start)

	out, start = beginField(slices.Grow(out, floatSize*(len(values)-whole)), valuesField)
	for _, v := range values[whole:] {
		out = binary.LittleEndian.AppendUint64(out, math.Float64bits(v))
	}
	endField(out, start)

	out, start = beginField(out, countsField)
	for _, count := range counts {
		out = binary.AppendUvarint(out, uint64(count))
	}
	endField(out, start)
	return out
}

// Bytes returns about how many bytes the sample takes on the wire.
func (s *Sample) Bytes() int {
	numbers := len(s.GetChain().GetTimes()) + len(s.GetChain().GetPath()) + len(s.GetSeries()) + len(s.GetIncomplete().GetUpper())
	return len(s.GetTable()) + len(s.GetIncomplete().GetCensored()) + floatSize*numbers
}

func beginField(out []byte, field protowire.Number) (_ []byte, start int) {
	out = append(protowire.AppendTag(out, field, protowire.BytesType), make([]byte, lengthSize)...)
	return out, len(out)
}

func endField(out []byte, start int) {
	length := len(out) - start
	for i := range lengthSize {
		out[start-lengthSize+i] = byte(length>>(7*i)) | 0x80
	}
	out[start-1] &^= 0x80
}

// DecodeTable reads an encoded Table, into the memory of the slices given where it fits.
func DecodeTable(encoded []byte, values []float64, counts []int64) ([]float64, []int64, error) {
	if fields, ok := packedFields(encoded); ok {
		counts, countsOK := decodeCounts(fields[countsField], counts)
		values, gapsOK := decodeGaps(fields[gapsField], slices.Grow(values[:0], len(counts)))
		for rest := fields[valuesField]; len(rest) > 0; rest = rest[floatSize:] {
			values = append(values, math.Float64frombits(binary.LittleEndian.Uint64(rest)))
		}
		if countsOK && gapsOK {
			return values, counts, nil
		}
	}
	var table Table
	if err := proto.Unmarshal(encoded, &table); err != nil {
		return nil, nil, err
	}
	values = values[:0]
	var sum uint64
	for _, gap := range table.Gaps {
		sum += gap
		values = append(values, float64(sum))
	}
	return append(values, table.Values...), table.Counts, nil
}

// packedFields recognises the usual encoding: known fields, packed, each at most once.
func packedFields(encoded []byte) (fields [countsField + 1][]byte, ok bool) {
	for len(encoded) > 0 {
		field, kind, n := protowire.ConsumeTag(encoded)
		if n < 0 || kind != protowire.BytesType || field > countsField || fields[field] != nil {
			return fields, false
		}
		content, m := protowire.ConsumeBytes(encoded[n:])
		if m < 0 {
			return fields, false
		}
		fields[field], encoded = content, encoded[n+m:]
	}
	return fields, len(fields[valuesField])%floatSize == 0
}

func decodeCounts(packed []byte, counts []int64) ([]int64, bool) {
	counts = slices.Grow(counts[:0], len(packed))
	for i := 0; i < len(packed); {
		count, n := uint64(packed[i]), 1
		if count >= 0x80 {
			if count, n = protowire.ConsumeVarint(packed[i:]); n < 0 {
				return nil, false
			}
		}
		counts, i = append(counts, int64(count)), i+n
	}
	return counts, true
}

func decodeGaps(packed []byte, values []float64) ([]float64, bool) {
	var sum uint64
	for i := 0; i < len(packed); {
		gap, n := uint64(packed[i]), 1
		if gap >= 0x80 {
			if gap, n = protowire.ConsumeVarint(packed[i:]); n < 0 {
				return nil, false
			}
		}
		sum += gap
		values, i = append(values, float64(sum)), i+n
	}
	return values, true
}
