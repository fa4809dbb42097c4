package export

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/bids"
	"sinew/formats/delimited"
	"sinew/formats/edf"
	"sinew/formats/mat"
	"sinew/internal/formats/exported"
	"sinew/lab/report"
)

// Format is a way of writing sessions.
type Format struct {
	Name, Title, About string

	extension string // of a session's main file; none for a folder
	outputs   func(p *Plan, s *source, stem string) ([]formats.Output, error)
}

// Formats lists what can be written.
func Formats() []Format {
	return []Format{
		{
			"bdf",
			"BDF+",
			"24 bits a sample, with labels as annotations. For MNE, EEGLAB and FieldTrip.",
			".bdf",
			edfOutputs(".bdf", edf.WriteBDF),
		},
		{
			"edf",
			"EDF+",
			"As BDF+ with 16 bits, for tools that read nothing else.",
			".edf",
			edfOutputs(".edf", edf.WriteEDF),
		},
		{"csv", "CSV", "Exact values with a time and a label column, and a table of events.", ".csv", csvOutputs},
		{"mat", "MATLAB", "Ninapro's layout: emg, glove, stimulus and restimulus. SciPy reads it too.", ".mat", matOutputs},
		{"bids", "EMG-BIDS", "A data set to publish, with Motion-BIDS and events.", "", bidsOutputs},
		{"bundle", "Sinew bundle", "Everything, unchanged, for another Sinew to import.", ".sinew", bundleOutputs},
	}
}

// streamStem names the file of each stream after the first, since each keeps its own rate.
func streamStem(stem string, i int, s formats.Signal) string {
	if i == 0 {
		return stem
	}
	return fmt.Sprintf("%s_stream-%d%.24s", stem, i+1, "-"+cmp.Or(formats.Slug(s.Name), "signals"))
}

func edfOutputs(
	extension string,
	write func(io.Writer, formats.Signal, string) error,
) func(*Plan, *source, string) ([]formats.Output, error) {
	return func(_ *Plan, s *source, stem string) (outputs []formats.Output, _ error) {
		for i, signal := range s.signals {
			outputs = append(outputs, formats.Output{
				Name: streamStem(stem, i, signal) + extension, Scans: 2 * signal.Length,
				Write: func(file *os.File) error { return write(file, signal, s.Subject) },
			})
		}
		manifest := formats.JSONOutput(exported.ManifestName(stem+extension), s.manifest.Of(s.signals))
		manifest.Aside = true
		return append(outputs, manifest), nil
	}
}

func csvOutputs(p *Plan, s *source, stem string) (outputs []formats.Output, _ error) {
	var streams []emg.Stream
	var bad [][]string // by stream
	for i, signal := range s.signals {
		bad = append(bad, append([]string{}, signal.Bad...))
		streams, outputs = append(streams, signal.Stream), append(outputs, formats.Output{
			Name: streamStem(stem, i, signal) + ".csv", Scans: signal.Length,
			Write: func(file *os.File) error { return delimited.Write(file, signal) },
		})
	}
	_, filters := p.request.Filter.describe()
	return append(outputs,
		formats.Output{Name: stem + "_events.csv", Write: func(file *os.File) error {
			_, err := file.WriteString(formats.UTF8Mark)
			return cmp.Or(err, delimited.WriteEvents(file, s.signals[0], ',', ""))
		}},
		formats.JSONOutput(stem+".json", map[string]any{
			"subject": s.Subject, "session": s.ID, "protocol": s.ProtocolName, "simulated": s.Simulated,
			"streams": streams, "emg_filters": filters, "revision": s.Revision, "bad_channels": bad,
			"sinew": s.manifest.Of(s.signals),
		})), nil
}

func matOutputs(p *Plan, s *source, stem string) ([]formats.Output, error) {
	file := mat.Ninapro{Subject: s.Subject, Movements: p.movements()}
	for _, signal := range s.signals[1:] {
		if emg.FirstWith([]emg.Stream{signal.Stream}, emg.KindEMG) == 0 {
			return nil, emg.Invalidf(
				"session %d has EMG on more than one clock, and Ninapro's layout has one; export it as BDF or CSV",
				s.ID,
			)
		}
	}
	muscles := s.signals[0].Only(func(c emg.Channel) bool { return c.Kind == emg.KindEMG })
	muscles.Name = "emg"
	file.Signals = slices.DeleteFunc(
		[]formats.Signal{muscles, s.aligned("glove", emg.KindKinematic), s.aligned("other", emg.KindOther)},
		func(signal formats.Signal) bool { return len(signal.Channels) == 0 },
	)
	if len(file.Signals) == 0 {
		return nil, emg.Invalidf("session %d has no channels of a known kind", s.ID)
	}
	manifest, err := s.manifest.ForMAT(file.Signals)
	if err != nil {
		return nil, err
	}
	file.Manifest = manifest
	return []formats.Output{
		{
			Name:  stem + ".mat",
			Scans: int64(len(file.Signals)) * muscles.Length,
			Write: func(to *os.File) error { return file.Write(to) },
		},
	}, file.Check()
}

// movements lists those of all the sessions, so that a number means the same in every file of an export.
func (p *Plan) movements() (names []string) {
	for _, s := range p.sources {
		for _, trial := range s.trials {
			for _, label := range trial.Labels {
				if mat.IsMovement(label) && !slices.Contains(names, label.Movement) {
					names = append(names, label.Movement)
				}
			}
		}
	}
	slices.SortFunc(names, formats.NaturalOrder)
	return names
}

func bidsOutputs(p *Plan, s *source, _ string) (outputs []formats.Output, _ error) {
	details := p.request.BIDS
	details.MainsHz = cmp.Or(details.MainsHz, s.MainsHz)
	session := bids.Session{
		Details: details, Subject: s.Subject, Number: s.ID, Task: s.ProtocolName, Started: s.Started.Time,
		Simulated: s.Simulated, Discontinuous: len(s.Takes) > 1, Signals: s.signals, Revision: s.Revision,
		Describe: func(signals []formats.Signal) any { return s.manifest.Of(signals) },
	}
	if _, session.Filters = p.request.Filter.describe(); s.Imported {
		session.Started = time.Date(1900, 1, 1, 0, 0, 0, 0, time.UTC) // BIDS takes a date before 1925 for a made-up one
	}
	if s == p.sources[0] {
		outputs = bids.Description()
	}
	return append(session.Outputs(), outputs...), nil
}

func bundleOutputs(p *Plan, s *source, stem string) ([]formats.Output, error) {
	if p.request.Filter != (Filter{}) {
		return nil, emg.Invalidf("a bundle holds the raw samples, so it takes no filter")
	}
	length := s.Reference().Length
	return []formats.Output{{Name: stem + ".sinew", Scans: length, Write: func(file *os.File) error {
		if err := report.New(s.store).KeepSigned(s.ctx, s.Subject); err != nil {
			return err
		}
		var told int64
		// The database takes the file's place, which Windows allows only once it is closed.
		return cmp.Or(file.Close(), s.store.WriteBundle(s.ctx, s.Session, file.Name(), func(done float64) {
			now := int64(done * float64(length))
			s.advance(now - told)
			told = now
		}))
	}}}, nil
}
