package review_test

import (
	"math"
	"testing"

	"sinew/emg/emgtest"
	"sinew/internal/processing"
	"sinew/lab/edit"
	"sinew/lab/labtest"
	"sinew/lab/review"
)

func TestViewsFollowTheProcessingAtAnyZoom(t *testing.T) {
	l := labtest.Open(t)
	id := labtest.Record(t, l, "quick", "sim:?channels=32&rate=4000") // 8.7 million values
	greatest := func(mode string, start, end float64) (value float64) {
		view := review.View{Shown: review.Interval{Start: start, End: end}, Bins: 2000, Mode: mode}
		peaks, clock, err := l.Review.Peaks(t.Context(), id, view)
		emgtest.Check(t, err)
		for sample := clock.Index(16); sample < clock.Index(19); sample += peaks.BinSize {
			_, high := peaks.At(int(sample/peaks.BinSize-peaks.FirstBin), 1)
			value = max(value, high)
		}
		return value
	}
	wide, narrow := greatest("envelope", 0, 68), greatest("envelope", 15, 20)
	if !(math.Abs(wide/narrow-1) < 0.01) {
		t.Errorf("the envelope peaks at %g in the whole view, and at %g close up", wide, narrow)
	}
	before, p := greatest("filtered", 15, 20), processing.Standard()
	p.Gain = 100
	labtest.Edit(t, l, id, edit.Request{Action: "settings", Choice: processing.Choice{Processing: &p}})
	if after := greatest("filtered", 15, 20); !(math.Abs(before/after-100) < 0.001) {
		t.Errorf("a gain of 100 takes the peak from %g to %g", before, after)
	}
	image, err := l.Review.Spectrogram(t.Context(), id, review.View{Shown: review.Interval{End: 68}, Bins: 10})
	if err != nil || len(image) != 32*32*10 {
		t.Errorf("the whole spectrogram has %d bytes: %v", len(image), err)
	}
}
