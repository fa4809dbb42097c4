package xlsx

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/xuri/excelize/v2"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats/delimited"
	"sinew/formats/readertest"
)

// workbook has a sheet of notes, then a sheet with a title, times, two channels and labels.
func workbook(tb testing.TB, block emg.Block) []byte {
	book := excelize.NewFile()
	defer book.Close()
	_, err := book.NewSheet("Data")
	emgtest.Check(tb, err)
	emgtest.Check(tb, book.SetCellValue("Sheet1", "A1", "Notes"))
	rows := [][]any{{"A title"}, {}, {"Time (s)", "Label", "Biceps (mV)", "Triceps (mV)"}}
	for i := range block.Len() {
		row := []any{float64(i) / 500, []string{"rest", "grip"}[2*i/block.Len()], nil, nil}
		for c, v := range block.Row(i) {
			if !math.IsNaN(v) {
				row[2+c] = v
			}
		}
		rows = append(rows, row)
	}
	for i, row := range rows {
		emgtest.Check(tb, book.SetSheetRow("Data", fmt.Sprint("A", i+1), &row))
	}
	file, err := book.WriteToBuffer()
	emgtest.Check(tb, err)
	return file.Bytes()
}

func TestRoundTrip(t *testing.T) {
	readertest.Seeded(t, func(t *testing.T, random *rand.Rand) {
		block := readertest.Noise(random, 4+random.IntN(100), 2)
		got := readertest.MustRead(t, Format("", delimited.Format), workbook(t, block))
		if !emgtest.Same(got.Values[0], block.Values) || len(got.Trials) != 2 || fmt.Sprint(got.Streams) != "[{Signals 500 [{Biceps emg mV} {Triceps emg mV}]}]" {
			t.Errorf("read %+v", got)
		}
	})
}

var example = emg.Block{Channels: 2, Values: []float64{1.234, 987, 5, 6}}

func TestASheetIsChosenByName(t *testing.T) {
	if got := readertest.MustRead(t, Format("data", delimited.Format), workbook(t, example)); !emgtest.Same(got.Values[0], example.Values) {
		t.Errorf("read %v", got.Values)
	}
	_, err := readertest.Read(t, Format("Other", delimited.Format), workbook(t, example))
	emgtest.Refused(t, err, emg.ErrInvalid, "only Sheet1, Data")
}

func FuzzRead(f *testing.F) { readertest.Fuzz(f, Format("", delimited.Format), workbook(f, example)) }
