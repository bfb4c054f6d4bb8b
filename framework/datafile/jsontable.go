package datafile

import (
	"errors"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
)

// jsonTable fills a grid from JSON. Keys that name rows go into a first column
// called "index", as pandas calls them.
type jsonTable struct {
	*grid
	columns map[string]int
	pending []jsonCell // of the row in hand
}

type jsonCell struct {
	column int
	raw    string
}

const indexName = "index"

func newJSONTable(form []string, name string, limit limits) *jsonTable {
	if name != "" {
		form = append(form, "list "+quote([]byte(name)))
	}
	return &jsonTable{columns: map[string]int{}, grid: &grid{limit: limit, origin: origin{form: form, typed: true, place: recordName}}}
}

func (t *jsonTable) column(name string) int {
	i, known := t.columns[name]
	if !known {
		i = len(t.names)
		t.columns[name], t.names = i, append(t.names, name)
	}
	return i
}

// put names the members of an object by their path, as in "properties.mag".
func (t *jsonTable) put(name string, value gjson.Result, depth int) {
	const deepest = 8
	if !value.IsObject() || depth == deepest {
		t.pending = append(t.pending, jsonCell{t.column(name), value.Raw})
		return
	}
	for key, member := range value.ForEach {
		t.put(dotted(name, key.Str), member, depth+1)
	}
}

func (t *jsonTable) endRow() error {
	t.startRow(len(t.rows) + 1)
	slices.SortStableFunc(t.pending, func(a, b jsonCell) int { return a.column - b.column })
	for i, cell := range t.pending {
		if i > 0 && cell.column == t.pending[i-1].column {
			return placed{recordName(len(t.rows)), errors.New("a key occurs twice; keep one")}
		}
		text, kind := unwrap(cell.raw), textCell
		switch value := gjson.Parse(text); value.Type {
		case gjson.String:
			text = value.Str
		case gjson.Number:
			kind = numberCell
		case gjson.True, gjson.False:
			kind = booleanCell
		case gjson.Null:
			text = ""
		case gjson.JSON:
		}
		if err := t.add(cell.column, text, kind); err != nil {
			return err
		}
	}
	t.pending = t.pending[:0]
	return nil
}

// unwrap takes a number out of [5] or "(5,)", which pandas writes for a key of one part.
func unwrap(raw string) string {
	for _, around := range [...][2]string{{"[", "]"}, {`"(`, `,)"`}} {
		if inner, ok := strings.CutPrefix(raw, around[0]); ok {
			if inner = strings.TrimSuffix(inner, around[1]); gjson.Valid(inner) && isNumber([]byte(inner)) {
				return inner
			}
		}
	}
	return raw
}

// addRecords takes a row from each scalar, list or object. Lists name no columns.
func (t *jsonTable) addRecords(records iter.Seq2[gjson.Result, gjson.Result]) error {
	for _, record := range records {
		if record.IsArray() {
			t.putList(record, 0)
		} else {
			t.put("", record, 0)
		}
		if err := t.endRow(); err != nil {
			return err
		}
	}
	return nil
}

func (t *jsonTable) putList(list gjson.Result, column int) {
	for _, value := range list.ForEach {
		t.pending = append(t.pending, jsonCell{column, value.Raw})
		column++
	}
}

// addKeyed takes a row from each member of an object.
func (t *jsonTable) addKeyed(object gjson.Result) error {
	t.names = []string{indexName}
	for key, record := range object.ForEach {
		t.pending = append(t.pending, jsonCell{0, key.Raw})
		t.put("", record, 0)
		if err := t.endRow(); err != nil {
			return err
		}
	}
	return nil
}

// addSplit takes {"columns": […], "index": […], "data": [[…], …]}, or a series with a "name".
func (t *jsonTable) addSplit(object gjson.Result) error {
	var index []string
	for _, label := range object.Get(indexName).ForEach {
		index = append(index, label.Raw)
	}
	if object.Get(indexName).IsArray() {
		t.names = []string{indexName}
	}
	first := len(t.names)
	if columns := object.Get("columns"); columns.IsArray() {
		for _, name := range columns.ForEach {
			t.names = append(t.names, name.String())
		}
	} else {
		t.names = append(t.names, object.Get("name").String())
	}
	for _, record := range object.Get("data").ForEach {
		if i := len(t.rows); first > 0 && i < len(index) {
			t.pending = append(t.pending, jsonCell{0, index[i]})
		}
		if record.IsArray() {
			t.putList(record, first)
		} else {
			t.pending = append(t.pending, jsonCell{first, record.Raw})
		}
		if err := t.endRow(); err != nil {
			return err
		}
	}
	return nil
}

// addColumns takes a column from each list or object in an object.
func (t *jsonTable) addColumns(object gjson.Result) error {
	var columns [][]string
	var keys []string
	rowOf, rows, cells := map[string]int{}, 0, 0
	for name, values := range object.ForEach {
		if values.Type != gjson.JSON {
			continue
		}
		var column []string
		keyed := values.IsObject()
		for key, value := range values.ForEach {
			row, known := rowOf[key.Str]
			if !keyed {
				row = len(column)
			} else if !known {
				row, rowOf[key.Str], keys = len(keys), len(keys), append(keys, key.Raw)
			}
			grown := max(0, row+1-len(column))
			if cells += grown; cells > t.limit.rows {
				return errors.New("the table has more than " + strconv.Itoa(t.limit.rows) + " cells, which is the limit; save the data as CSV")
			}
			column = append(column, make([]string, grown)...)
			column[row] = value.Raw
		}
		columns, t.names, rows = append(columns, column), append(t.names, name.Str), max(rows, len(column))
	}
	if keys != nil {
		columns, t.names = slices.Insert(columns, 0, keys), slices.Insert(t.names, 0, indexName)
	}
	for row := range rows {
		for i, column := range columns {
			if row < len(column) {
				t.pending = append(t.pending, jsonCell{i, column[row]})
			}
		}
		if err := t.endRow(); err != nil {
			return err
		}
	}
	return nil
}
