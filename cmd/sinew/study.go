package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"sinew/emg"
	"sinew/lab"
	"sinew/lab/study"
	"sinew/lab/study/fold"
)

type studyCommand struct {
	File   string     `arg:"" help:"The study file, in YAML."`
	Again  bool       `help:"Compute every fold afresh, as a new study."`
	Metric string     `enum:",accuracy,precision,recall,f1,rejected,r2,cc,nrmse,smoothness" default:"" placeholder:"NAME" help:"What to print and plot: accuracy, precision, recall, f1 or rejected; for angles r2, cc, nrmse or smoothness."`
	CSV    string     `name:"csv" placeholder:"FILE" help:"Also write every number as CSV."`
	LaTeX  string     `name:"latex" placeholder:"FILE" help:"Also write the tables as LaTeX."`
	SVG    string     `name:"svg" placeholder:"FILE" help:"Also write the plot."`
	Cores  int        `placeholder:"N" help:"Folds to run at once on this computer. The default leaves one core free, and takes up to four."`
	Queue  queueFlags `embed:""`
}

func (c *studyCommand) Run(ctx context.Context, t *terminal) error {
	design, err := c.read()
	if err != nil {
		return err
	} else if c.Cores < 0 {
		return emg.Invalidf("--cores cannot be negative")
	}
	return c.Queue.withLab(ctx, t, func(l *lab.Lab) error {
		if c.Queue.NATS == "" {
			l.Studies.Use(fold.Local{Cores: c.Cores})
		}
		start := l.Studies.Continue
		if c.Again {
			start = l.Studies.Start
		}
		id, err := start(ctx, design)
		if err != nil {
			return err
		}
		status, err := l.Studies.Status(ctx, id)
		if err != nil {
			return err
		}
		metric, err := status.Design.Metric(c.Metric)
		if err != nil {
			return err
		}
		results, err := followStudy(ctx, t, l.Studies, id)
		if err != nil {
			return err
		}
		err = t.print(results, func(w io.Writer) { describeStudy(w, results, metric) })
		if c.CSV+c.LaTeX+c.SVG != "" && results.Folds.Done > 0 {
			l.Accounts.NoteExport(context.WithoutCancel(ctx), atTerminal(), results.Design.Sessions, fmt.Sprint("study ", id))
			err = errors.Join(err, c.write(results, metric))
		}
		return errors.Join(err, unfinished(results))
	})
}

func (c *studyCommand) read() (study.Design, error) {
	file, err := os.Open(c.File)
	if err != nil {
		return study.Design{}, err
	}
	defer file.Close()
	return study.Read(file)
}

// followStudy shows progress until the study ends. Ctrl-C cancels it.
func followStudy(interrupt context.Context, t *terminal, studies *study.Studies, id int64) (*study.Study, error) {
	ctx := context.WithoutCancel(interrupt)
	for notice := ""; interrupt.Err() == nil; {
		moment, cancel := context.WithTimeout(interrupt, time.Second/2)
		err := studies.Wait(moment, id)
		if cancel(); err == nil {
			return studies.Get(ctx, id)
		}
		status, err := studies.Status(ctx, id)
		if err != nil {
			return nil, err
		}
		if status.Notice != notice && status.Notice != "" {
			t.say("%s", status.Notice)
		}
		if notice = status.Notice; status.Remaining != nil {
			status.Stage += fmt.Sprintf(", about %s left", time.Duration(*status.Remaining+1)*time.Second)
		}
		t.progress(status.Stage, status.Share)
	}
	if err := studies.Cancel(ctx, id); err != nil {
		return nil, err
	}
	return studies.Get(ctx, id)
}

func (c *studyCommand) write(s *study.Study, metric study.Metric) (err error) {
	for _, file := range []struct {
		path    string
		content []byte
	}{{c.CSV, s.CSV()}, {c.LaTeX, s.LaTeX(metric)}, {c.SVG, s.Plot(metric)}} {
		if file.path != "" {
			err = errors.Join(err, os.WriteFile(file.path, file.content, 0o600))
		}
	}
	return err
}

func unfinished(s *study.Study) error {
	switch {
	case s.Is(study.StateDone):
		return nil
	case !s.Is(study.StateFailed):
		return fmt.Errorf("study %d was stopped with %d of %d folds done; the same command without --again resumes it", s.ID, s.Folds.Done, s.Folds.Total)
	case len(s.Failures) > 0:
		return fmt.Errorf("%s; the first (%s): %s", s.Error, s.Failures[0].Fold, s.Failures[0].Reason)
	}
	lines := []string{s.Error}
	for _, duplicate := range s.Duplicates {
		if duplicate.Leaks {
			lines = append(lines, duplicate.String())
		}
	}
	return errors.New(strings.Join(lines, "\n"))
}

func describeStudy(w io.Writer, s *study.Study, metric study.Metric) {
	if s.Folds.Total == 0 {
		return
	}
	fmt.Fprintf(w, "Study %d%s: %d of %d folds done.\n", s.ID, simulatedMark(s.Simulated), s.Folds.Done, s.Folds.Total)
	for _, warning := range s.Warnings() {
		fmt.Fprintln(w, warning)
	}
	for _, failure := range s.Failures {
		fmt.Fprintf(w, "Failed (%s): %s\n", failure.Fold, failure.Reason)
	}
	for _, sheet := range s.Sheets(metric) {
		fmt.Fprintf(w, "\n%s\n", sheet.Title)
		for _, row := range append(append([][]string{sheet.Header}, sheet.Rows...), sheet.Foot) {
			if row != nil {
				fmt.Fprintln(w, strings.Join(row, "\t"))
			}
		}
		if sheet.Note != "" {
			fmt.Fprintln(w, sheet.Note)
		}
	}
}
