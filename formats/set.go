package formats

import (
	"io"

	"sinew/emg"
)

// Set is a recording that lies in several files: a header and its samples, or samples and their sidecars.
type Set struct {
	Format  Format   // of which only the name and SideBySide count
	Name    string   // of the main file
	Samples []File   // the files that hold them; the recording is known by the first
	Members []string // the names of all its files

	// Subject and Visit are what the files say, if anything. Sets that agree on both, and have the same Layout, are
	// takes of one session.
	Subject, Visit, Layout string

	// ForeignCode says that Subject is another data set's, and not a code that Sinew exported.
	ForeignCode bool

	// Owns ends in a slash or a dot. Files whose names start with it, and that are in no set, are no recordings.
	// The top is "./".
	Owns string

	// Open also reports whatever is wrong with the set, so that one damaged recording does not hide the others.
	Open func(Opener) (Reader, error)
}

// Gatherer returns the set that a file belongs to, whichever member it is, or nil. The head is as for Detect.
type Gatherer func(file File, head []byte, around Folder) *Set

// Folder is where a file's companions are looked for: on disk, in a zip or among uploads. Names are as in File.
type Folder interface {
	// Find overlooks a difference of case if nothing else matches.
	Find(name string) (File, bool)

	// List returns the files that lie directly in a folder, in natural order. The top is ".".
	List(folder string) []File
}

// Opener opens the files of a set, and closes them once the recording has been read.
type Opener interface {
	Read(File, Format) (Reader, error)
	Stream(File) (io.Reader, error)
	Whole(File) (*io.SectionReader, error)
}

// ReadSmall returns all of a header or a sidecar. It refuses one of more than limit bytes unread.
func ReadSmall(file File, limit int64) ([]byte, error) {
	if file.Size > limit {
		return nil, emg.Invalidf("%s is larger than %d MB, which is the limit", file.Name, limit>>20)
	}
	contents, err := file.Open()
	if err != nil {
		return nil, emg.Invalidf("%s cannot be read: %w", file.Name, err)
	}
	defer contents.Close()
	data, err := io.ReadAll(io.LimitReader(contents, limit))
	if err != nil {
		return nil, emg.Invalidf("%s cannot be read: %w", file.Name, err)
	}
	return data, nil
}

// Remark is what a file says of an EMG channel that a person could also say in review.
type Remark struct {
	Channel   int // counted from 0 through all streams
	Bad       bool
	Placement string
}

// Condition is something that held during a stretch, such as the arm's position. It is counted as the trials are.
type Condition struct {
	Span  emg.Span `json:"span"`
	Name  string   `json:"name"`
	Value string   `json:"value"`
}
