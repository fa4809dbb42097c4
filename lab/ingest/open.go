package ingest

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/biometrics"
	"sinew/formats/c3d"
	"sinew/formats/delimited"
	"sinew/formats/delsys"
	"sinew/formats/edf"
	"sinew/formats/mat"
	"sinew/formats/noraxon"
	"sinew/formats/openbci"
	"sinew/formats/opensignals"
	"sinew/formats/vicon"
	"sinew/formats/xdf"
	"sinew/formats/xlsx"
	"sinew/internal/formats/emgbids"
	"sinew/internal/formats/exported"
	"sinew/internal/formats/hdf5"
	"sinew/internal/formats/numpy"
	"sinew/internal/formats/raw"
	"sinew/internal/formats/unread"
	"sinew/internal/formats/wav"
	"sinew/internal/formats/wfdb"
	"sinew/storage"
)

// known lists the formats, the most particular first.
func known(o Options) []formats.Format {
	if o.Binary != "" {
		return []formats.Format{raw.Format(o.Binary)}
	}
	tables := delimited.Choices{TimeColumn: o.TimeColumn, LabelColumn: o.LabelColumn, RateHz: o.RateHz}
	table := tables.Plain()
	return append([]formats.Format{
		mat.With(o.Sheet), hdf5.Format(o.Sheet), numpy.NPY(o.Sheet), numpy.NPZ(o.Sheet), wav.Format,
		edf.EDF, edf.BDF, xdf.Format, xlsx.Format(o.Sheet, table), c3d.Format,
		biometrics.Format, noraxon.Record, noraxon.Signal, delsys.EMGworks, delsys.Discover, vicon.Format, opensignals.Format, openbci.Format,
	}, tables.Formats()...)
}

// gatherers lists the kinds of recording that lie in several files.
var gatherers = []formats.Gatherer{
	emgbids.Gather, exported.GatherEDF, exported.GatherCSV, exported.GatherMAT, wfdb.Gather, noraxon.Gather,
}

func formatOf(file formats.File, options Options) (formats.Format, error) {
	if file.Set != nil {
		return file.Set.Format, nil
	}
	head, err := readHead(file)
	if err != nil {
		return formats.Format{}, emg.Invalidf("it cannot be read: %w", err)
	}
	if storage.IsBundle(head) {
		return formats.Format{}, emg.Invalidf("it is a bundle, which cannot be imported together with other kinds of file")
	}
	if err := unread.BySignature(head); err != nil && options.Binary == "" {
		return formats.Format{}, err
	}
	var names []string
	for _, format := range known(options) {
		if format.Detect(head) {
			return format, nil
		}
		names = append(names, format.Name)
	}
	return formats.Format{}, cmp.Or(unread.ByName(file.Name), emg.Invalidf(
		"it is not a kind of file that Sinew reads: %s or a Sinew bundle; "+
			"if it holds bare samples, give their type and channels (--binary int16:8 on the command line)",
		strings.Join(slices.Compact(names), ", ")))
}

// opener opens files, and closes them all again.
type opener struct {
	ctx      context.Context
	advance  func(bytes int) // told of what is read front to back
	cleanUps []func() error
}

func (o *opener) open(file formats.File, format formats.Format) (reader formats.Reader, err error) {
	if file.Set != nil {
		return file.Set.Open(setOpener{o})
	}
	stream, err := file.Open()
	if err != nil {
		return nil, err
	}
	o.cleanUps = append(o.cleanUps, stream.Close)
	if format.OpenAt == nil {
		reader, err = format.Open(watched{o.ctx, stream, o.advance})
	} else if whole, spoolErr := o.seekable(stream); spoolErr != nil {
		return nil, spoolErr
	} else {
		reader, err = format.OpenAt(io.NewSectionReader(cancellable{o.ctx, whole}, 0, file.Size))
	}
	if closer, ok := reader.(io.Closer); ok {
		o.cleanUps = append(o.cleanUps, closer.Close)
	}
	return reader, err
}

// seekable copies a file out of its zip.
func (o *opener) seekable(stream io.Reader) (io.ReaderAt, error) {
	if whole, ok := stream.(io.ReaderAt); ok {
		return whole, nil
	}
	scratch, err := os.CreateTemp("", "sinew-unzipped-")
	if err != nil {
		return nil, err
	}
	o.cleanUps = append(o.cleanUps, func() error { return errors.Join(scratch.Close(), os.Remove(scratch.Name())) })
	_, err = io.Copy(scratch, watched{o.ctx, stream, func(int) {}})
	return scratch, err
}

func (o *opener) close() {
	for _, cleanUp := range slices.Backward(o.cleanUps) {
		_ = cleanUp() // nothing of value was written
	}
}

// watched is a file that reports progress and stops when it is cancelled.
type watched struct {
	ctx     context.Context
	file    io.Reader
	advance func(bytes int)
}

func (w watched) Read(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := w.file.Read(p)
	w.advance(n)
	if err != nil && !errors.Is(err, io.EOF) {
		err = emg.Invalidf("it cannot be read to its end: %w", err)
	}
	return n, err
}

type cancellable struct {
	ctx  context.Context
	file io.ReaderAt
}

func (c cancellable) ReadAt(p []byte, offset int64) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.file.ReadAt(p, offset)
}
