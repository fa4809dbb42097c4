package ingest

import (
	"cmp"
	"slices"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/formats/raw"
)

// Options corrects or completes what the files say.
type Options struct {
	RateHz  float64 `json:"rate"`
	Pattern string  `json:"pattern"`

	// One entry for each channel, if any. A blank, or a rate of 0, keeps what the file says.
	Names []string  `json:"names"`
	Kinds []string  `json:"kinds"`
	Units []string  `json:"units"`
	Rates []float64 `json:"rates"`

	// Forget drops the names, kinds and units that are remembered for files of this layout.
	Forget bool `json:"forget"`

	Sheet       string `json:"sheet"`       // of a workbook, or the array of a MAT, HDF5 or npz file
	Binary      string `json:"binary"`      // the type and channels of bare samples, such as int16:8
	TimeColumn  string `json:"time_column"` // a name, or a number from 1
	LabelColumn string `json:"label_column"`

	MarkerTrials bool `json:"marker_trials"` // each marker starts a trial that lasts until the next
	Again        bool `json:"again"`         // store files even if they have been imported before

	Progress func(done float64) `json:"-"`

	memory    *memory    // nil without a data folder
	precedent *precedent // only in a data set
}

func (o Options) check() error {
	for _, rate := range append([]float64{o.RateHz}, o.Rates...) {
		if rate != 0 && !(rate >= minRateHz && rate <= emg.MaxRateHz) {
			return emg.Invalidf("the rate must be above 0 and at most %d Hz, not %g", emg.MaxRateHz, rate)
		}
	}
	if o.Binary != "" {
		_, err := raw.Parse(o.Binary)
		return err
	}
	return nil
}

const minRateHz = 1e-4

// split gives the channels the rates that the user gave them.
func (o Options) split(reader formats.Reader) (formats.Reader, error) {
	channels := 0
	for _, stream := range reader.Contents().Streams {
		channels += len(stream.Channels)
	}
	for _, given := range []struct {
		what  string
		count int
	}{{"names", len(o.Names)}, {"kinds", len(o.Kinds)}, {"units", len(o.Units)}, {"rates", len(o.Rates)}} {
		if given.count > 0 && given.count != channels {
			return nil, emg.Invalidf("it has %d channels, but %d %s were given", channels, given.count, given.what)
		}
	}
	if channels > emg.MaxChannels {
		return nil, emg.Invalidf("it has %d channels and the limit is %d", channels, emg.MaxChannels)
	} else if len(o.Rates) == 0 {
		return reader, nil
	}
	clocks := make([]emg.Clock, channels)
	for i, rate := range o.Rates {
		clocks[i].RateHz = rate
	}
	return formats.SplitByRate(reader, clocks), nil
}

// time returns the contents at the rate that the user gave. Among several streams it fills in only what is unknown.
func (o Options) time(contents formats.Contents) (formats.Contents, error) {
	if len(contents.Streams) > formats.MaxStreams {
		return contents, emg.Invalidf("it has %d streams and the limit is %d", len(contents.Streams), formats.MaxStreams)
	}
	streams, clocks := slices.Clone(contents.Streams), make([]emg.Clock, len(contents.Streams))
	for i, stream := range streams {
		if clocks[i] = contents.Clock(i); o.RateHz > 0 && o.RateHz != stream.RateHz && (len(streams) == 1 || stream.RateHz == 0) {
			streams[i].RateHz, clocks[i].RateHz = o.RateHz, o.RateHz
		}
		if rate := streams[i].RateHz; rate != 0 && !(rate >= minRateHz && rate <= emg.MaxRateHz) {
			return contents, emg.Invalidf("its rate comes out as %.6g Hz, and the limit is %d Hz; give the true rate", rate, emg.MaxRateHz)
		}
	}
	contents.Streams, contents.Clocks = streams, clocks
	return contents, nil
}

// correct returns a copy of the streams with the user's names, units and kinds.
func (o Options) correct(streams []emg.Stream) ([]emg.Stream, error) {
	streams = cloneStreams(streams)
	var channels []*emg.Channel
	for i := range streams {
		for c := range streams[i].Channels {
			channels = append(channels, &streams[i].Channels[c])
		}
	}
	for i, name := range o.Names {
		channels[i].Name = cmp.Or(name, channels[i].Name)
	}
	for i, spelling := range o.Units {
		unit, _ := formats.Unit(spelling)
		channels[i].Unit = cmp.Or(unit, channels[i].Unit)
	}
	for i, kind := range o.Kinds {
		channels[i].Kind = cmp.Or(emg.Kind(kind), channels[i].Kind)
		if !slices.Contains([]emg.Kind{emg.KindEMG, emg.KindKinematic, emg.KindOther}, channels[i].Kind) {
			return nil, emg.Invalidf("a channel's kind is emg, kinematic or other, not %.40q", kind)
		}
	}
	for _, stream := range streams {
		formats.NameApart(stream.Channels)
	}
	return streams, nil
}
