// Package noraxon reads the HTTP stream of Noraxon's MR software.
package noraxon

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"time"

	"sinew/acquisition"
	"sinew/emg"
	"sinew/internal/wire"
)

const (
	pollEvery    = 10 * time.Millisecond
	patience     = 3 * time.Second
	maxReplySize = 16 << 20
)

// Form describes the source.
func Form() acquisition.Form {
	return acquisition.Form{
		Title: "Noraxon MR", Address: "noraxon://localhost:9220",
		Help: "Switch on HTTP streaming in MR, and start a measurement. Every channel is taken.",
		Target: &acquisition.Setting{
			Label: "Computer", Type: "host", Required: true,
			Help: "The one that runs MR, and after a colon its port if that is not 9220.",
		},
	}
}

// Open connects to the MR that a URL such as noraxon://HOST:9220 names.
func Open(ctx context.Context, address *url.URL) (acquisition.Source, error) {
	if err := acquisition.ReadOptions(address).Err(); err != nil {
		return nil, err
	} else if address.Hostname() == "" {
		return nil, emg.Invalidf("it needs the computer that runs MR, as in noraxon://localhost:9220")
	}
	c := client{"http://" + net.JoinHostPort(address.Hostname(), cmp.Or(address.Port(), "9220")), &http.Client{
		Timeout: patience, Transport: &http.Transport{DialContext: wire.From(ctx).Dial},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
	return acquisition.Connect(ctx, func(ctx context.Context) (acquisition.Link, error) {
		l, err := c.subscribe(ctx)
		if err != nil {
			c.http.CloseIdleConnections()
			return acquisition.Link{}, fmt.Errorf("%w; check that MR is measuring, with HTTP streaming switched on", err)
		}
		return acquisition.Link{
			Streams: l.streams, Wrap: acquisition.Uncounted,
			Read: func(ctx context.Context, timer acquisition.Timer, deliver func(acquisition.Packet)) error {
				return c.poll(ctx, l, timer, deliver)
			},
			Close: func() error { c.http.CloseIdleConnections(); return nil },
		}, nil
	})
}

type client struct {
	root string
	http *http.Client
}

var errRefused = errors.New("MR refused")

func (c client) get(ctx context.Context, path string) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, c.root+path, nil)
	if err != nil {
		return nil, err
	}
	response, err := c.http.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, maxReplySize+1))
	if len(body) > maxReplySize {
		return nil, fmt.Errorf("the answer to %s is over %d MB", path, maxReplySize>>20)
	} else if response.StatusCode >= http.StatusMultipleChoices {
		return nil, fmt.Errorf("%w %s with status %d", errRefused, path, response.StatusCode)
	}
	return body, err
}

func (c client) subscribe(ctx context.Context) (*layout, error) {
	body, err := c.get(ctx, "/headers")
	if err != nil {
		return nil, err
	}
	l, err := readHeaders(body)
	if err == nil {
		_, err = c.get(ctx, "/disable/all")
	}
	for i := 0; err == nil && i < len(l.signals); i++ {
		_, err = c.get(ctx, fmt.Sprint("/enable/", l.signals[i].Index))
	}
	return l, err
}

func (c client) poll(ctx context.Context, l *layout, timer acquisition.Timer, deliver func(acquisition.Packet)) error {
	// Channels were enabled one by one, so their first samples are not of one moment. The first answer is dropped.
	for aligned := false; ; {
		body, err := c.get(ctx, "/samples")
		arrived := timer.Now()
		switch {
		case errors.Is(err, errRefused): // what MR says when it has nothing new is not known
		case err != nil:
			return err
		case !aligned:
			aligned = true
		case len(bytes.TrimSpace(body)) > 0:
			var reply samplesReply
			if err := json.Unmarshal(body, &reply); err != nil {
				return fmt.Errorf("MR's samples cannot be read: %w", err)
			} else if err := l.take(reply, arrived, deliver); err != nil {
				return err
			}
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pollEvery):
		}
	}
}
