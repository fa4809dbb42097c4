package arrays

import (
	"sort"

	"sinew/emg"
	"sinew/formats"
)

// gap is samples that are missing before a row.
type gap struct {
	row     int64
	missing int64 // counting those of earlier gaps
}

func (r *reader) addGap(row, missing int64) error {
	if missing > formats.MaxGap {
		return emg.Invalidf("%d samples are missing before row %d; save each recording as its own file", missing, row+1)
	} else if len(r.gaps) == formats.MaxEvents {
		return emg.Invalidf("it has more than %d gaps, which is the limit", formats.MaxEvents)
	}
	r.gaps = append(r.gaps, gap{row, r.sampleAt(row) - row + missing})
	return nil
}

// sampleAt returns the sample that a row of the arrays holds.
func (r *reader) sampleAt(row int64) int64 {
	before := sort.Search(len(r.gaps), func(i int) bool { return r.gaps[i].row > row })
	if before == 0 {
		return row
	}
	return row + r.gaps[before-1].missing
}
