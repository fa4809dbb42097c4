package ingest_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"sinew/emg/emgtest"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
)

// datedEDF is a second of one channel.
func datedEDF(recording, dateAndTime string) string {
	header := fmt.Sprintf("%-8s%-80s%-80s%-16s%-8d%-44s%-8d%-8d%-4d",
		"0", "X", recording, dateAndTime, 512, "", 1, 1, 1)
	signal := fmt.Sprintf("%-16s%-80s%-8s%-8d%-8d%-8d%-8d%-80s%-8d%-32s", "EMG", "", "uV", -9, 9, -9, 9, "", 4, "")
	return header + signal + "\x01\x00\x05\x00\x02\x00\x07\x00"
}

func TestASessionTakesItsDateFromItsFiles(t *testing.T) {
	local := func(text string) time.Time {
		date, err := time.ParseInLocation(time.DateTime, text, time.Local)
		emgtest.Check(t, err)
		return date
	}
	const discover = "Application:, Trigno Discover (1.6.4)\nDate/Time:, %s\nCollection Length (seconds):, 1\n" +
		"A (1), B (2)\nsensor mode: 40, sensor mode: 40\nEMG 1 (mV), EMG 1 (mV)\n2 Hz, 2 Hz\n0.1, 0.2\n-0.3, 0.1\n"
	for name, c := range map[string]struct {
		files []string
		want  time.Time // zero for the moment of the import
		notes []string
	}{
		"EDF":         {files: []string{datedEDF("", "24.04.8916.13.05")}, want: local("1989-04-24 16:13:05")},
		"EDF of 2021": {files: []string{datedEDF("", "24.04.2116.13.05")}, want: local("2021-04-24 16:13:05")},
		"EDF+": {
			files: []string{datedEDF("Startdate 02-MAR-1982 X X X", "02.03.yy09.00.00")},
			want:  local("1982-03-02 09:00:00"),
		},
		"a date withheld": {files: []string{datedEDF("Startdate X X X X", "24.04.2116.13.05")}},
		"a placeholder":   {files: []string{datedEDF("", "01.01.8500.00.00")}},
		"the future":      {files: []string{datedEDF("", "24.04.8416.13.05")}, notes: []string{"2084-04-24"}},
		"different days": {
			files: []string{datedEDF("", "24.04.2116.13.05"), datedEDF("", "20.04.2110.00.00")},
			want:  local("2021-04-20 10:00:00"), notes: []string{"different days"},
		},
		"Delsys": {files: []string{fmt.Sprintf(discover, "12/25/2024 1:58:32 PM")}, want: local("2024-12-25 13:58:32")},
		"Delsys, either way round": {
			files: []string{fmt.Sprintf(discover, "12/6/2024 10:58:32 AM")},
			want:  local("2024-12-06 10:58:32"), notes: []string{"is read as 6 December 2024"},
		},
		"LabVIEW": {
			files: []string{"LabVIEW Measurement\t\nDate\t2022/03/04\nTime\t09:10:11.123456\nDelta_X\t0.5\n" +
				"X_Value\tBiceps\tComment\n0\t1.5\n0.5\t-2.5\n"},
			want: local("2022-03-04 09:10:11"),
		},
		"BioSPPy": {
			files: []string{"# Simple Text Format\n# Sampling Rate (Hz):= 2\n" +
				"# Date:= 2016-05-06T07:08:09.5\n# Labels:= EMG\n1\n-2\n"},
			want: local("2016-05-06 07:08:09"),
		},
		"Noraxon, which also has a date of birth": {
			files: []string{"type;frequency;born;measurement_date\n" +
				"record;2;1990-05-06;2025-12-02T11:31:19.387+01:00\n\n" +
				"time;Biceps (uV)\n0;1\n0,5;-2\n"},
			want: time.Date(2025, 12, 2, 10, 31, 19, 0, time.UTC),
		},
	} {
		t.Run(name, func(t *testing.T) {
			l, files := labtest.Open(t), map[string]string{}
			for i, contents := range c.files {
				files[strings.Repeat("a", i+1)] = contents
			}
			imported := importAll(t, l, folder(t, files), "S1", ingest.Options{})
			wantNotes(t, imported.Warnings, c.notes...)
			detail, err := l.Review.Detail(t.Context(), imported.Session)
			emgtest.Check(t, err)
			if c.want.IsZero() && time.Since(detail.Started.Time).Abs() > time.Hour {
				t.Errorf("it is dated %v, want the moment of the import", detail.Started)
			}
			if !c.want.IsZero() && !detail.Started.Equal(c.want) {
				t.Errorf("it is dated %v, want %v", detail.Started, c.want)
			}
		})
	}
}

func TestRealFilesAreDated(t *testing.T) {
	for name, want := range map[string]time.Time{
		"edf/test_utf8.edf":      time.Date(2020, 1, 24, 4, 5, 56, 0, time.Local),
		"edf/test_generator.bdf": {},
		"xdf/empty_streams.xdf":  time.Date(2025, 1, 31, 0, 21, 17, 0, time.UTC),
		"opensignals/0_1.txt":    time.Date(2019, 1, 23, 15, 26, 22, 0, time.Local),

		"openbci/OpenBCI_GUI-v5-blinks-jawClench-alpha.txt": time.Unix(1557936053, 0),
	} {
		found, err := ingest.Inspect(t.Context(), inputAt(t, emgtest.Data(t, "formats/"+name)), ingest.Options{})
		emgtest.Check(t, err)
		if !found.Started.Equal(want) {
			t.Errorf("%s is dated %v, want %v", name, found.Started, want)
		}
	}
}
