package acquisition

import (
	"errors"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"sinew/emg"
)

// Options reads the settings after the ? of a source's URL. Ask for each, then call Err once.
type Options struct {
	values url.Values
	known  []string
	err    error
}

// ReadOptions begins reading a URL's settings.
func ReadOptions(source *url.URL) *Options {
	values, err := url.ParseQuery(source.RawQuery)
	if err != nil {
		err = emg.Invalidf("its settings cannot be read: %w", err)
	}
	return &Options{values: values, err: err}
}

// Text returns a setting, or the fallback if it is absent or blank.
func (o *Options) Text(name, fallback string) string {
	o.known = append(o.known, name)
	if value := strings.TrimSpace(o.values.Get(name)); value != "" {
		return value
	}
	return fallback
}

// Number returns a setting that must lie between least and most.
func (o *Options) Number(name string, fallback, least, most float64) float64 {
	text := o.Text(name, strconv.FormatFloat(fallback, 'f', -1, 64))
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(value >= least && value <= most) {
		o.err = errors.Join(o.err, emg.Invalidf("%s must be a number from %.10g to %.10g, not %q", name, least, most, text))
		return least
	}
	return value
}

// Whole returns a setting that must be a whole number between least and most.
func (o *Options) Whole(name string, fallback, least, most int) int {
	value := o.Number(name, float64(fallback), float64(least), float64(most))
	if value != float64(int(value)) {
		o.err = errors.Join(o.err, emg.Invalidf("%s must be a whole number, not %g", name, value))
	}
	return int(value)
}

// Err reports the settings that were wrong, or that nobody asked for.
func (o *Options) Err() error {
	for _, name := range slices.Sorted(maps.Keys(o.values)) {
		if len(o.known) == 0 {
			return emg.Invalidf("it takes no settings, but was given %q", name)
		} else if !slices.Contains(o.known, name) {
			return emg.Invalidf("it has no setting %q; its settings are %s", name, strings.Join(o.known, ", "))
		}
	}
	return o.err
}
