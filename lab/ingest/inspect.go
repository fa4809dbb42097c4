package ingest

import (
	"context"
	"math"
	"slices"
	"time"

	"sinew/emg"
)

// Inspection is what Sinew understands of some files.
type Inspection struct {
	Format    string           `json:"format"`
	Channels  []ChannelSummary `json:"channels"`
	Files     int              `json:"files"`
	FirstFile string           `json:"first_file"`
	Trials    int              `json:"trials"`
	Movements []string         `json:"movements"`
	Warnings  []string         `json:"warnings"`
	Markers   int              `json:"markers"`

	// Sheets are the sheets or arrays of the first file that Options.Sheet can name, and Sheet is the one that is read.
	Sheets []string `json:"sheets,omitempty"`
	Sheet  string   `json:"sheet,omitempty"`

	// Remembered says which answers for an earlier file were taken, if any were.
	Remembered string `json:"remembered,omitempty"`

	// ChannelWarnings are those of the warnings that only repeat Remembered or a channel's doubt.
	ChannelWarnings []string `json:"channel_warnings,omitempty"`

	Subject    string `json:"subject,omitempty"`     // if the files name one
	ImportedAs int64  `json:"imported_as,omitempty"` // the session that already holds these files

	Started time.Time `json:"started,omitzero"` // if the files say

	// Visits says what goes where in a data set. The channels, trials and markers are then those of one visit.
	Visits []Visit   `json:"visits,omitempty"`
	Failed []Failure `json:"failed,omitempty"` // the samples of later visits are not read, and may fail too
}

// ChannelSummary sums up one channel.
type ChannelSummary struct {
	emg.Channel
	Judgement
	Stream  string   `json:"stream"`
	RateHz  *float64 `json:"rate"`    // nil if neither the file nor the user gives it
	Samples int64    `json:"samples"` // up to its last value
	Missing int64    `json:"missing"` // among those
	RMS     float64  `json:"rms"`     // over the values there are

	// Outline is the least and greatest value of each of up to outlineBins stretches, for a small plot.
	Outline []float32 `json:"outline,omitempty"`
}

const outlineBins = 256

// Inspect reads the input as Import would, and stores nothing.
func Inspect(ctx context.Context, input *Input, options Options) (Inspection, error) {
	inspection, err := inspectSession(ctx, input, options)
	if err != nil {
		return inspection, err
	}
	return inspection, inspection.addVisits(ctx, input, options)
}

func inspectSession(ctx context.Context, input *Input, options Options) (Inspection, error) {
	var s summing
	readAll := read
	if input.holdsBundles() {
		readAll = readBundle
	}
	r, err := readAll(ctx, input, options, &s)
	if err != nil {
		return Inspection{}, err
	}
	inspection := Inspection{
		Format: r.format, Files: r.files, FirstFile: r.takes[0].Name, Trials: len(r.Trials), Markers: len(r.Events), Subject: r.subject,
		Movements: []string{}, Warnings: append([]string{}, r.Warnings...), Started: r.Started,
		Sheets: r.Parts, Sheet: r.Part, Failed: r.failed,
		Remembered: r.channels.recalled, ChannelWarnings: r.channels.warnings,
	}
	if r.Doubt != "" {
		inspection.Warnings = append(inspection.Warnings, r.Doubt)
	}
	for i, stream := range r.Streams {
		for c, channel := range stream.Channels {
			summary := s[i].summary(c)
			summary.Judgement = r.channels.judgement(len(inspection.Channels))
			if summary.Channel, summary.Stream = channel, stream.Name; stream.RateHz > 0 {
				summary.RateHz = &stream.RateHz
			}
			inspection.Channels = append(inspection.Channels, summary)
		}
	}
	for _, trial := range r.Trials {
		if !slices.Contains(inspection.Movements, trial.Movement) {
			inspection.Movements = append(inspection.Movements, trial.Movement)
		}
	}
	if options.Forget && options.memory != nil {
		return inspection, options.memory.forget(ctx, r.channels.layout)
	}
	return inspection, nil
}

// Inspect also says whether the files have been imported before.
func (im *Importer) Inspect(ctx context.Context, input *Input, options Options) (Inspection, error) {
	return im.Preview(ctx, input, "", options)
}

// summing is the sink that keeps only sums, by stream.
type summing []sums

type sums struct {
	norm         []float64 // by channel: the sum of squares
	valid, reach []int64   // by channel: how many values, and where the last ends
	peaks        emg.Peaks
}

func (s *summing) begin(streams []emg.Stream) error {
	for _, stream := range streams {
		n := len(stream.Channels)
		*s = append(*s, sums{make([]float64, n), make([]int64, n), make([]int64, n), emg.NewPeaks(emg.Span{End: outlineBins}, 1, n)})
	}
	return nil
}

func (s *summing) add(stream int, block emg.Block) error {
	sum := &(*s)[stream]
	for i := range block.Len() {
		for c, v := range block.Row(i) {
			if !math.IsNaN(v) {
				sum.norm[c] += v * v
				sum.valid[c], sum.reach[c] = sum.valid[c]+1, block.First+int64(i)+1
			}
		}
	}
	for sum.peaks.Span().End < block.Span().End {
		coarser := emg.NewPeaks(emg.Span{End: 2 * sum.peaks.Span().End}, 2*sum.peaks.BinSize, block.Channels)
		coarser.Merge(sum.peaks)
		sum.peaks = coarser
	}
	sum.peaks.Add(block)
	return nil
}

func (s sums) summary(c int) ChannelSummary {
	summary := ChannelSummary{
		Samples: s.reach[c], Missing: s.reach[c] - s.valid[c],
		RMS: min(math.MaxFloat64, math.Sqrt(s.norm[c]/float64(max(1, s.valid[c])))),
	}
	for bin := range s.peaks.Bins() {
		pair := s.peaks.Values[2*(bin*s.peaks.Channels+c):][:2]
		if width := float64(pair[1] - pair[0]); !math.IsNaN(width) && !math.IsInf(width, 0) {
			summary.Outline = append(summary.Outline, pair...)
		}
	}
	return summary
}
