package dialect

import (
	"cmp"
	"io"
	"slices"

	"sinew/emg"
	"sinew/formats/table"
)

var ancSignature = signature(`File_Type:[\s,;|"]*Analog R/C ASCII`)

// openANC reads the analog channels (.anc) that Motion Analysis's Cortex and EVaRT export, in counts.
func openANC(file io.Reader) (*Layout, error) {
	l, h, err := open(file, func(above []table.Row, line table.Row) int {
		if !line.StartsWithNumber() {
			return 0
		}
		return len(header{rows: above}.row("name"))
	})
	if err != nil {
		return nil, err
	}
	rates := h.values("rate")
	if slices.ContainsFunc(rates, func(rate string) bool { return rate != rates[0] }) {
		return nil, emg.Invalidf("its channels have different rates; export the trial as C3D")
	}
	// Rate is PreciseRate in whole hertz.
	precise, rounded := h.number("PreciseRate"), table.Number(rates.Cell(0))
	l.RateHz = cmp.Or(precise, rounded)
	if rounded > 0 && (l.RateHz > rounded+1 || l.RateHz < rounded-1) {
		l.Table.Warn("its PreciseRate is %g Hz and its channels' Rate is %g Hz; the first is taken", precise, rounded)
	}
	l.describe(0, h.row("name"), nil)
	l.setTime(0, "s")
	return l, nil
}
