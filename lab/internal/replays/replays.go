// Package replays writes and reads the source address that plays a stored session.
package replays

import (
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"sinew/emg"
)

// Scheme begins every replay's address.
const Scheme = "replay"

// Of returns the address that plays a session.
func Of(session int64) string { return fmt.Sprint(Scheme, ":", session) }

// Among reports whether any of the sources is a replay.
func Among(sources []string) bool {
	return slices.ContainsFunc(sources, func(source string) bool {
		address, err := url.Parse(strings.TrimSpace(source))
		return err == nil && address.Scheme == Scheme
	})
}

// Session returns the number of the session that a replay plays.
func Session(source string) (int64, error) {
	address, err := url.Parse(strings.TrimSpace(source))
	if err == nil {
		if id, err := strconv.ParseInt(address.Opaque, 10, 64); err == nil {
			return id, nil
		}
	}
	return 0, emg.Invalidf("a replay needs a session's number, as in %s", Of(3))
}
