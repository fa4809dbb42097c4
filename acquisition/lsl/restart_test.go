package lsl

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"net/url"
	"testing"
	"time"

	"sinew/acquisition"
	"sinew/acquisition/sourcetest"
	"sinew/emg"
	"sinew/emg/emgtest"
)

func TestARestartedScriptIsPickedUpUnlessItsIDWasGiven(t *testing.T) {
	t.Parallel()
	d, name := sourcetest.NewDevice(), rand.Text()
	first := sourcetest.ServeLSL(t, d, name)
	var sources []acquisition.Source
	for _, settings := range []string{"", "id=" + first.SourceID} {
		source, err := Open(t.Context(), &url.URL{Opaque: name, RawQuery: settings})
		emgtest.Check(t, err)
		sources = append(sources, source)
	}
	feed := acquisition.NewFeed(sources)
	feed.Start(1)
	defer feed.Close()
	newest := func(stream int) float64 {
		block := feed.Latest(stream, 1)
		if block.Len() == 0 {
			return 0
		}
		return block.Values[0]
	}
	emgtest.Eventually(t, "samples", func() bool { return newest(0) > 0 && newest(1) > 0 })

	first.End()
	emgtest.Eventually(t, "the dropouts", func() bool { return len(feed.Dropouts(time.Minute)) == 2 })
	restarted := float64(d.Taken(1000))
	sourcetest.ServeLSL(t, d, name)
	emgtest.Eventually(t, "the new outlet's samples", func() bool { return newest(0) > restarted })
	emgtest.Eventually(t, "the search for the old ID to fail", func() bool {
		dropouts := feed.Dropouts(time.Minute)
		return len(dropouts) == 1 && dropouts[0].Source == 1 && errors.Is(dropouts[0].Cause, emg.ErrNotFound)
	})
	if newest(1) > restarted {
		t.Error("a stream of another ID was taken for the one that was asked for")
	}
}

func TestAnExchangeIsPlayedBackAndHoldsNoSubjectDetails(t *testing.T) {
	t.Parallel()
	d, name := sourcetest.NewDevice(), rand.Text()
	sourcetest.ServeLSL(t, d, name)
	file := d.Replays(t, func(ctx context.Context) (acquisition.Source, error) { return Open(ctx, &url.URL{Opaque: name}) })
	for text, want := range map[string]bool{"Biceps": true, "labpc": false, "born-1970": false} {
		if bytes.Contains(file, []byte(text)) != want {
			t.Errorf("%s in the file: want %t", text, want)
		}
	}
}
