package rig

import (
	"cmp"
	"fmt"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"sinew/acquisition"
	"sinew/emg"
)

// sensor is a channel that carries a force, a torque, a switch or the like. It reads (value - zero) * scale.
type sensor struct {
	input       string // the channel, by the device's name for it or by its number in the source
	name, unit  string // the device's own if empty
	scale, zero float64

	position int // among the source's sensors
	column   int // in its stream
}

// readSensors reads settings such as "EMG 3,Grip,N,98.1,0.02", of which only the first part is needed.
func readSensors(settings []string) ([]sensor, error) {
	const parts, largest = 5, 1e12
	var sensors []sensor
	for position, setting := range settings {
		given := strings.Split(setting, ",")
		fields := make([]string, parts)
		for i := range min(parts, len(given)) {
			fields[i] = strings.TrimSpace(given[i])
		}
		scale, scaleErr := strconv.ParseFloat(cmp.Or(fields[3], "1"), 64)
		zero, zeroErr := strconv.ParseFloat(cmp.Or(fields[4], "0"), 64)
		sound := scaleErr == nil && zeroErr == nil && scale != 0 && math.Abs(scale) < largest && math.Abs(zero) < largest
		if len(given) > parts || fields[0] == "" || !sound {
			return nil, emg.Invalidf("a sensor is a channel, a name, a unit, a scale other than 0 and a zero, "+
				"as in sensor=EMG 3,Grip,N,98.1,0, not %.80q", setting)
		}
		sensors = append(sensors, sensor{
			input: fields[0], name: fields[1], unit: fields[2], scale: scale, zero: zero, position: position,
		})
	}
	return sensors, nil
}

func (s sensor) String() string {
	return fmt.Sprintf("%s,%s,%s,%.7g,%.7g", s.input, s.name, s.unit, s.scale, s.zero)
}

// inputsOf lists the channels of all a source's streams.
func inputsOf(source acquisition.Source) []string {
	names := []string{}
	for _, stream := range source.Streams() {
		names = append(names, stream.Names()...)
	}
	return names
}

// find returns the sensor's place among a source's channels.
func (s sensor) find(inputs []string) (int, error) {
	isNamed := func(name string) bool { return strings.EqualFold(name, s.input) }
	at := slices.IndexFunc(inputs, isNamed)
	number, err := strconv.Atoi(s.input)
	switch {
	case at >= 0 && slices.ContainsFunc(inputs[at+1:], isNamed):
		return 0, emg.Invalidf("it has several channels %.60q; give the sensor's number, such as %d", s.input, at+1)
	case at >= 0:
		return at, nil
	case err == nil && number >= 1 && number <= len(inputs):
		return number - 1, nil
	}
	return 0, emg.Invalidf("it has no channel %.60q for a sensor; it has %.300s", s.input, strings.Join(inputs, ", "))
}

// attach makes the sensors' channels what they are said to be. One in degrees, such as a goniometer, is an angle.
func (c *calibrated) attach(sensors []sensor) error {
	inputs := inputsOf(c.Source)
	taken := map[int]bool{}
	for _, s := range sensors {
		at, err := s.find(inputs)
		if err != nil {
			return err
		} else if taken[at] {
			return emg.Invalidf("two sensors are on the channel %s", inputs[at])
		}
		taken[at] = true
		stream := 0
		for s.column = at; s.column >= len(c.streams[stream].Channels); stream++ {
			s.column -= len(c.streams[stream].Channels)
		}
		channel := &c.streams[stream].Channels[s.column]
		channel.Name = cmp.Or(acquisition.Label(s.name), channel.Name)
		channel.Unit = acquisition.Unit(cmp.Or(s.unit, channel.Unit))
		if slices.Contains(c.adjustments[stream].reversed, s.column) {
			return emg.Invalidf("%s is a sensor, so reverse it by a negative scale and not in joints", inputs[at])
		}
		channel.Kind = emg.KindOther
		if _, isAngle := fullTurn[channel.Unit]; isAngle {
			channel.Kind = emg.KindKinematic
		}
		c.adjustments[stream].sensors = append(c.adjustments[stream].sensors, s)
	}
	return nil
}

// scaledTwice tells of sensors on channels that a driver's setting scales as EMG, since changing it spoils them.
func (c *calibrated) scaledTwice(address *url.URL) (notes []string) {
	for i, stream := range c.Source.Streams() {
		for _, s := range c.adjustments[i].sensors {
			if stream.Channels[s.column].Kind == emg.KindEMG && address.Query().Has("scale") {
				notes = append(notes, fmt.Sprintf("%s is on an EMG column, so the EMG scale applies to it too. "+
					"Make its column a force or switch, and zero and scale it again.", c.streams[i].Channels[s.column].Name))
			}
		}
	}
	return notes
}

// Level is what a sensor has read in the last moment.
type Level struct {
	Stream  int      `json:"stream"`
	Channel int      `json:"channel"`
	Value   *float64 `json:"value"` // nil while it sends nothing
}

// Levels returns those of all the sensors.
func (r *Rig) Levels() []Level {
	const seconds = 0.1
	levels := []Level{}
	for stream, a := range r.adjustments {
		for _, s := range a.sensors {
			level := Level{Stream: stream, Channel: s.column}
			if values := r.recent(stream, s.column, seconds); len(values) > 0 {
				level.Value = new(stat.Mean(values, nil))
			}
			levels = append(levels, level)
		}
	}
	return levels
}

// recent returns the values that a channel has had in its last seconds.
func (r *Rig) recent(stream, channel int, seconds float64) (values []float64) {
	samples := max(1, int64(seconds*r.Streams[stream].RateHz))
	r.EachLatest(stream, samples, []int{channel}, func(_ int, series emg.Block) {
		values = slices.DeleteFunc(series.Values, math.IsNaN)
	})
	return values
}

// Readdressed is a source with a setting that was measured.
type Readdressed struct {
	Source  int    `json:"source"` // its position in the Spec
	Address string `json:"address"`
}

// CalibrateSensor returns the URL under which a sensor's last half second would have read the load. A load of 0 sets
// its zero, and any other its scale. Both stand in the URL, so a session and a saved set-up keep them.
func (r *Rig) CalibrateSensor(stream, channel int, load float64) (Readdressed, error) {
	const seconds, leastOverNoise = 0.5, 5
	s, err := r.sensorAt(stream, channel)
	if err != nil {
		return Readdressed{}, err
	}
	values := r.recent(stream, channel, seconds)
	if notices := r.dropoutNotices(); len(notices) > 0 {
		return Readdressed{}, emg.Conflictf("%s", notices[0])
	} else if len(values) == 0 {
		return Readdressed{}, emg.Conflictf("the sensor has sent nothing yet; wait a second, and try again")
	}
	mean, deviation := stat.PopMeanStdDev(values, nil)
	if zeros := r.Calibration(stream).Zeros; zeros != nil {
		mean += zeros[channel] // those of the angles do not outlast the URL
	}
	switch {
	case load == 0:
		s.zero += mean / s.scale
	case math.Abs(mean) <= leastOverNoise*deviation:
		return Readdressed{}, emg.Conflictf("it reads %.3g ± %.2g, which is too unsteady or too near its zero to scale by; "+
			"zero it unloaded, and then hold the load still", mean, deviation)
	default:
		s.scale *= load / mean
	}
	source := r.SourceOf(stream)
	p, err := parse(r.spec.Sources[source])
	if err != nil {
		return Readdressed{}, err
	}
	p.mounting.sensors[s.position] = s
	var settings []string
	for _, each := range p.mounting.sensors {
		settings = append(settings, each.String())
	}
	return Readdressed{source, withSetting(r.spec.Sources[source], "sensor", settings...)}, nil
}

func (r *Rig) sensorAt(stream, channel int) (sensor, error) {
	if stream >= 0 && stream < len(r.adjustments) {
		for _, s := range r.adjustments[stream].sensors {
			if s.column == channel {
				return s, nil
			}
		}
	}
	return sensor{}, emg.NotFoundf("no sensor is on that channel")
}
