package ingest

import (
	"io"

	"sinew/emg"
	"sinew/formats"
)

// setOpener is the formats.Opener of a set. Whatever is read through it counts as progress.
type setOpener struct{ *opener }

func (o setOpener) Read(file formats.File, format formats.Format) (formats.Reader, error) {
	if format.OpenAt == nil {
		return o.open(file, format)
	}
	whole, err := o.Whole(file)
	if err != nil {
		return nil, err
	}
	reader, err := format.OpenAt(whole)
	if closer, ok := reader.(io.Closer); ok {
		o.cleanUps = append(o.cleanUps, closer.Close)
	}
	return reader, err
}

func (o setOpener) Stream(file formats.File) (io.Reader, error) {
	stream, err := o.start(file)
	return watched{o.ctx, stream, o.advance}, err
}

func (o setOpener) Whole(file formats.File) (*io.SectionReader, error) {
	stream, err := o.start(file)
	if err != nil {
		return nil, err
	}
	whole, err := o.seekable(stream)
	return io.NewSectionReader(counted{cancellable{o.ctx, whole}, o.advance}, 0, file.Size), err
}

func (o setOpener) start(file formats.File) (io.Reader, error) {
	stream, err := file.Open()
	if err != nil {
		return nil, emg.Invalidf("%s cannot be read: %w", file.Name, err)
	}
	o.cleanUps = append(o.cleanUps, stream.Close)
	return stream, nil
}

type counted struct {
	file    io.ReaderAt
	advance func(bytes int)
}

func (c counted) ReadAt(p []byte, offset int64) (int, error) {
	n, err := c.file.ReadAt(p, offset)
	c.advance(n)
	return n, err
}
