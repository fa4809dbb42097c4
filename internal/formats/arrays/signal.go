package arrays

import (
	"slices"

	"sinew/emg"
)

const (
	noAxis = -1

	// maxReadBytes matters in a table, where reading one column means reading whole records.
	maxReadBytes = 4 << 20
)

// view is samples by channels within an array. Along any other axis it stays at its start.
type view struct {
	*Array
	from          []int64
	time, channel int // axes
}

func newView(a *Array, time, channel int) view {
	return view{a, make([]int64, len(a.Shape)), time, channel}
}

// at returns the view moved along an axis.
func (v view) at(axis int, index int64) view {
	v.from = slices.Clone(v.from)
	v.from[axis] = index
	return v
}

func (v view) channels() int64 {
	if v.channel == noAxis {
		return 1
	}
	return v.Shape[v.channel]
}

// fill copies samples into the first columns of rows of the given width.
func (v view) fill(rows []float64, width, first, count int64) error {
	box := Box{slices.Clone(v.from), slices.Repeat([]int64{1}, len(v.from))}
	box.From[v.time] += first
	box.Shape[v.time] = count
	channels := v.channels()
	sampleStep, channelStep := channels, int64(1)
	if v.channel != noAxis {
		box.Shape[v.channel] = channels
	}
	if v.channel < v.time {
		sampleStep, channelStep = 1, count
	}
	values, err := v.read(box)
	if err != nil {
		return err
	}
	for i := range count {
		for c := range channels {
			rows[i*width+c] = values[i*sampleStep+c*channelStep]
		}
	}
	return nil
}

// piece is samples that follow each other without a break. Its views lie side by side.
type piece struct {
	length int64
	views  []view
}

// signal is an array, or a list of arrays, seen as channels. Its pieces lie end to end.
type signal struct {
	array  *Array // the first
	place  Place  // of that
	path   string // by which a user chooses it
	pieces []piece
	guess  string // how it is read, if the file does not settle that
}

func (s *signal) name() string { return s.place.name() }

// isList reports whether the signal is made of several arrays.
func (s *signal) isList() bool { return s.path != s.place.String() }

func (s *signal) channels() (count int64) {
	for _, v := range s.pieces[0].views {
		count += v.channels()
	}
	return count
}

func (s *signal) length() (length int64) {
	for _, p := range s.pieces {
		length += p.length
	}
	return length
}

func (s *signal) values() float64 { return float64(s.length()) * float64(s.channels()) }

// spans returns where each piece lies.
func (s *signal) spans() (spans []emg.Span) {
	var start int64
	for _, p := range s.pieces {
		spans = append(spans, emg.Span{Start: start, End: start + p.length})
		start += p.length
	}
	return spans
}

// keepsPace reports whether two signals have a sample for each other's.
func (s *signal) keepsPace(other *signal) bool {
	return slices.EqualFunc(s.pieces, other.pieces, func(a, b piece) bool { return a.length == b.length })
}

// fill copies samples of a piece into the first columns of rows of the given width.
func (p piece) fill(rows []float64, width, first, count int64) error {
	for _, v := range p.views {
		step := max(1, maxReadBytes/(v.channels()*int64(v.Number.Size)))
		for done := int64(0); done < count; done += step {
			if err := v.fill(rows[done*width:], width, first+done, min(step, count-done)); err != nil {
				return err
			}
		}
		rows = rows[v.channels():]
	}
	return nil
}

// scan visits the values of a signal of one channel.
func (s *signal) scan(visit func(sample int64, value float64) error) error {
	const step = 1 << 15
	var sample int64
	values := make([]float64, min(step, s.length()))
	for _, p := range s.pieces {
		for first := int64(0); first < p.length; first += step {
			count := min(step, p.length-first)
			if err := p.fill(values, 1, first, count); err != nil {
				return err
			}
			for _, value := range values[:count] {
				if err := visit(sample, value); err != nil {
					return err
				}
				sample++
			}
		}
	}
	return nil
}
