package ingest_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats/readertest"
	"sinew/lab/ingest"
	"sinew/lab/labtest"
)

func TestEveryBinarySampleMatchesAnIndependentReader(t *testing.T) {
	root := emgtest.Data(t, "../samples")
	var peers map[string][]struct{ Rate, Samples, RMS float64 }
	emgtest.Python(t, "scipy")
	labtest.Python(t, "h5py", &peers, "testdata/binary_peers.py", root)
	t.Logf("%d files", len(peers))
	for name, channels := range peers {
		t.Run(name, func(t *testing.T) {
			var options ingest.Options
			if strings.HasSuffix(name, ".dat") {
				options.Binary = "int16:8"
			}
			got, err := inspect(t, filepath.Join(root, name), options)
			if err != nil || len(got.Channels) != len(channels) {
				t.Fatalf("%d channels, want %d; %v", len(got.Channels), len(channels), err)
			}
			for c, want := range channels {
				channel, rate := got.Channels[c], 0.0
				if channel.RateHz != nil {
					rate = *channel.RateHz
				}
				if float64(channel.Samples) != want.Samples ||
					math.Abs(channel.RMS-want.RMS) > 1e-9*want.RMS || rate != want.Rate {
					t.Errorf("%s: %d samples at %g Hz, RMS %.12g; want %+v",
						channel.Name, channel.Samples, rate, channel.RMS, want)
				}
			}
		})
	}
}

func TestAwkwardHeaders(t *testing.T) {
	for name, want := range map[string]struct {
		channels int
		samples  int64
		note     string
	}{
		"c3d_90000_frames_no_long_parameter.c3d": {1, 90_000, "counted from its size"},
		"c3d_rate_disagrees.c3d":                 {2, 1900, "ANALOG:RATE says 3000 Hz"},
		"edf_ann_zero.edf":                       {2, 400, ""},
		"edf_blank_date.edf":                     {2, 400, ""},
		"stim_frequency.mat":                     {2, 600, "fs says 2000 Hz and frequency says 30 Hz"},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := inspect(t, emgtest.Data(t, "../samples/awkward/"+name), ingest.Options{})
			emgtest.Check(t, err)
			if len(got.Channels) != want.channels || got.Channels[0].Samples != want.samples {
				t.Errorf("%d channels of %d samples", len(got.Channels), got.Channels[0].Samples)
			}
			readertest.Noted(t, got.Warnings, want.note)
		})
	}
}

func TestEachMovementOfBioPatRecIsATake(t *testing.T) {
	l := labtest.Open(t)
	id := labtest.Import(t, l, emgtest.Data(t, "../samples/formats/biopatrec/recSession.mat"), ingest.Options{})
	store := labtest.Store(t, l)
	session, err := store.Session(t.Context(), id)
	emgtest.Check(t, err)
	takes, err := store.Takes(t.Context(), session)
	emgtest.Check(t, err)
	if len(takes) != 10 || takes[1].Span != (emg.Span{Start: 36_000, End: 72_000}) {
		t.Errorf("the takes are %v", takes)
	}
	trials, err := store.Trials(t.Context(), id)
	emgtest.Check(t, err)
	if len(trials) != 30 {
		t.Fatalf("there are %d trials", len(trials))
	}
	if got := trials[4]; got.Movement != "Close Hand" || got.Repetition != 2 || got.Span.Start != 48_000 {
		t.Errorf("the fifth trial is %+v", got)
	}
}

func TestAnNPZIsOneRecordingAndAZipOfArraysIsSeveral(t *testing.T) {
	const header = "\x93NUMPY\x01\x00\x38\x00{'descr': '|i1', 'fortran_order': False, 'shape': (40,)}"
	zipped := archive(t, map[string]string{"a.npy": header + strings.Repeat("az", 20),
		"b.npy": header + strings.Repeat("AZ", 20)})
	data, err := os.ReadFile(zipped)
	emgtest.Check(t, err)
	root := folder(t, map[string]string{"x.npz": string(data), "x.zip": string(data)})
	for _, c := range []struct {
		file, array, format string
		channels, files     int
	}{{"x.npz", "", "npz", 2, 1}, {"x.npz", "b", "npz", 1, 1}, {"x.zip", "", "npy", 1, 2}} {
		got, err := inspect(t, filepath.Join(root, c.file), ingest.Options{Sheet: c.array})
		emgtest.Check(t, err)
		if got.Format != c.format || len(got.Channels) != c.channels || got.Files != c.files {
			t.Errorf("%+v: %s, %d channels, %d files", c, got.Format, len(got.Channels), got.Files)
		}
		if c.format == "npz" && !slices.Equal(slices.Sorted(slices.Values(got.Sheets)), []string{"a", "b"}) {
			t.Errorf("%+v offers %q", c, got.Sheets)
		}
	}
}

func TestAFormatThatIsNotReadIsNamed(t *testing.T) {
	binary := strings.Repeat("\x00\x01\x02\x03\x00\x00", 100)
	for name, c := range map[string]struct{ start, want string }{
		"rest.ACQ":  {"", "in AcqKnowledge, use Save As"},
		"rest.smrx": {"", "in Spike2"},
		"spike2":    {"\x09\x00(C) CED 87", "in Spike2"},
		"labview":   {"TDSm\x0e", "a LabVIEW TDMS file"},
		"header":    {"\ufeffBrain Vision Data Exchange Header File Version 1.0\n", "BrainVision Analyzer"},
		"data.pkl":  {"\x80\x02", "a Python pickle"},
		"rest.bin":  {"", "mat, hdf5, npy, npz, wav, edf"},
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(folder(t, map[string]string{name: c.start + binary}), name)
			_, err := inspect(t, path, ingest.Options{})
			emgtest.Refused(t, err, emg.ErrInvalid, c.want)
			got, err := inspect(t, path, ingest.Options{Binary: "int8:1"})
			if err != nil || got.Channels[0].Samples != int64(len(c.start+binary)) {
				t.Errorf("as raw binary: %+v, %v", got, err)
			}
		})
	}
}
