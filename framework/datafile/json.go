package datafile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/tidwall/gjson"
)

// jsonSignBytes is how much of a text tells whether it is JSON.
const jsonSignBytes = 1 << 12

// isJSON tells JSON from text that starts with a bracket, as "[1] 3 4" from R,
// "[3 4]" from numpy and the bin "[10, 20)" do.
func isJSON(start []byte) bool {
	start = bytes.TrimSpace(bytes.TrimPrefix(start[:min(len(start), jsonSignBytes)], []byte("\ufeff")))
	if len(start) == 0 || start[0] != '[' {
		return bytes.HasPrefix(start, []byte("{")) && bytes.HasPrefix(bytes.TrimSpace(start[1:]), []byte(`"`))
	}
	if inner := bytes.TrimSpace(start[1:]); len(inner) > 0 && (inner[0] == '{' || inner[0] == '"') {
		return true
	}
	d := json.NewDecoder(bytes.NewReader(withoutNaN(start)))
	for {
		var value json.RawMessage
		if err := d.Decode(&value); err != nil || value[0] != '[' {
			return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
		}
	}
}

// withoutNaN writes null for the NaN that Python puts into JSON.
func withoutNaN(text []byte) []byte {
	if !bytes.Contains(text, []byte("NaN")) {
		return text
	}
	out, inString := make([]byte, 0, len(text)), false
	for i := 0; i < len(text); i++ {
		switch b := text[i]; {
		case inString && b == '\\' && i+1 < len(text):
			out, i = append(out, b, text[i+1]), i+1
		case !inString && b == 'N' && bytes.HasPrefix(text[i:], []byte("NaN")):
			out, i = append(out, "null"...), i+2
		default:
			out, inString = append(out, b), inString != (b == '"')
		}
	}
	return out
}

// openJSON finds the tables of a JSON document. JSON Lines is one table.
func openJSON(in *textInput) (input, error) {
	text, err := in.all(in.limit.json)
	if errors.Is(err, errTooLong) {
		return nil, fmt.Errorf("the JSON is longer than the limit of %s; save the data as CSV", size(in.limit.json))
	} else if err != nil {
		return nil, err
	}
	text = withoutNaN(bytes.TrimPrefix(text, []byte("\ufeff")))
	values, err := checkJSON(text)
	if err != nil {
		return nil, err
	}
	b, form := &book{noun: "list"}, "JSON"
	add := func(name string, fill func(*jsonTable) error) {
		b.pages = append(b.pages, &page{name: name, load: func(int) (*grid, error) {
			t := newJSONTable(slices.Concat(in.form, []string{form}), name, in.limit)
			return t.grid, fill(t)
		}})
	}
	if values > 1 {
		form = "JSON Lines"
		add("", func(t *jsonTable) error {
			return t.addRecords(func(yield func(_, value gjson.Result) bool) {
				gjson.ForEachLine(string(text), func(value gjson.Result) bool { return yield(gjson.Result{}, value) })
			})
		})
		return b, nil
	}
	findTables("", gjson.ParseBytes(text), 0, add)
	if len(b.pages) == 0 {
		return nil, errors.New("the JSON has no list of numbers or of records; save the data as CSV")
	}
	return b, nil
}

// checkJSON returns the number of values in the text, or the line of its first fault.
func checkJSON(text []byte) (values int, _ error) {
	if json.Valid(text) {
		return 1, nil
	}
	d := json.NewDecoder(bytes.NewReader(text))
	for value := (json.RawMessage{}); ; values++ {
		err := d.Decode(&value)
		if errors.Is(err, io.EOF) {
			return values, nil
		}
		if err == nil {
			continue
		}
		at := int64(len(text))
		if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(text[d.InputOffset():], &value)); ok {
			at = min(at, d.InputOffset()+syntax.Offset)
		}
		line := 1 + bytes.Count(text[:max(0, at-1)], []byte("\n"))
		return 0, placed{lineName(line), fmt.Errorf("the JSON is damaged or cut short (%w); write it again", err)}
	}
}

// members counts the kinds of value in a JSON object.
type members struct {
	all, scalars int
	lists        int // of scalars
	flat         int // objects of scalars
}

func membersOf(object gjson.Result) (m members) {
	for _, value := range object.ForEach {
		switch m.all++; {
		case value.Type != gjson.JSON:
			m.scalars++
		case !holdsOnlyScalars(value):
		case value.IsArray():
			m.lists++
		default:
			m.flat++
		}
	}
	return m
}

func holdsOnlyScalars(container gjson.Result) bool {
	for _, value := range container.ForEach {
		if value.Type == gjson.JSON {
			return false
		}
	}
	return true
}

// findTables knows each orient of pandas' to_json, and looks for tables inside any other object.
func findTables(name string, value gjson.Result, depth int, add func(name string, fill func(*jsonTable) error)) {
	const deepest = 4
	if value.IsArray() {
		add(name, func(t *jsonTable) error { return t.addRecords(value.ForEach) })
		return
	}
	data := value.Get("data")
	switch m := membersOf(value); {
	case data.IsArray() && value.Get("schema.fields").IsArray():
		findTables(name, data, depth, add)
	case data.IsArray() && (value.Get("columns").IsArray() || value.Get("index").IsArray() && value.Get("name").Exists()):
		add(name, func(t *jsonTable) error { return t.addSplit(value) })
	case m.all == 0:
	case m.scalars == m.all && (depth == 0 || m.all >= leastKeyedRows):
		add(name, func(t *jsonTable) error { return t.addKeyed(value) })
	case m.flat == m.all && keysAreRows(value, m.all):
		add(name, func(t *jsonTable) error { return t.addKeyed(value) })
	case m.flat == m.all, m.lists > 0 && m.lists+m.scalars == m.all:
		add(name, func(t *jsonTable) error { return t.addColumns(value) })
	case depth < deepest:
		for key, member := range value.ForEach {
			if member.Type == gjson.JSON {
				findTables(dotted(name, key.Str), member, depth+1, add)
			}
		}
	}
}

// leastKeyedRows tells a table in an object from the facts about one that stand beside it.
const leastKeyedRows = 20

// keysAreRows tells {"0": {"size": 5}, …} from {"size": {"0": 5, …}}: rows are
// numbered, or else outnumber the columns.
func keysAreRows(object gjson.Result, outer int) bool {
	for key, first := range object.ForEach {
		for innerKey := range first.ForEach {
			if numbered := isNumber([]byte(key.Str)); numbered != isNumber([]byte(innerKey.Str)) && outer > 1 {
				return numbered && (key.Str == "0" || outer >= membersOf(first).all)
			}
			break
		}
		return outer > membersOf(first).all
	}
	return false
}

func dotted(path, key string) string {
	if path == "" {
		return key
	}
	return path + "." + key
}

func recordName(number int) string { return "record " + strconv.Itoa(number) }
