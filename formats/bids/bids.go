// Package bids lays sessions out as a BIDS 1.11 data set: EMG as BDF+, kinematics as Motion-BIDS, and labels as events.
package bids

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/delimited"
	"sinew/formats/edf"
)

const unknown = "n/a"

// Details is what BIDS requires and a recording does not tell. What is left out is written as unknown.
type Details struct {
	MainsHz   float64
	Reference string // Bipolar, or the name of an electrode
	Placement string // how the electrodes were placed
}

// Session is one visit.
type Session struct {
	Details
	Subject       string
	Number        int64
	Revision      int // of its labels
	Task          string
	Started       time.Time
	Simulated     bool
	Discontinuous bool
	Filters       map[string]any // by name: its settings
	Signals       []formats.Signal

	// Describe, if given, returns the key Sinew of the first sidecar. It is told the signals as they are filed.
	Describe func([]formats.Signal) any
}

// Description returns the files at the top of a data set.
func Description() []formats.Output {
	description := formats.JSONOutput("dataset_description.json", map[string]any{
		"Name": "Surface EMG", "BIDSVersion": "1.11.1", "DatasetType": "raw", "GeneratedBy": []map[string]string{{"Name": "Sinew"}},
	})
	description.Shared = true
	return []formats.Output{description, {Name: "README", Shared: true, Write: func(file *os.File) error {
		_, err := file.WriteString("Surface EMG exported from Sinew. Each events.tsv holds the labels, and each scans.tsv says when the files start.\n" +
			"In a BDF file, missing samples and the padding of the last record are annotated BAD_ACQ_SKIP.\n")
		return err
	}}}
}

// layout gathers a session's files.
type layout struct {
	Session
	folder, prefix string
	outputs        []formats.Output
	scans          [][]string
	description    any // until a sidecar has taken it
}

// Outputs returns a session's files.
func (s Session) Outputs() []formats.Output {
	subject, visit := "sub-"+formats.Slug(s.Subject), fmt.Sprint("ses-", s.Number)
	s.Task = cmp.Or(formats.Slug(s.Task), "recording")
	l := &layout{Session: s, folder: subject + "/" + visit + "/", prefix: subject + "_" + visit, scans: [][]string{{"filename", "acq_time"}}}
	var muscles, motions []formats.Signal
	for _, signal := range s.Signals {
		if emg.FirstWith([]emg.Stream{signal.Stream}, emg.KindEMG) == 0 {
			muscles = append(muscles, signal.Only(func(c emg.Channel) bool { return c.Kind != emg.KindKinematic }))
			signal = signal.Only(func(c emg.Channel) bool { return c.Kind == emg.KindKinematic })
		}
		if len(signal.Channels) > 0 {
			motions = append(motions, signal)
		}
	}
	if s.Describe != nil {
		l.description = s.Describe(slices.Concat(muscles, motions))
	}
	for i, signal := range muscles {
		stem := "emg/" + l.prefix + "_task-" + s.Task
		if len(muscles) > 1 {
			stem += fmt.Sprint("_recording-", i+1)
		}
		l.addEMG(stem, signal)
	}
	for i, signal := range motions {
		l.addMotion(fmt.Sprintf("motion/%s_task-%s_tracksys-stream%d", l.prefix, s.Task, i+1), signal)
	}
	l.addTable(l.prefix+"_scans.tsv", l.scans)
	return l.outputs
}

func (l *layout) addTable(name string, rows [][]string) {
	l.outputs = append(l.outputs, formats.Output{Name: l.folder + name, Write: func(file *os.File) error {
		out := csv.NewWriter(file)
		out.Comma = '\t'
		return out.WriteAll(rows)
	}})
}

// addData adds a file of samples, with its start and its events.
func (l *layout) addData(stem, suffix string, s formats.Signal, scans int64, write func(*os.File) error) {
	started := l.Started.UTC().Add(time.Duration(s.Start * float64(time.Second)))
	l.scans = append(l.scans, []string{stem + suffix, started.Format("2006-01-02T15:04:05.000000Z")})
	l.outputs = append(l.outputs, formats.Output{Name: l.folder + stem + suffix, Scans: scans, Write: write})
	if s.Start = 0; len(s.Trials)+len(s.Events) == 0 {
		return
	}
	columns := map[string]any{}
	for name, description := range map[string]string{
		"trial_type": "The movement, or note", "sample": "The first sample, counted from 0", "phase": "The part of the trial; relax is rest",
		"trial": "The trial's number", "repetition": "Which repetition of its movement the trial is", "note": "A marker or a note",
		"outcome": "How the trial ended; only complete ones should be used", "layer": "Where the bounds came from: cued, detected or edited",
	} {
		columns[name] = map[string]string{"Description": description}
	}
	l.outputs = append(l.outputs, formats.JSONOutput(l.folder+stem+"_events.json", columns),
		formats.Output{Name: l.folder + stem + "_events.tsv", Write: func(file *os.File) error { return delimited.WriteEvents(file, s, '\t', unknown) }})
}

func (l *layout) sidecar(s formats.Signal) map[string]any {
	sidecar := map[string]any{"TaskName": l.Task, "SamplingFrequency": s.RateHz, "RecordingDuration": float64(s.Length) / s.RateHz}
	sidecar["SinewRevision"] = l.Revision
	if l.description != nil {
		sidecar["Sinew"], l.description = l.description, nil
	}
	if l.Simulated {
		sidecar["TaskDescription"] = "Simulated data: no person was recorded"
	}
	return sidecar
}

func unitOf(channel emg.Channel) string {
	return cmp.Or(formats.Cell(strings.ReplaceAll(channel.Unit, "µ", "u")), unknown)
}

func (l *layout) addEMG(stem string, s formats.Signal) {
	l.addData(stem, "_emg.bdf", s, 2*s.Length, func(file *os.File) error { return edf.WriteBDF(file, s, l.Subject) })
	rows, count := [][]string{{"name", "type", "units", "description"}}, 0
	if len(s.Bad) > 0 {
		rows[0] = append(rows[0], "status")
	}
	for i, name := range edf.Labels(s.Channels) {
		kind := "MISC"
		if s.Channels[i].Kind == emg.KindEMG {
			kind, count = "EMG", count+1
		}
		channel, status := s.Channels[i], "good"
		if slices.Contains(s.Bad, channel.Name) {
			status = "bad"
		}
		row := []string{name, kind, unitOf(channel), cmp.Or(formats.Cell(channel.Name), unknown), status}
		rows = append(rows, row[:len(rows[0])])
	}
	l.addTable(stem+"_channels.tsv", rows)
	sidecar := l.sidecar(s)
	sidecar["EMGChannelCount"], sidecar["EMGReference"] = count, cmp.Or(l.Reference, unknown)
	sidecar["EMGPlacementScheme"], sidecar["EMGPlacementSchemeDescription"] = "Other", cmp.Or(l.Placement, "Not recorded")
	sidecar["RecordingType"], sidecar["PowerLineFrequency"], sidecar["SoftwareFilters"] = "continuous", unknown, unknown
	if l.Discontinuous {
		sidecar["RecordingType"] = "discontinuous"
	}
	if l.MainsHz > 0 {
		sidecar["PowerLineFrequency"] = l.MainsHz
	}
	if len(l.Filters) > 0 {
		sidecar["SoftwareFilters"] = l.Filters
	}
	l.outputs = append(l.outputs, formats.JSONOutput(l.folder+stem+"_emg.json", sidecar))
}

func (l *layout) addMotion(stem string, s formats.Signal) {
	l.addData(stem, "_motion.tsv", s, s.Length, func(file *os.File) error {
		out := bufio.NewWriter(file)
		var line []byte
		return cmp.Or(s.Scan(func(block emg.Block) error {
			line = line[:0]
			for i, value := range block.Values {
				if line = append(formats.AppendNumber(line, value, unknown), '\t'); (i+1)%block.Channels == 0 {
					line[len(line)-1] = '\n'
				}
			}
			_, err := out.Write(line)
			return err
		}), out.Flush())
	})
	rows := [][]string{{"name", "component", "type", "tracked_point", "units"}}
	for _, channel := range s.Channels {
		name, kind, point := cmp.Or(formats.Cell(channel.Name), unknown), "MISC", unknown
		if channel.Kind == emg.KindKinematic && (channel.Unit == "deg" || channel.Unit == "rad") {
			kind, point = "JNTANG", name
		}
		rows = append(rows, []string{name, unknown, kind, point, unitOf(channel)})
	}
	l.addTable(stem+"_channels.tsv", rows)
	sidecar := l.sidecar(s)
	sidecar["MotionChannelCount"] = len(s.Channels)
	l.outputs = append(l.outputs, formats.JSONOutput(l.folder+stem+"_motion.json", sidecar))
}
