package biometrics

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats/readertest"
)

const export = "File Name: someone.log\r\n" +
	"Channel 1: 'Thigh', 2 values, engineering units: mV, no filters.\r\n" +
	"Channel 5: 'Knee', 1 values, engineering units: deg, no filters, extrapolated from 50 to 1000 samples per second.\r\n" +
	"Digitals combined (event=16, d=8, c=4, b=2, a=1): 2 values, .\r\n\r\n" +
	"0.001\t45.5\t0\r\n-0.002\t46\t16\r\n\t46.5\t\r\n\t\t\r\n"

func TestReadsChannelsRateAndRaggedEnd(t *testing.T) {
	got, err := readertest.Read(t, Format, []byte(export))
	emgtest.Check(t, err)
	want := []emg.Stream{{Name: "Signals", RateHz: 1000, Channels: []emg.Channel{
		{Name: "Thigh", Kind: emg.KindEMG, Unit: "mV"},
		{Name: "Knee", Kind: emg.KindKinematic, Unit: "deg"},
		{Name: "Digitals combined", Kind: emg.KindOther, Unit: "counts"},
	}}}
	values := []float64{0.001, 45.5, 0, -0.002, 46, 16, math.NaN(), 46.5, math.NaN()}
	if !Format.Detect([]byte(export)) || !reflect.DeepEqual(got.Streams, want) || !emgtest.Same(got.Values[0], values) || len(got.Warnings) > 0 {
		t.Errorf("got %+v", got)
	}
}

func TestAHeaderThatDisagreesWithTheRowsIsNoticed(t *testing.T) {
	got, err := readertest.Read(t, Format, []byte(strings.Replace(export, "2 values", "900 values", 1)))
	if err != nil || len(got.Warnings) != 1 || !strings.Contains(got.Warnings[0], "promises 900") {
		t.Errorf("got %q, %v", got.Warnings, err)
	}
	got, err = readertest.Read(t, Format, []byte(export+"\t47V\t\r\n"))
	if err != nil || !strings.Contains(strings.Join(got.Warnings, ""), "47V") {
		t.Errorf("a stray character in the padding: %q, %v", got.Warnings, err)
	}
	_, err = readertest.Read(t, Format, []byte(strings.Replace(export, "\t46\t", "\t46V\t", 1)))
	emgtest.Refused(t, err, emg.ErrInvalid, "line 7", "46V")
	_, err = readertest.Read(t, Format, []byte(strings.Replace(export, "Digitals", "Remark", 1)))
	emgtest.Refused(t, err, emg.ErrInvalid, "2 channels", "3 columns")
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(export))
	f.Fuzz(func(t *testing.T, data []byte) { _, _ = readertest.Read(t, Format, data) })
}
