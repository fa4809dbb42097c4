package xdf

import (
	"io"
	"regexp"
	"time"

	"sinew/formats"
	"sinew/internal/dates"
)

var datetime = regexp.MustCompile(`<datetime>([^<]*)</datetime>`)

// startOf returns the date that LabRecorder puts in the file's header, which is the first chunk, or zero.
func startOf(file *io.SectionReader) time.Time {
	const longestHeader = 1 << 10
	head, _ := formats.ReadAt(file, 0, min(longestHeader, file.Size())) // reading the chunks tells of any fault
	found := datetime.FindSubmatch(head)
	if found == nil {
		return time.Time{}
	}
	started, _ := dates.Parse(string(found[1]))
	return started
}
