package delimited

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats/readertest"
)

const clean = "time (s),Bíceps (µV),knee (deg)\n0.000,1.5,10\n0.001,-0.25,11\n0.002,1234.5,12\n0.003,4,13\n"

func read(t *testing.T, file string) readertest.Recording {
	t.Helper()
	if !Format.Detect([]byte(file)) {
		t.Fatalf("not detected: %q", file)
	}
	recording, err := readertest.Read(t, Format, []byte(file))
	emgtest.Check(t, err)
	return recording
}

func encode(e encoding.Encoding, text string) string {
	encoded, _ := e.NewEncoder().String(text)
	return encoded
}

func TestFilesAsPeopleSaveThemReadLikeACleanOne(t *testing.T) {
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	want := []emg.Stream{{Name: "Signals", RateHz: 1000, Channels: []emg.Channel{
		{Name: "Bíceps", Kind: emg.KindEMG, Unit: "µV"}, {Name: "knee", Kind: emg.KindKinematic, Unit: "deg"},
	}}}
	for name, file := range map[string]string{
		"clean":               clean,
		"byte-order mark":     "\ufeff" + clean,
		"UTF-16":              encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean),
		"UTF-16 unmarked":     encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"Windows-1252":        encode(charmap.Windows1252, clean),
		"CRLF":                swap("\n", "\r\n"),
		"CR":                  swap("\n", "\r"),
		"doubled CR":          swap("\n", "\r\r\n"),
		"tabs":                swap(",", "\t"),
		"spaces":              swap(" (", "(", ",", "   "),
		"padding":             swap(",", " , "),
		"decimal commas":      swap(",", ";", ".", ","),
		"grouped thousands":   swap("1234.5", "1.234,5", ",", ";", ".", ","),
		"quoted commas":       `"` + strings.TrimSuffix(swap(",", `","`, ".", ",", "\n", "\"\n\""), `"`),
		"title rows":          "sep=,\nLab export,,\n2000,,\n\n" + clean,
		"blank rows":          swap("11\n", "11\n\n,,\n") + ",,\n\n",
		"comments":            "# " + swap("11\n", "11\n# paused\n"),
		"trailing separators": swap("\n", ",\n"),
		"no last line end":    strings.TrimSpace(clean),
		"cut last line":       clean + "0.004,1",
		"other spellings":     swap("time (s)", "TIME", " (µV)", "_uV", "(deg)", "[°]", "-", "−", "1.5", "+15E-1"),
		"row of units":        swap(" (s)", "", " (µV)", "", " (deg)\n", "\ns,uV,deg\n"),
		"wide brackets":       swap("(", "（", ")", "）", "í", "i\u0301"),
		"sparse row of units": swap("(deg)\n", "(deg)\ns,-,-\n"),
		"full-width digits":   swap("0.002", "０．００２", "-0.25", "－０.２５"),
		"leading separators":  "," + strings.TrimSuffix(swap("\n", "\n,"), ","),
		"milliseconds":        swap("(s)", "(ms)", "0.00", ""),
	} {
		t.Run(name, func(t *testing.T) {
			got := read(t, file)
			if !reflect.DeepEqual(got.Streams, want) || !slices.Equal(got.Values[0], []float64{1.5, 10, -0.25, 11, 1234.5, 12, 4, 13}) {
				t.Errorf("got %+v", got)
			}
		})
	}
}

func TestLegacyCodePagesAreToldApart(t *testing.T) {
	for name, e := range map[string]encoding.Encoding{"肱二头肌": simplifiedchinese.GBK, "Größe": charmap.Windows1252} {
		if got := read(t, encode(e, name+",b\n1,2\n3,4\n")).Streams[0].Channels[0].Name; got != name {
			t.Errorf("got %q, want %q", got, name)
		}
	}
}

func TestValuesWithoutATimeColumn(t *testing.T) {
	nan := math.NaN()
	for file, want := range map[string][]float64{
		"1,,3\n,,\n#N/A,5,NaN\n7,8,9\n,,\n":   {1, nan, 3, nan, nan, nan, nan, 5, nan, 7, 8, 9},
		"1.0,2.0,\n3.0,4.0,\n5.0,6.0,\n7.0,8": {1, 2, 3, 4, 5, 6},
		"12,5\n13,25\n":                       {12, 5, 13, 25},
		"emg\n12,5\n13,25\n":                  {12.5, 13.25},
		"0,05\n1,25\n":                        {0.05, 1.25},
		"1,5 2,5\n3,5 4,5\n":                  {1.5, 2.5, 3.5, 4.5},
		"0,1,2,3\n5,6,7,9\n":                  {5, 6, 7, 9},
		"time,1,2,3\n9,5,6,7\n10,5,6,8\n":     {5, 6, 7, 5, 6, 8},
		"7\n1,2,3\n4,5,6\n":                   {1, 2, 3, 4, 5, 6},
	} {
		if got := read(t, file); !emgtest.Same(got.Values[0], want) || got.Streams[0].RateHz != 0 {
			t.Errorf("%q: got %v at %g Hz, want %v and no rate", file, got.Values[0], got.Streams[0].RateHz, want)
		}
	}
}

func TestRoundedTimesGiveTheRateAndTheGaps(t *testing.T) {
	var file strings.Builder
	file.WriteString("time,emg\n")
	for i := range 40_000 {
		if i < 5000 || i >= 5010 {
			fmt.Fprintf(&file, "%.4f,%d\n", math.Round(float64(i)/2000.3556*2000)/2000, i)
		}
	}
	got := read(t, file.String())
	if values := got.Values[0]; math.Abs(got.Streams[0].RateHz-2000.3556) > 0.05 || values[39_999] != 39_999 || !math.IsNaN(values[5009]) {
		t.Errorf("%d samples at %g Hz", len(values), got.Streams[0].RateHz)
	}
}

func TestLabelColumnBecomesTrialsAndNeverAChannel(t *testing.T) {
	got := read(t, "emg,Label,repetition\n1,rest,1\n2,grip,1\n,,\n3,GRIP ,1\n4,,1\n5,grip,2\n")
	var trials []string
	for _, trial := range got.Trials {
		trials = append(trials, fmt.Sprint(trial.Movement, trial.Repetition, trial.Span))
	}
	if _, columns := got.Streams[0].Only(emg.KindEMG); len(columns) != 1 || !slices.Equal(trials, []string{"rest1 {0 1}", "grip1 {1 4}", "grip2 {5 6}"}) {
		t.Errorf("trials %q, channels %v", trials, got.Streams[0].Channels)
	}
}

func TestWhatCannotBeReadIsNamed(t *testing.T) {
	for file, want := range map[string]string{
		"":                                  "no rows of numbers",
		"only\nwords\n":                     "no rows of numbers",
		"1,2,3\n4,x,6\n7,8,9\n":             `line 2, column 2: "x" is not a number`,
		"5,x,3\n4,5,6\n7,8,9\n":             `line 1: "x" is not a number`,
		"1,2,3\n#DIV/0!,5,6\n7,8,9\n":       "line 2, column 1",
		"1,2,3\n4,inf,6\n7,8,9\n":           "line 2, column 2",
		"1,2,3\n4,1e999,6\n7,8,9\n":         "line 2, column 2",
		"1,2,3\n4,5\n7,8,9\n":               "line 2 has 2 cells",
		"1,2,3\n4,5,6,7\n7,8,9\n":           "line 2 has 4 cells",
		"1,234\t5\n987\t6\n":                "thousands separator",
		"1.234;5\n987;6\n":                  "thousands separator",
		"1,5;2\n1.5;2\n1,5;2\n":             "another decimal mark",
		clean + "0.001,1,1\n":               "line 6: the time goes back",
		clean + "99999,1,1\n":               "line 6: the time leaps",
		strings.Repeat("1,", 2000) + "1\n":  "limit is 1024",
		strings.Repeat("1,", 1<<20) + "1\n": "line 1 is longer",
		"time,a,time,b\n0,1,0,1\n1,1,2,1\n": "both hold times",
	} {
		_, err := readertest.Read(t, Format, []byte(file))
		emgtest.Refused(t, err, emg.ErrInvalid, want)
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(clean))
	f.Add([]byte("a;label\n1,5;x\n;\n\"2\";y"))
	f.Fuzz(func(t *testing.T, data []byte) { _, _ = readertest.Read(t, Format, data) })
}
