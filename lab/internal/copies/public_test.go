package copies_test

import (
	"archive/zip"
	"encoding/csv"
	"strconv"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab/internal/copies"
)

// read3DC joins the files of one zip of Côté-Allard et al.'s recordings.
func read3DC(t *testing.T, name string) emg.Block {
	t.Helper()
	archive, err := zip.OpenReader(emgtest.Data(t, "3dc/"+name+".zip"))
	emgtest.Check(t, err)
	defer archive.Close()
	block := emg.Block{Channels: 10}
	for _, entry := range archive.File {
		file, err := entry.Open()
		emgtest.Check(t, err)
		rows, err := csv.NewReader(file).ReadAll()
		emgtest.Check(t, err)
		emgtest.Check(t, file.Close())
		for _, row := range rows {
			for _, cell := range row {
				value, err := strconv.ParseFloat(cell, 64)
				emgtest.Check(t, err)
				block.Values = append(block.Values, value)
			}
		}
	}
	return block
}

func TestCopiesOf3DC(t *testing.T) {
	train, test := read3DC(t, "P1-train"), read3DC(t, "P1-test")
	original := fingerprint(t, rateHz, train)

	t.Run("another visit", func(t *testing.T) {
		expect(t, copies.Shared(original, fingerprint(t, rateHz, test)), 0)
	})
	t.Run("itself", func(t *testing.T) {
		expect(t, copies.Shared(original, original), 0)
	})
	t.Run("a second within another visit", func(t *testing.T) {
		crop := span(77_777, 78_777)
		mixed := joined(test.Slice(span(0, 5000)), train.Slice(crop), test.Slice(span(5000, 9000)))
		got := copies.Shared(original, fingerprint(t, rateHz, requantised(mixed.Select([]int{7, 2}), 12)))
		expect(t, got, tolerance, copies.Match{A: crop, B: span(5000, 6000)})
	})
	for name, altered := range map[string]emg.Block{
		"16 bits":  requantised(train, 16),
		"8 bits":   requantised(train, 8),
		"filtered": filtered(train),
	} {
		t.Run(name, func(t *testing.T) {
			share := coveredShare(copies.Shared(original, fingerprint(t, rateHz, altered)), train.Span())
			if share < 0.95 {
				t.Errorf("the matches cover %.3f of the copy", share)
			}
		})
	}
}
