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

// Choice returns a setting that must be one of the choices. The first is the fallback.
func (o *Options) Choice(name string, choices ...string) string {
	value := strings.ToLower(o.Text(name, choices[0]))
	if !slices.Contains(choices, value) {
		o.err = errors.Join(o.err, emg.Invalidf("%s must be one of %s, not %.40q", name, strings.Join(choices, ", "), value))
		return choices[0]
	}
	return value
}

// List returns a setting's items, which commas part.
func (o *Options) List(name string) []string {
	text := o.Text(name, "")
	if text == "" {
		return nil
	}
	items := strings.Split(text, ",")
	for i, item := range items {
		items[i] = strings.TrimSpace(item)
	}
	return items
}

// Rest returns the settings that nobody has asked for, as a query for another reader, and reports those that were wrong.
func (o *Options) Rest() (string, error) {
	rest := maps.Clone(o.values)
	maps.DeleteFunc(rest, func(name string, _ []string) bool { return slices.Contains(o.known, name) })
	return rest.Encode(), o.err
}

// Target returns what stands between a URL's scheme and its settings, such as a port's or a stream's name.
func Target(source *url.URL) string {
	if name, err := url.PathUnescape(source.Opaque); err == nil {
		return name + source.Host + source.Path
	}
	return source.Opaque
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
