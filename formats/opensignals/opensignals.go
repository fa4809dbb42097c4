// Package opensignals reads the text that PLUX's OpenSignals writes for BITalino and biosignalsplux devices.
package opensignals

import (
	"encoding/json"
	"io"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"sinew/emg"
	"sinew/formats"
	"sinew/formats/table"
	"sinew/formats/text"
	"sinew/internal/meaning"
)

var signature = regexp.MustCompile(`(?im)^"?# ?OpenSignals Text File Format`)

// Format is recognised by its first line.
var Format = formats.Format{Name: "opensignals", Detect: func(head []byte) bool { return signature.MatchString(text.Decode(head)) }, Open: open}

type device struct {
	Model     string   `json:"device"`
	Position  int      `json:"position"`
	RateHz    float64  `json:"sampling rate"`
	Columns   []string `json:"column"`
	Labels    []string `json:"label"` // of the last columns, which are the sensors
	Sensors   []string `json:"sensor"`
	Date      string   `json:"date"`
	Time      string   `json:"time"`
	Converted int      `json:"convertedValues"`
}

type reader struct {
	table.Blocks
	stream  emg.Stream
	started time.Time
}

func open(file io.Reader) (formats.Reader, error) {
	t, _, err := table.OpenExport(text.NewLines(file), func(above []table.Row, line table.Row) int {
		if len(above) > 0 && line.StartsWithNumber() {
			return len(line)
		}
		return 0
	})
	if err != nil {
		return nil, err
	}
	devices, err := readDevices(t.Preamble)
	if err != nil {
		return nil, err
	}
	r := &reader{stream: emg.Stream{Name: "Signals", RateHz: devices[0].RateHz}}
	r.started = t.Date(devices[0].Date + " " + devices[0].Time)
	counter := &table.Counter{Table: t, Step: 1, Modulus: 1 << 16}
	if strings.HasPrefix(strings.ToLower(devices[0].Model), "bitalino") {
		counter.Modulus = 16
	}
	r.Table, r.Place = t, func(row []float64, next int64) (int64, error) {
		for _, column := range r.Columns {
			if _, fraction := math.Modf(row[column]); math.Abs(fraction) > 0 && devices[0].Converted == 0 {
				return 0, emg.Invalidf("line %d, column %d: the header says these are whole counts; save the file without thousands separators", t.Line(), column+1)
			}
		}
		return counter.Place(row, next)
	}
	first := 0
	for _, d := range devices {
		digital := len(d.Columns) - len(d.Sensors)
		if digital < 1 || len(d.Labels) != len(d.Sensors) || d.RateHz != r.stream.RateHz {
			return nil, emg.Invalidf("its header's columns, sensors and rates do not agree with each other")
		}
		for i, sensor := range d.Sensors {
			r.add(first+digital+i, d.channel(d.Labels[i], sensor))
		}
		for i := 1; i < digital; i++ {
			r.add(first+i, emg.Channel{Name: d.Columns[i], Kind: emg.KindOther, Unit: formats.Counts})
		}
		first += len(d.Columns)
	}
	if first != len(t.Columns) || len(r.Columns) == 0 {
		return nil, emg.Invalidf("its header describes %d columns, but its rows have %d", first, len(t.Columns))
	}
	formats.NameApart(r.stream.Channels)
	return r, nil
}

// byPosition puts devices of the same position, or of none, in the order of their addresses.
func byPosition(devices map[string]device) (ordered []device) {
	for _, address := range slices.Sorted(maps.Keys(devices)) {
		ordered = append(ordered, devices[address])
	}
	slices.SortStableFunc(ordered, func(a, b device) int { return a.Position - b.Position })
	return ordered
}

func readDevices(header []string) ([]device, error) {
	var devices map[string]device
	for _, line := range header {
		if at := strings.Index(line, "{"); at >= 0 && json.NewDecoder(strings.NewReader(line[at:])).Decode(&devices) == nil && len(devices) > 0 {
			return byPosition(devices), nil
		}
	}
	return nil, emg.Invalidf("the line of JSON that describes its devices is missing or damaged")
}

func (d device) channel(label, sensor string) emg.Channel {
	kind, unit := meaning.OfSensor(sensor)
	c := emg.Channel{Name: label + " " + sensor, Kind: kind, Unit: formats.Counts}
	if d.Converted != 0 {
		c.Unit = unit
	}
	return c
}

func (r *reader) add(column int, channel emg.Channel) {
	r.Columns, r.stream.Channels = append(r.Columns, column), append(r.stream.Channels, channel)
}

func (r *reader) Contents() formats.Contents {
	return formats.Contents{Streams: []emg.Stream{r.stream}, Warnings: r.Table.Warnings, Started: r.started}
}
