package acquisition

import (
	"cmp"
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
	asked  []Setting
	next   Setting // what has been said of the setting that is asked for next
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

// As describes the setting that is asked for next. Its name, type and limits come from the asking.
func (o *Options) As(setting Setting) *Options {
	o.next = setting
	return o
}

// ask notes a setting, and returns its value, which is empty if it is absent or blank.
func (o *Options) ask(name, kind, fallback string) string {
	setting := o.next
	setting.Name = name
	setting.Type = cmp.Or(setting.Type, kind)
	setting.Blank = cmp.Or(setting.Blank, fallback)
	o.asked, o.next = append(o.asked, setting), Setting{}
	return strings.TrimSpace(o.values.Get(name))
}

func (o *Options) known() []string {
	var names []string
	for _, setting := range o.asked {
		names = append(names, setting.Name)
	}
	return names
}

// Text returns a setting, or the fallback if it is absent or blank.
func (o *Options) Text(name, fallback string) string {
	return cmp.Or(o.ask(name, "text", fallback), fallback)
}

// Number returns a setting that must lie between least and most.
func (o *Options) Number(name string, fallback, least, most float64) float64 {
	o.next.Least, o.next.Most = least, most
	usual := strconv.FormatFloat(fallback, 'f', -1, 64)
	text := cmp.Or(o.ask(name, "number", usual), usual)
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(value >= least && value <= most) {
		o.err = errors.Join(o.err, emg.Invalidf("%s must be a number from %.10g to %.10g, not %q", name, least, most, text))
		return least
	}
	return value
}

// Whole returns a setting that must be a whole number between least and most.
func (o *Options) Whole(name string, fallback, least, most int) int {
	o.next.Type = "whole"
	value := o.Number(name, float64(fallback), float64(least), float64(most))
	if value != float64(int(value)) {
		o.err = errors.Join(o.err, emg.Invalidf("%s must be a whole number, not %g", name, value))
	}
	return int(value)
}

// Choice returns a setting that must be one of the choices. The first is the fallback.
func (o *Options) Choice(name string, choices ...string) string {
	o.next.Choices = choices
	value := strings.ToLower(cmp.Or(o.ask(name, "choice", choices[0]), choices[0]))
	if !slices.Contains(choices, value) {
		o.err = errors.Join(o.err, emg.Invalidf("%s must be one of %s, not %.40q", name, strings.Join(choices, ", "), value))
		return choices[0]
	}
	return value
}

// List returns a setting's items, which commas part.
func (o *Options) List(name string) []string {
	text := o.ask(name, "list", "")
	if text == "" {
		return nil
	}
	items := strings.Split(text, ",")
	for i, item := range items {
		items[i] = strings.TrimSpace(item)
	}
	return items
}

// Each returns every value of a setting that may be given more than once.
func (o *Options) Each(name string) []string {
	o.ask(name, "text", "")
	return o.values[name]
}

// Rest returns the settings that nobody has asked for, as a query for another reader, and reports those that were wrong.
func (o *Options) Rest() (string, error) {
	rest := maps.Clone(o.values)
	for _, name := range o.known() {
		delete(rest, name)
	}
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
	known := o.known()
	for _, name := range slices.Sorted(maps.Keys(o.values)) {
		if len(known) == 0 {
			return emg.Invalidf("it takes no settings, but was given %q", name)
		} else if !slices.Contains(known, name) {
			return emg.Invalidf("it has no setting %q; its settings are %s", name, strings.Join(known, ", "))
		}
	}
	return o.err
}
