package table

import (
	"encoding/csv"
	"slices"
	"strings"

	"sinew/formats/text"
)

// Rows cuts a small file into cells, at the separator that its first line has most of. It leaves out blank rows.
func Rows(data []byte) []Row {
	decoded := strings.TrimLeft(text.Decode(data), "\n")
	first, _, _ := strings.Cut(decoded, "\n")
	quoted := csv.NewReader(strings.NewReader(decoded))
	quoted.FieldsPerRecord = -1
	quoted.Comma = slices.MaxFunc([]rune("\t,;|"), func(a, b rune) int {
		return strings.Count(first, string(a)) - strings.Count(first, string(b))
	})
	records, err := quoted.ReadAll()
	if err != nil {
		// A stray quote must not swallow the rows after it.
		records = nil
		for line := range strings.Lines(decoded) {
			var cells []string
			for _, cell := range split(nil, []byte(strings.TrimSuffix(line, "\n")), byte(quoted.Comma)) {
				cells = append(cells, string(cell))
			}
			records = append(records, cells)
		}
	}
	var rows []Row
	for _, cells := range records {
		for i, cell := range cells {
			cells[i] = strings.TrimSpace(cell)
		}
		if slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			rows = append(rows, cells)
		}
	}
	return rows
}
