package arrays

import (
	"bytes"
	"errors"
	"io"
	"os"

	"sinew/emg"
	"sinew/formats"
)

// Scratch keeps what has been decompressed, because the values of one sample can lie far apart.
// The first megabytes stay in memory, and the rest go to a temporary file.
type Scratch struct {
	PackedBytes int64 // the size of the file that is read, which limits what it may unpack to

	inMemory, onDisk int64
	file             *os.File
}

const maxInMemory = 8 << 20

// Admit refuses a number of bytes that the file could only hold if it were made to exhaust the computer.
func (s *Scratch) Admit(size float64) error {
	if err := formats.CheckExpansion(s.PackedBytes, size); err != nil {
		return emg.Invalidf("it %w", err)
	}
	return nil
}

// Keep stores the next bytes of a stream.
func (s *Scratch) Keep(unpacked io.Reader, size int64) (*io.SectionReader, error) {
	err := s.Admit(float64(s.inMemory+s.onDisk) + float64(size))
	if err != nil {
		return nil, err
	}
	if s.inMemory+size <= maxInMemory {
		data := make([]byte, size)
		if _, err := io.ReadFull(unpacked, data); err != nil {
			return nil, DoesNotUnpack(size)
		}
		s.inMemory += size
		return InMemory(data), nil
	}
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "sinew-arrays-"); err != nil {
			return nil, err
		}
	}
	start := s.onDisk
	n, err := io.CopyN(s.file, unpacked, size)
	s.onDisk += n
	if errors.As(err, new(*os.PathError)) {
		return nil, err
	} else if err != nil {
		return nil, DoesNotUnpack(size)
	}
	return io.NewSectionReader(s.file, start, size), nil
}

// DoesNotUnpack is the error for compressed data that is damaged.
func DoesNotUnpack(size int64) error {
	return emg.Invalidf("it is damaged: a compressed part does not unpack to the %d bytes it claims", size)
}

// InMemory returns bytes as a piece of a file.
func InMemory(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

// Close removes the temporary file.
func (s *Scratch) Close() error {
	if s.file == nil {
		return nil
	}
	return errors.Join(s.file.Close(), os.Remove(s.file.Name()))
}
