package ingest_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/lab/ingest"
)

var twoMuscles = "Biceps,Triceps\n" + strings.Repeat(rows, 100)

// beside returns two sound recordings and some other files.
func beside(others map[string]string) map[string]string {
	files := map[string]string{"results_grip.csv": twoMuscles, "open.csv": twoMuscles}
	maps.Copy(files, others)
	return files
}

func TestWhatIsNoRecordingIsLeftOutAndNamed(t *testing.T) {
	for name, content := range map[string]string{
		"README.md":         "# Takes\n\n1. Sit down.\n",
		"readme.txt":        "",
		"LICENSE":           strings.Repeat("Permission is hereby granted.\n", 900),
		"RECORDS":           "100\n101\n",
		"set-up.PNG":        "\x89PNG\r\n\x1a\n\x00\x00\x00\x0dIHDR" + strings.Repeat("\x00", 900),
		"consent.docx":      "PK\x03\x04[Content_Types].xml",
		"code/plot.py":      "import numpy\nx = 1\n",
		"gains.json":        "[\n" + strings.Repeat("1,\n", 50) + "1]",
		"summary.csv":       "take,mean,peak\n1,0.5,3\n2,0.6,4\n",
		"session_notes.txt": "12 May: electrode 2 came loose\n",
		"diary.txt":         "The subject was tired.\n",
		"muscles.tsv":       "muscle\tmvc\nBiceps\t310\n",
	} {
		files := beside(map[string]string{name: content})
		for _, path := range []string{folder(t, files), archive(t, files)} {
			got, err := inspect(t, path, ingest.Options{RateHz: 100})
			emgtest.Check(t, err)
			if want := name + " is not a recording, and was left out"; got.Files != 2 || !slices.Contains(got.Warnings, want) {
				t.Errorf("%s: %d files, with the notes %q", name, got.Files, got.Warnings)
			}
		}
	}
}

func TestADamagedRecordingIsNeverTakenForAReadme(t *testing.T) {
	for name, content := range map[string]string{
		"empty.csv":        "",
		"empty.txt":        "",
		"header only.csv":  "Biceps,Triceps\n",
		"header only.txt":  "Biceps,Triceps\n",
		"cut header.csv":   "Bice",
		"zeros.csv":        strings.Repeat("\x00", 4096),
		"pointer.csv":      "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n",
		"pointer.edf":      "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n",
		"results_fist.csv": "",
		"noise.bin":        "\x00\x01\x02\x03\x04",
		"notes.csv":        "Biceps,Triceps\n1,2\n3,x\n5,6\n",
	} {
		path := folder(t, beside(map[string]string{name: content, "README": "words"}))
		_, err := inspect(t, path, ingest.Options{RateHz: 100})
		emgtest.Refused(t, err, emg.ErrInvalid, name+": ")
	}
}

func TestAFolderOfPapersAloneIsRefused(t *testing.T) {
	_, err := ingest.OpenPath(folder(t, map[string]string{"README": "words", "plot.py": "x = 1"}))
	emgtest.Refused(t, err, emg.ErrInvalid, "no recording among the files", "plot.py")
}

func noraxonFolder(name, events string) map[string]string {
	signal := "\"type\",\"name\",\"time_units\",\"begin_time\",\"frequency\",\"count\",\"units\"\n\"signal\",\"\",%s\n\n\"time\",\"value\"\n"
	files := map[string]string{
		name + "/Curves-Walk-events.csv": "\"type\",\"units\"\n\"events\",\"%\"\n\n" + events,
		name + "/Subject_info.csv":       "\"type\",\"Last Name\"\n\"parameter_values\",\"Surname\"",
		name + "/Record_info.csv":        "\"type\",\"Date Measured\"\n\"parameter_values\",\"2026/4/13 16:42\"",
		name + "/Mean-BICEPS.csv":        fmt.Sprintf(signal, `"Periods",1,1,1,"uV"`) + "1.0,24.2\n",
	}
	for i, muscle := range []string{"BICEPS", "TRICEPS"} {
		content := fmt.Sprintf(signal, `"s",2,1000,500,"uV"`)
		for n := range 500 {
			content += fmt.Sprintf("%.3f,%d\n", 2+float64(n)/1000, i+2)
		}
		files[name+"/Curves-Walk-"+muscle+".csv"] = content
	}
	return files
}

func TestNoraxonsFoldersAreTakesWithTheirEvents(t *testing.T) {
	files := noraxonFolder("a", "\"Begin\",2.0\n\"End\",2.5\n")
	maps.Copy(files, noraxonFolder("b", "\"Heel strike\",2.1\n\"Toe off\",2.25\n"))
	got := imported(t, archive(t, files))
	if muscles := got.Muscles(); !slices.Equal(muscles, []string{"BICEPS", "TRICEPS"}) || len(got.Takes) != 2 {
		t.Errorf("%q in %d takes", muscles, len(got.Takes))
	}
	if got.Started.Local().Format("2006-01-02 15:04") != "2026-04-13 16:42" {
		t.Errorf("it began at %v", got.Started)
	}
	byFolder, err := inspect(t, archive(t, files), ingest.Options{Pattern: "{movement}/*"})
	emgtest.Check(t, err)
	if len(byFolder.Channels) != 2 || !slices.Equal(byFolder.Movements, []string{"a", "b"}) || byFolder.Trials != 2 {
		t.Errorf("with a movement for each folder: %d trials of %q", byFolder.Trials, byFolder.Movements)
	}
	if want := []string{"0.600 Heel strike", "0.750 Toe off"}; !slices.Equal(markersOf(got), want) {
		t.Errorf("markers %q, want %q", markersOf(got), want)
	}
}
