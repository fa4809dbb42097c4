package exported

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/table"
	"sinew/formats/text"
	"sinew/internal/formats/sets"
)

// tableReader reads one stream's CSV file: the time, the channels, and perhaps the label and the phase.
type tableReader struct {
	table.Blocks
	headings []string // of the channels
	stream   emg.Stream
	start    float64
	promised int64

	hasLabels   bool
	labels      []emg.Label
	spellings   formats.Spellings
	class, step []byte // of the row before
}

func firstLine(head []byte) string {
	line, _, _ := strings.Cut(text.Decode(head), "\n")
	return line
}

// underHeading starts the rows at the second line.
func underHeading(above []table.Row, _ table.Row) int {
	if len(above) == 0 {
		return 0
	}
	return len(above[0])
}

func openTable(file formats.File, files formats.Opener) (*tableReader, error) {
	opening := ownHeading.FindStringSubmatch(firstLine(headOf(file)))
	if opening == nil {
		return nil, emg.Invalidf(`it does not begin with "time (s)", as the tables of an export do`)
	}
	contents, err := files.Stream(file)
	if err != nil {
		return nil, err
	}
	t, above, err := table.OpenSeparated(text.NewLines(contents), opening[1][0], underHeading)
	if err != nil {
		return nil, err
	}
	r := &tableReader{headings: above[0][1:], spellings: formats.Spellings{}}
	r.Table, r.Place = t, r.place
	last := len(above[0]) - 1
	r.hasLabels = above[0].Is(last, "trial phase") && above[0].Is(last-1, "label")
	if r.hasLabels {
		t.Columns[last].Numeric, t.Columns[last-1].Numeric = false, false
		r.headings = above[0][1 : last-1]
	}
	for i := range r.headings {
		r.Columns = append(r.Columns, i+1)
	}
	times := t.Preview(0)
	if len(times) == 0 || len(r.Columns) == 0 || !(math.Abs(times[0]) < 1e9) {
		return nil, emg.Invalidf("it has no rows of samples")
	}
	r.start = times[0]
	return r, nil
}

var nameAndUnit = regexp.MustCompile(`^(.*) \(([^()]*)\)$`)

// describeItself takes the channels from the heading, and the rate from the first rows.
func (r *tableReader) describeItself() error {
	r.stream.Name = "Signals"
	for _, heading := range r.headings {
		name, unit := sets.Plain(heading), ""
		if parts := nameAndUnit.FindStringSubmatch(name); parts != nil {
			name, unit = parts[1], parts[2]
		}
		r.stream.Channels = append(r.stream.Channels, formats.NewChannel(name, unit))
	}
	times := r.Table.Preview(0)
	var steps []float64
	for i := 1; i < len(times); i++ {
		steps = append(steps, times[i]-times[i-1])
	}
	slices.Sort(steps)
	if len(steps) == 0 || !(steps[len(steps)/2] > 0) {
		return emg.Invalidf("its times do not give a rate; to import it all the same, give none for its time column")
	}
	// Rows may have been deleted. The times are to a nanosecond, which is worth eight digits.
	seconds := times[len(times)-1] - times[0]
	rate := math.Round(seconds/steps[len(steps)/2]) / seconds
	r.stream.RateHz, _ = strconv.ParseFloat(fmt.Sprintf("%.8g", rate), 64)
	if !(r.stream.RateHz > 0) {
		return emg.Invalidf("its times do not rise")
	}
	return nil
}

// place makes a gap of rows that somebody has deleted, so that the labels stay on their samples.
func (r *tableReader) place(row []float64, next int64) (int64, error) {
	if r.Table.Empty() {
		return -1, nil
	}
	late := (row[0]-r.start)*r.stream.RateHz - float64(next)
	if !(late > -0.5 && late < formats.MaxGap) {
		return 0, emg.Invalidf("line %d: its time does not follow from the line before; "+
			"to read it as any other table, name its time column", r.Table.Line())
	}
	at := next + int64(math.Round(late))
	if r.hasLabels {
		return at, r.addLabel(at)
	}
	return at, nil
}

func (r *tableReader) addLabel(sample int64) error {
	class, step := r.Table.Text(len(r.Columns)+1), r.Table.Text(len(r.Columns)+2)
	same := bytes.Equal(class, r.class) && bytes.Equal(step, r.step)
	r.class, r.step = append(r.class[:0], class...), append(r.step[:0], step...)
	last := len(r.labels) - 1
	if len(class)+len(step) == 0 {
		return nil
	}
	if same {
		r.labels[last].Span.End = sample + 1
		return nil
	}
	span, movement := emg.Span{Start: sample, End: sample + 1}, r.spellings.Of(sets.Plain(text.String(class)))
	label, isPhase := formats.PhaseLabel(movement, emg.Phase(strings.ToLower(string(step))), span)
	if !isPhase {
		label, _ = formats.PhaseLabel(movement, emg.PhaseHold, span)
	}
	switch {
	case last >= 0 && r.labels[last].Span.End == sample && r.labels[last].Phase == label.Phase &&
		r.labels[last].Movement == movement:
		r.labels[last].Span.End++
	case len(r.labels) == sets.MaxLabels:
		return emg.Invalidf("line %d: the label has changed %d times, which is the limit",
			r.Table.Line(), len(r.labels))
	default:
		r.labels = append(r.labels, label)
	}
	return nil
}

// trials gives relaxing and preparing, which the label column does not name, the movement that comes next to them.
func (r *tableReader) trials() []emg.Trial {
	labels := slices.Clone(r.labels)
	for i, label := range slices.Backward(labels) {
		switch {
		case label.Phase != emg.PhaseRelax && label.Phase != emg.PhasePrepare:
		case i+1 < len(labels) && labels[i+1].Span.Start == label.Span.End:
			labels[i].Movement = labels[i+1].Movement
		case i > 0 && labels[i-1].Span.End == label.Span.Start && labels[i-1].Movement != "":
			labels[i].Movement = labels[i-1].Movement
		default:
			labels[i].Movement = emg.Rest
		}
	}
	trials := formats.TrialsOfPhases(slices.DeleteFunc(labels, func(l emg.Label) bool { return l.Movement == "" }))
	formats.CountRepetitions(trials)
	return asDetected(trials)
}

func (r *tableReader) Contents() formats.Contents {
	r.Table.WarnOfLength(r.promised, r.Len())
	return formats.Contents{
		Streams: []emg.Stream{r.stream}, Clocks: []emg.Clock{{Offset: r.start, RateHz: r.stream.RateHz}},
		Trials: r.trials(), Warnings: r.Table.Warnings,
	}
}
