package main

import (
	"context"
	"fmt"
	"io"

	"sinew/lab"
	"sinew/lab/ingest"
)

// readFlags is what inspect and import share.
type readFlags struct {
	Path    string   `arg:"" help:"A file, a folder or a zip."`
	Rate    positive `placeholder:"HZ" help:"Sampling rate, for a file that does not give one."`
	Pattern string   `help:"What the files' names say, such as 'x_{repetition}_{movement}.txt'. Each file becomes a trial."`
	Names   []string `placeholder:"NAME" help:"A name for each channel."`
	Kinds   []string `placeholder:"KIND" help:"For each channel: emg, kinematic or other."`
	Units   []string `placeholder:"UNIT" help:"A unit for each channel, such as uV, mV or deg."`
}

func (f readFlags) read(t *terminal, use func(*ingest.Input, ingest.Options) (warnings []string, err error)) error {
	input, err := ingest.OpenPath(f.Path)
	if err != nil {
		return err
	}
	defer input.Close()
	warnings, err := use(input, ingest.Options{
		RateHz: float64(f.Rate), Pattern: f.Pattern, Names: f.Names, Kinds: f.Kinds, Units: f.Units,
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
		found, err := ingest.Inspect(ctx, input, options)
		if err != nil {
			return nil, err
		}
		for i := range found.Channels {
			found.Channels[i].Outline = nil
		}
		if found.Channels[0].RateHz == nil {
			found.Warnings = append(found.Warnings, "the file does not say its sampling rate; give it with --rate")
		}
		return found.Warnings, t.print(found, func(w io.Writer) {
			fmt.Fprintf(w, "Format: %s. Files: %d. Trials: %d.\n", found.Format, found.Files, found.Trials)
			fmt.Fprintln(w, "CHANNEL\tKIND\tRATE\tSAMPLES\tMISSING\tRMS")
			for _, channel := range found.Channels {
				rate := "unknown"
				if channel.RateHz != nil {
					rate = fmt.Sprintf("%g Hz", *channel.RateHz)
				}
				fmt.Fprintf(w, "%s\t%s\t%s\t%d\t%d\t%.5g %s\n", channel.Name, channel.Kind, rate, channel.Samples, channel.Missing, channel.RMS, channel.Unit)
			}
		})
	})
}

type importCommand struct {
	Subject string    `required:"" placeholder:"CODE" help:"The subject's code, never a name."`
	Flags   readFlags `embed:""`
}

func (c *importCommand) Run(ctx context.Context, t *terminal) error {
	return t.withLab(ctx, func(l *lab.Lab) error {
		return c.Flags.read(t, func(input *ingest.Input, options ingest.Options) ([]string, error) {
			imported, err := l.Importer.Import(ctx, input, c.Subject, options)
			if err != nil {
				return nil, err
			}
			return imported.Warnings, t.print(imported, func(w io.Writer) {
				fmt.Fprintf(w, "Stored as session %d. Files: %d. Trials: %d.\n", imported.Session, imported.Files, imported.Trials)
			})
		})
	})
}
