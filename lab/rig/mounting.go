package rig

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"sinew/acquisition"
	"sinew/emg"
)

// mounting holds the settings that any source takes.
type mounting struct {
	latency, motionLatency float64
	joints                 []string
	sensors                []sensor
}

func readMounting(options *acquisition.Options) (m mounting, err error) {
	type setting = acquisition.Setting
	const most = 1000 * MaxLatency
	m.sensors, err = readSensors(options.As(setting{
		Label: "Force, torque and footswitches", Type: "sensors",
		Help: "Channels that carry such a sensor. Each reads (value − zero) × scale, and is not taken for EMG.",
	}).Each("sensor"))
	milliseconds := options.As(setting{
		Label: "Latency in ms", Help: "How late its samples and markers come.", Rare: true,
	}).Number("latency", 0, -most, most)
	m.latency = milliseconds / 1000
	m.motionLatency = options.As(setting{
		Label: "Latency of motion in ms", Blank: "The same", Rare: true,
		Help: "For its streams without EMG. The tap test measures it.",
	}).Number("motion_latency", milliseconds, -most, most) / 1000
	m.joints = options.As(setting{
		Label: "Joints", Rare: true,
		Help: "Names for its angles, in order. A blank keeps a name, and a minus reverses: pronation,-wrist_flexion.",
	}).List("joints")
	return m, err
}

// takeMounting removes those settings from the address, and leaves the driver's own.
func takeMounting(address *url.URL) (mounting, error) {
	options := acquisition.ReadOptions(address)
	m, wrong := readMounting(options)
	rest, err := options.Rest()
	address.RawQuery = rest
	return m, cmp.Or(err, wrong)
}

func (m mounting) apply(source acquisition.Source) (*calibrated, error) {
	c := &calibrated{Source: source, latency: m.latency, streams: slices.Clone(source.Streams())}
	for i := range c.streams {
		c.streams[i].Channels = slices.Clone(c.streams[i].Channels)
		c.adjustments = append(c.adjustments, &adjustment{latency: m.latency, channels: c.streams[i].Channels})
	}
	if err := cmp.Or(c.nameJoints(m.joints), c.attach(m.sensors)); err != nil {
		return c, err
	}
	for i, stream := range c.streams {
		if !hasEMG(stream) {
			c.adjustments[i].latency = m.motionLatency
		}
		distinct := slices.Compact(slices.Sorted(slices.Values(stream.Names())))
		if len(m.joints)+len(m.sensors) > 0 && len(distinct) < len(stream.Channels) {
			return c, emg.Invalidf("joints or sensor gives two channels the same name")
		}
	}
	return c, nil
}

func (c *calibrated) nameJoints(joints []string) error {
	named := 0
	for i, stream := range c.streams {
		_, columns := stream.Only(emg.KindKinematic)
		for _, column := range columns[:min(len(columns), len(joints)-named)] {
			name, reversed := strings.CutPrefix(joints[named], "-")
			named++
			if reversed {
				c.adjustments[i].reversed = append(c.adjustments[i].reversed, column)
			}
			stream.Channels[column].Name = cmp.Or(acquisition.Label(name), stream.Channels[column].Name)
		}
	}
	if named < len(joints) {
		return emg.Invalidf("joints names %d angles, but it has %d", len(joints), named)
	}
	return nil
}

// withSetting gives a setting those values, and leaves the rest of the URL as it was typed.
func withSetting(source, name string, values ...string) string {
	base, query, _ := strings.Cut(strings.TrimSpace(source), "?")
	settings := slices.DeleteFunc(strings.Split(query, "&"), func(s string) bool {
		return s == "" || strings.HasPrefix(s, name+"=")
	})
	for _, value := range values {
		settings = append(settings, name+"="+strings.ReplaceAll(url.QueryEscape(value), "%2C", ","))
	}
	return base + "?" + strings.Join(settings, "&")
}
