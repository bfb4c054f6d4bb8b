package trajectory

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
)

// statesMark starts a file of little-endian float64s. No text file starts so.
const statesMark = "\x00tailbench path\n"

// WriteStates saves a path that has been parsed, for a [Recording] to load without parsing it again.
func WriteStates(name string, states []float64) error {
	file, err := os.Create(name)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(file, 1<<16)
	_, _ = out.WriteString(statesMark) // Flush reports the errors
	for _, x := range states {
		_, _ = out.Write(binary.LittleEndian.AppendUint64(out.AvailableBuffer(), math.Float64bits(x)))
	}
	return errors.Join(out.Flush(), file.Close())
}

// readStates returns what [WriteStates] saved. For any other file it returns
// neither states nor an error, and leaves the judgement to the data reader.
func readStates(name string) ([]float64, error) {
	info, err := os.Stat(name)
	if err != nil || !info.Mode().IsRegular() { // a look into a pipe would consume it
		return nil, nil
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, nil
	}
	defer file.Close() //nolint:errcheck // only read
	in := bufio.NewReaderSize(file, 1<<16)
	var word [len(statesMark)]byte
	if _, err := io.ReadFull(in, word[:]); err != nil || string(word[:]) != statesMark {
		return nil, nil
	}
	states := make([]float64, (info.Size()-int64(len(statesMark))+7)/8)
	for i := range states {
		_, err := io.ReadFull(in, word[:8])
		if states[i] = math.Float64frombits(binary.LittleEndian.Uint64(word[:8])); err != nil || !(math.Abs(states[i]) <= math.MaxFloat64) {
			return nil, fmt.Errorf("%s: the saved path is damaged at state %d; give the file that it came from", name, i+1)
		}
	}
	return states, nil
}
