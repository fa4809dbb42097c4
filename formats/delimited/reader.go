package delimited

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/internal/dialect"
	"sinew/formats/internal/timecolumn"
	"sinew/formats/table"
)

// reader notes labels, comments and takes by row, since a row's sample is known only once its time has been judged.
type reader struct {
	layout  *dialect.Layout
	givenHz float64
	rows    table.Blocks
	stream  emg.Stream
	clock   *timecolumn.Clock // nil without a time column

	labels   *labelColumn
	comments timecolumn.Comments
	takes    []int64

	length int64   // of what has been handed on
	reach  []int64 // by channel: where its last value ends
}

func (r *reader) place(row []float64, at int64) (_ int64, err error) {
	t := r.rows.Table
	// Where times say what is missing, a row of empty cells is only a blank row.
	if t.Empty() && (r.clock != nil || r.layout.Counter != nil) {
		return -1, nil
	}
	if r.layout.Counter != nil {
		at, err = r.layout.Counter.Place(row, at)
	}
	if err == nil && r.layout.Visit != nil {
		err = r.visit(row, at)
	}
	if err == nil && r.clock != nil {
		err = r.clock.Add(row, at)
	}
	if err == nil && r.labels != nil {
		err = r.labels.add(t, row, at)
	}
	if r.layout.Comments != nil {
		for _, comment := range r.layout.Comments(row) {
			r.comments.Add(at, comment)
		}
	}
	return at, err
}

func (r *reader) visit(row []float64, at int64) error {
	fresh, err := r.layout.Visit(row)
	if err != nil || !fresh {
		return err
	}
	if len(r.takes) == formats.MaxTrials {
		return emg.Invalidf("line %d: it has more than %d blocks, which is the limit",
			r.rows.Table.Line(), formats.MaxTrials)
	}
	r.takes = append(r.takes, at)
	if r.clock != nil {
		r.clock.Resume()
	}
	return nil
}

func (r *reader) Next() (_ int, block emg.Block, err error) {
	if r.clock != nil {
		_, block, err = r.clock.Next()
	} else {
		_, block, err = r.rows.Next()
	}
	if errors.Is(err, io.EOF) {
		r.rows.Table.WarnOfLength(r.layout.Promised, r.rows.Len())
	}
	r.length = max(r.length, block.Span().End)
	for c := range block.Channels {
		for i := block.Len() - 1; i >= 0; i-- {
			if !math.IsNaN(block.Row(i)[c]) {
				r.reach[c] = block.First + int64(i) + 1
				break
			}
		}
	}
	return 0, block, err
}

func (r *reader) sampleOf(row int64) int64 {
	if r.clock == nil {
		return row
	}
	return r.clock.Sample(row)
}

func (r *reader) Contents() formats.Contents {
	contents := formats.Contents{Streams: []emg.Stream{r.stream}, Doubt: r.judgeShortColumns()}
	contents.Started = r.layout.Started
	contents.Warnings = r.rows.Table.Warnings
	if r.clock != nil {
		contents.Streams[0].RateHz = r.clock.RateHz()
		contents.Warnings = slices.Concat(contents.Warnings, r.clock.Warnings(r.givenHz))
		contents.Axis = r.clock.Axis()
		contents.Started = cmp.Or(contents.Started, r.clock.Started())
	}
	if r.labels != nil {
		contents.Trials = formats.MapSpans(r.labels.trials(), func(rows emg.Span) emg.Span {
			return emg.Span{Start: r.sampleOf(rows.Start), End: r.sampleOf(rows.End-1) + 1}
		})
	}
	for _, row := range r.takes {
		contents.Takes = append(contents.Takes, r.sampleOf(row))
	}
	contents.Events = r.comments.Events(r.sampleOf, cmp.Or(contents.Streams[0].RateHz, r.givenHz))
	return contents
}

// judgeShortColumns warns of channels that end early, and returns the doubt if one seems to have a lower rate.
func (r *reader) judgeShortColumns() (doubt string) {
	for c, channel := range r.stream.Channels {
		if r.reach[c] == 0 || r.reach[c] >= r.length*9/10 {
			continue
		}
		// Some programs write a slower channel from the top, so that it ends at a whole fraction of the others.
		times := math.Round(float64(r.length) / float64(r.reach[c]))
		if times >= 2 && r.reach[c] >= 100 && math.Abs(float64(r.length)/times-float64(r.reach[c])) <= 1 {
			doubt = cmp.Or(doubt, fmt.Sprintf("%s stops after %d of %d rows, "+
				"as if it were sampled %g times more slowly; give each channel's rate (--rates on the command line)",
				channel.Name, r.reach[c], r.length, times))
		} else if channel.Kind != emg.KindOther {
			r.rows.Table.Warn("%s stops after %d of %d rows; if it has a lower rate than the other columns, "+
				"give each channel's rate", channel.Name, r.reach[c], r.length)
		}
	}
	return doubt
}
