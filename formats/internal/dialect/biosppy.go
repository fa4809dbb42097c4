package dialect

import (
	"io"
	"slices"
	"strings"

	"sinew/formats/table"
)

var biosppySignature = signature(`# ?Simple Text Format`)

// openBiosppy reads what the Python library BioSPPy stores as text.
func openBiosppy(file io.Reader) (*Layout, error) {
	l, h, err := open(file, func(above []table.Row, line table.Row) int {
		if len(above) == 0 || !line.StartsWithNumber() {
			return 0
		}
		return len(line)
	})
	if err != nil {
		return nil, err
	}
	columns := len(l.Table.Columns)
	list := func(key string) table.Row {
		stated := h.text(key)
		entries := strings.FieldsFunc(stated, func(r rune) bool { return strings.ContainsRune("\t,;|", r) })
		if len(entries) < columns {
			return strings.Fields(stated)
		}
		return entries
	}
	units := list("Units")
	if len(units) == 1 {
		units = slices.Repeat(units, columns)
	}
	l.RateHz = h.number("Sampling Rate (Hz)")
	l.Started = l.Table.Date(h.text("Date"))
	l.describe(0, list("Labels"), units)
	return l, nil
}
