package exported

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf16"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/mat"
	"sinew/internal/formats/sets"
)

// Where Sinew puts the manifest in a MAT file: it is the first variable, a row of UTF-16 named sinew. A file that
// MATLAB has saved again has another header, and is read as any other.
const (
	matHeader = "MATLAB 5.0 MAT-file, written by Sinew"
	matName   = "\x05\x00\x00\x00sinew\x00\x00\x00"
	matNameAt = 172
	matSizeAt = 188
	matTextAt = 192
)

// ForMAT returns the manifest of signals that are stored side by side, with their events. It is in ASCII, because
// MATLAB and SciPy agree on the length of nothing else.
func (m Manifest) ForMAT(signals []formats.Signal) (string, error) {
	joined := signals[0]
	joined.Name = "Signals"
	for _, s := range signals[1:] {
		joined.Channels = slices.Concat(joined.Channels, s.Channels)
	}
	m = m.Of([]formats.Signal{joined})
	for _, event := range joined.Events {
		m.Notes = append(m.Notes, Note(event))
	}
	encoded, err := json.Marshal(m)
	var ascii strings.Builder
	for _, unit := range utf16.Encode([]rune(string(encoded))) {
		if unit < 0x80 {
			ascii.WriteByte(byte(unit))
		} else {
			fmt.Fprintf(&ascii, `\u%04x`, unit)
		}
	}
	return ascii.String(), err
}

// GatherMAT knows an export as MAT that has a manifest in it.
func GatherMAT(file formats.File, head []byte, _ formats.Folder) *formats.Set {
	if len(head) < matTextAt || !bytes.HasPrefix(head, []byte(matHeader)) ||
		!bytes.HasPrefix(head[matNameAt:], []byte(matName)) {
		return nil
	}
	set := setOf(mat.Format.Name, []formats.File{file})
	manifest, err := readMATManifest(file, int64(binary.LittleEndian.Uint32(head[matSizeAt:])))
	set.Subject = manifest.Code()
	set.Open = func(files formats.Opener) (formats.Reader, error) {
		if err != nil {
			return nil, err
		}
		reader, err := files.Read(file, mat.Format)
		return sets.Amend(reader, manifest.restoreMAT), err
	}
	return set
}

func readMATManifest(file formats.File, size int64) (*Manifest, error) {
	if size > sets.MaxJSONBytes {
		return nil, emg.Invalidf("its variable sinew is larger than %d MB, which is the limit", sets.MaxJSONBytes>>20)
	}
	contents, err := file.Open()
	if err != nil {
		return nil, err
	}
	defer contents.Close()
	data, err := io.ReadAll(io.LimitReader(contents, matTextAt+size))
	if err != nil || int64(len(data)) < matTextAt+size {
		return nil, emg.Invalidf("it is cut short or damaged within its first variable")
	}
	manifest := &Manifest{}
	err = sets.ParseJSON("its variable sinew", bytes.ReplaceAll(data[matTextAt:], []byte{0}, nil), manifest)
	if err != nil {
		return nil, err
	}
	return manifest, manifest.Check()
}

func (m *Manifest) restoreMAT(c *formats.Contents) {
	if m.match(c) != nil {
		// Ninapro's vectors have no phases, and cannot have been changed without the header changing too.
		c.Trials, c.Events = m.Trials, nil
		for _, note := range m.Notes {
			c.Events = append(c.Events, formats.Event(note))
		}
		copy(c.Streams[0].Channels, m.Streams[0].Channels)
		ReadNotes(c)
	}
	c.Remarks, _ = m.Restore(c)
}
