package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"sinew/lab"
	"sinew/lab/ingest"
)

// readFlags is what inspect and import share.
type readFlags struct {
	Path    string    `arg:"" help:"A file, a folder or a zip."`
	Rate    positive  `placeholder:"HZ" help:"Sampling rate, for a file that does not give one."`
	Pattern string    `help:"What the files' names say, such as 'x_{repetition}_{movement}.txt'. {subject} and {session} make a session of each visit, and any other {name} is a condition."`
	Events  string    `placeholder:"FILE" help:"A table of markers, with the columns time and event, on the recording's own time axis."`
	Names   []string  `placeholder:"NAME" help:"A name for each channel."`
	Kinds   []string  `placeholder:"KIND" help:"For each channel: emg, kinematic or other."`
	Units   []string  `placeholder:"UNIT" help:"A unit for each channel, such as uV, mV or deg."`
	Rates   []float64 `placeholder:"HZ" help:"A rate for each channel, where columns run at different rates. 0 keeps the file's."`
	Forget  bool      `help:"Forget the names, kinds and units that are remembered for files of this layout."`

	Sheet        string `aliases:"array" placeholder:"NAME" help:"The sheet of a workbook, or (also as --array) the array of a MAT, HDF5 or npz file. The default is the likeliest."`
	Binary       string `placeholder:"TYPE:CHANNELS" help:"Read bare samples, such as int16:8. float32be:4:512 is big-endian, after 512 bytes of header."`
	TimeColumn   string `placeholder:"COLUMN" help:"A table's time column: a name, a number from 1, or none."`
	LabelColumn  string `placeholder:"COLUMN" help:"A table's label column: a name, a number from 1, or none."`
	MarkerTrials bool   `help:"Make a trial from each marker to the next."`
}

func (f readFlags) read(t *terminal, use func(*ingest.Input, ingest.Options) (warnings []string, err error)) error {
	input, err := ingest.OpenPath(f.Path)
	if err != nil {
		return err
	}
	defer input.Close()
	if f.Events != "" {
		if err := input.AddEvents(f.Events, filepath.Base(f.Events)); err != nil {
			return err
		}
	}
	warnings, err := use(input, ingest.Options{
		RateHz: float64(f.Rate), Pattern: f.Pattern, Names: f.Names, Kinds: f.Kinds, Units: f.Units, Rates: f.Rates,
		Binary: f.Binary, Sheet: f.Sheet, TimeColumn: f.TimeColumn, LabelColumn: f.LabelColumn, MarkerTrials: f.MarkerTrials,
		Forget:   f.Forget,
		Progress: func(done float64) { t.progress("Reading", done) },
	})
	for _, warning := range warnings {
		t.say("Note: %s", warning)
	}
	return err
}

type inspectCommand struct {
	Flags readFlags `embed:""`
}

func (c *inspectCommand) Run(ctx context.Context, t *terminal) error {
	return c.Flags.read(t, func(input *ingest.Input, options ingest.Options) ([]string, error) {
		found, err := t.inspect(ctx, input, options)
		if err != nil {
			return nil, err
		}
		return printInspection(t, found)
	})
}

// printInspection returns the warnings that are still to be said.
func printInspection(t *terminal, found ingest.Inspection) ([]string, error) {
	for i := range found.Channels {
		found.Channels[i].Outline = nil
	}
	if found.Channels[0].RateHz == nil {
		found.Warnings = append(found.Warnings, "the file does not say its sampling rate; give it with --rate")
	}
	printFailures(t, found.Failed)
	return found.Warnings, t.print(found, func(w io.Writer) {
		if len(found.Visits) > 0 {
			printVisits(w, found.Visits)
			if len(found.Visits) > 1 {
				fmt.Fprint(w, "\nOnly the samples of the visit below were read, so files of the others may still fail.")
			}
			fmt.Fprintf(w, "\nThe visit that starts with %s:\n", found.FirstFile)
			fmt.Fprintf(w, "Format: %s. Trials: %d. Markers: %d.\n", found.Format, found.Trials, found.Markers)
		} else {
			fmt.Fprintf(w, "Format: %s. Files: %d. Trials: %d. Markers: %d.\n",
				found.Format, found.Files, found.Trials, found.Markers)
		}
		if !found.Started.IsZero() {
			fmt.Fprintf(w, "Recorded: %s.\n", found.Started.Local().Format(time.DateTime))
		}
		fmt.Fprintln(w, "CHANNEL\tKIND\tRATE\tSAMPLES\tMISSING\tRMS\tWHY")
		for _, channel := range found.Channels {
			rate := "unknown"
			if channel.RateHz != nil {
				rate = fmt.Sprintf("%.9g Hz", *channel.RateHz)
			}
			fmt.Fprintf(w, "%s\t%s\t%s\t%d\t%d\t%.5g %s\t%s\n",
				channel.Name, channel.Kind, rate, channel.Samples, channel.Missing, channel.RMS, channel.Unit, channel.Reason)
		}
	})
}

type importCommand struct {
	Subject string    `placeholder:"CODE" help:"The subject's code, never a name. BIDS and Sinew's exports need none, nor does a pattern with {subject}; there, 'lab-{subject}' sets a prefix."`
	DryRun  bool      `help:"Say what would go where, and what is new, without storing anything."`
	Again   bool      `help:"Store files even if they have been imported before."`
	Flags   readFlags `embed:""`
}

func (c *importCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		return c.Flags.read(t, func(input *ingest.Input, options ingest.Options) ([]string, error) {
			options.Again = c.Again
			if c.DryRun {
				found, err := l.Importer.Preview(ctx, input, c.Subject, options)
				if err != nil {
					return nil, err
				}
				return printInspection(t, found)
			}
			imported, err := l.Importer.Import(ctx, input, c.Subject, options)
			if err != nil {
				return nil, err
			}
			if len(imported.Visits) > 0 {
				return imported.Warnings, printDataSet(t, imported)
			}
			return imported.Warnings, t.print(imported, func(w io.Writer) { printStored(w, imported) })
		})
	})
}

func printStored(w io.Writer, imported ingest.Imported) {
	fmt.Fprintf(w, "Stored as session %s. Files: %d. Labelled trials: %d.",
		strings.Trim(fmt.Sprint(imported.Sessions), "[]"), imported.Files, imported.Trials)
	if imported.Markers > 0 {
		fmt.Fprintf(w, " Events stored as markers: %d.", imported.Markers)
	}
	if imported.Subject != "" {
		fmt.Fprintf(w, " Subject: %s.", imported.Subject)
	}
	fmt.Fprintln(w)
}
