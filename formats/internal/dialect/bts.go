package dialect

import (
	"io"
	"slices"

	"sinew/formats/table"
)

var btsSignature = signature(`BTS ASCII format`)

// openBTS reads the tracks (.emt) that BTS's SMART and EMG Analyzer export.
func openBTS(file io.Reader) (*Layout, error) {
	l, h, err := open(file, under("frame"))
	if err != nil {
		return nil, err
	}
	names := h.row("frame")
	l.RateHz, l.Promised = h.number("Frequency"), h.count("Frames")
	l.describe(0, names, slices.Repeat(table.Row{h.text("Measure unit")}, len(names)))
	l.Roles[0] = Unused
	if names.Is(1, "time") {
		l.setTime(1, "s")
	}
	return l, nil
}
