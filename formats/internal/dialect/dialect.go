// Package dialect reads the headers that programs put above a table of samples. Each dialect, in a file of its own,
// turns one into a Layout, and package delimited reads the rows of them all.
package dialect

import (
	"bufio"
	"io"
	"regexp"
	"time"

	"sinew/emg"
	"sinew/formats/table"
	"sinew/formats/text"
)

// startBytes is how much of a file Detect is shown. Every file is shown to every dialect, so it is not much.
const startBytes = 4 << 10

// Start returns what Detect is shown of the head of a file.
func Start(head []byte) string {
	return text.String([]byte(text.Decode(head[:min(len(head), startBytes)])))
}

// Dialect is one program's way of writing a table.
type Dialect struct {
	Name   string
	Detect func(start string) bool
	Open   func(file io.Reader) (*Layout, error)
}

// All lists the dialects that can be recognised. Any other table is opened by Plain.
var All = []Dialect{
	{"labchart", labChartSignature.MatchString, openLabChart},
	{"opensim", isOpenSim, openOpenSim},
	{"biopac-text", biopacSignature.MatchString, openBiopac},
	{"bts-emt", btsSignature.MatchString, openBTS},
	{"labview-lvm", labVIEWSignature.MatchString, openLabVIEW},
	{"motion-analysis-anc", ancSignature.MatchString, openANC},
	{"biosppy", biosppySignature.MatchString, openBiosppy},
	{"brainflow", isBrainFlow, openBrainFlow},
	{"openbci-sd", isCard, openCard},
	{"arduino-plotter", isPlotter, openPlotter},
}

// Layout is a table, with its columns' names and units filled in, and whatever else its header says.
type Layout struct {
	Table    *table.Table
	RateHz   float64 // 0 if it is not stated
	Promised int64   // rows; 0 if it is not stated
	Started  time.Time

	Roles   map[int]Role     // by column; the others are known by their names
	Kinds   map[int]emg.Kind // by column, where the header tells more than a name and a unit do
	Counter *table.Counter   // shows lost samples

	// Visit, if set, sees each row first, and may change it. It reports whether the recording starts afresh there.
	Visit func(row []float64) (fresh bool, err error)

	// Comments, if set, returns those of the row just read.
	Comments func(row []float64) []string
}

// Role is what a column is for, if it is no channel.
type Role int

// The roles.
const (
	Time Role = iota + 1
	Unused
)

func newLayout(t *table.Table) *Layout {
	return &Layout{Table: t, Roles: map[int]Role{}, Kinds: map[int]emg.Kind{}}
}

// peek returns what Detect was shown of a file, and the whole file still to be read.
func peek(file io.Reader) (start string, whole io.Reader) {
	buffered := bufio.NewReaderSize(file, startBytes)
	head, _ := buffered.Peek(startBytes) // an error comes back when reading gets there
	return Start(head), buffered
}

// columnsFunc returns how many columns there are if a line is the first row, or else 0.
type columnsFunc func(above []table.Row, line table.Row) int

// open reads a header, down to the first row.
func open(file io.Reader, columns columnsFunc) (*Layout, header, error) {
	return openSeparated(file, 0, columns)
}

// openSeparated is open for a table whose separator is known.
func openSeparated(file io.Reader, separator byte, columns columnsFunc) (*Layout, header, error) {
	t, above, err := table.OpenSeparated(text.NewLines(file), separator, columns)
	if err != nil {
		return nil, header{}, err
	}
	return newLayout(t), header{rows: above, lines: t.Preamble}, nil
}

// describe gives the columns, from one on, their names and units.
func (l *Layout) describe(from int, names, units table.Row) {
	for i := range l.Table.Columns[from:] {
		l.Table.Columns[from+i].Name = names.Cell(i)
		l.Table.Columns[from+i].Unit = units.Cell(i)
	}
}

func (l *Layout) setTime(column int, unit string) {
	l.Roles[column] = Time
	l.Table.Columns[column].Name = "time"
	l.Table.Columns[column].Unit = unit
}

// leaveOut passes over a column, whatever it holds.
func (l *Layout) leaveOut(column int) {
	l.Roles[column] = Unused
	l.Table.Columns[column].Numeric = false
}

// signature matches a line that starts with the pattern.
func signature(pattern string) *regexp.Regexp { return regexp.MustCompile(`(?im)^[ "]*` + pattern) }
