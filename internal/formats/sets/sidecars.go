package sets

import (
	"bytes"
	"encoding/json"
	"math"
	"path"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/table"
	"sinew/formats/text"
)

// Limits on a sidecar. Those on its values bound the memory that it takes once it is parsed.
const (
	MaxJSONBytes  = 64 << 20
	maxTableBytes = 32 << 20
	maxValues     = 3_000_000
)

// ReadJSON reads a sidecar into a value. Keys that the file lacks leave the value as it was.
func ReadJSON(file formats.File, into any) error {
	data, err := formats.ReadSmall(file, MaxJSONBytes)
	if err != nil {
		return err
	}
	return ParseJSON(path.Base(file.Name), data, into)
}

// ParseJSON is ReadJSON for what has been read already.
func ParseJSON(name string, data []byte, into any) error {
	if bytes.Count(data, []byte(",")) > maxValues {
		return emg.Invalidf("%s has more than %d values, which is the limit", name, maxValues)
	}
	if err := json.Unmarshal([]byte(text.Decode(data)), into); err != nil {
		return emg.Invalidf("%s is damaged: %w", name, err)
	}
	return nil
}

// Table is a sidecar whose first row names its columns.
type Table struct {
	Name    string
	Heading table.Row
	Rows    []table.Row
}

// ReadTable refuses a table that lacks one of the required columns.
func ReadTable(file formats.File, required ...string) (Table, error) {
	t := Table{Name: path.Base(file.Name)}
	data, err := formats.ReadSmall(file, maxTableBytes)
	if err != nil {
		return t, err
	}
	cells := 0
	for _, end := range []byte("\t,;|\r\n") {
		cells += bytes.Count(data, []byte{end})
	}
	if cells > maxValues {
		return t, emg.Invalidf("%s has more than %d cells, which is the limit", t.Name, maxValues)
	}
	rows := table.Rows(data)
	if len(rows) > 0 {
		t.Heading, t.Rows = rows[0], rows[1:]
	}
	for _, column := range required {
		if !t.Has(column) {
			return t, emg.Invalidf("%s has no column named %s in its first row", t.Name, column)
		}
	}
	return t, nil
}

// Has reports whether the table has all of the columns.
func (t Table) Has(columns ...string) bool {
	for _, column := range columns {
		if t.Heading.Find(column) < 0 {
			return false
		}
	}
	return true
}

// Column returns a function that gives a row's cell in the column. It gives nothing for n/a, or if there is no such
// column.
func (t Table) Column(name string) func(table.Row) string {
	at := t.Heading.Find(name)
	return func(row table.Row) string {
		if strings.EqualFold(row.Cell(at), "n/a") {
			return ""
		}
		return text.String([]byte(row.Cell(at)))
	}
}

// Number returns NaN for a cell that is not one.
func Number(cell string) float64 {
	if !(table.Row{cell}).StartsWithNumber() {
		return math.NaN()
	}
	return table.Number(cell)
}

// Plain takes away the apostrophe that formats.Cell puts before a formula.
func Plain(cell string) string {
	if len(cell) > 1 && formats.Cell(cell[1:]) == cell {
		return cell[1:]
	}
	return cell
}
