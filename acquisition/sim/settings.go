package sim

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"sinew/acquisition"
	"sinew/emg"
)

type setting = acquisition.Setting

// Form describes the source.
func Form() acquisition.Form {
	return acquisition.Form{
		Title: "Simulated subject", Address: "sim:",
		Help:     "It follows the cues. It is for trying Sinew: scores on it say nothing about people.",
		Settings: acquisition.SettingsOf(func(o *acquisition.Options) { _, _, _ = readSettings(o, emg.Montage{}) }),
	}
}

func readSettings(options *acquisition.Options, montage emg.Montage) (s source, channels int, err error) {
	s.emg.Name = "Simulated EMG"
	s.angles = emg.Stream{Name: "Simulated angles", RateHz: cmp.Or(montage.JointRateHz, 100)}
	channels = options.As(setting{
		Label: "EMG channels", Help: "As many as the protocol has muscles, or else 8.", Blank: "The protocol's",
	}).Whole("channels", cmp.Or(len(montage.Muscles), 8), 1, emg.MaxChannels)
	s.emg.RateHz = options.As(setting{
		Label: "Rate in Hz", Help: "That of the protocol, or else 1000.", Blank: "The protocol's",
	}).Number("rate", cmp.Or(montage.RateHz, 1000), 100, 20_000)
	s.subject.seed = uint64(options.As(setting{
		Label: "Person", Help: "Another number is another anatomy, with other gains and reactions.",
	}).Whole("seed", 1, 0, math.MaxInt32))
	s.subject.day = uint64(options.As(setting{
		Label: "Day", Help: "Another number is another visit, with the electrodes put on again.",
	}).Whole("day", 0, 0, math.MaxInt32))
	s.mainsHz = options.As(setting{Label: "Hum in Hz", Help: "0 for none.", Rare: true}).Number("mains", 50, 0, 400)
	s.mishaps, err = readMishaps(options, channels)
	return s, channels, err
}

func readMishaps(options *acquisition.Options, channels int) (m mishaps, err error) {
	names := strings.Join(slices.Sorted(maps.Keys(faults)), ", ")
	items := options.As(setting{
		Label: "Faults", Help: "By channel, as in flat:1,mains:3. They are " + names + ".", Rare: true,
	}).List("faults")
	m.from = options.As(setting{
		Label: "Faults begin, in seconds", Help: "Until then the channels are sound.", Rare: true,
	}).Number("faults_from", 0, 0, 1e6)
	m.lag = options.As(setting{
		Label: "Lag in ms", Help: "How late the angles come, for trying the tap test.", Rare: true,
	}).Number("lag", 0, -1000, 1000) / 1000
	m.tapping = options.As(setting{
		Label: "Taps", Help: "With 1, the first channel of each stream is tapped once a second.", Rare: true,
	}).Whole("taps", 0, 0, 1) == 1
	for _, item := range items {
		name, number, _ := strings.Cut(item, ":")
		channel, err := strconv.Atoi(number)
		if faults[name] == nil || err != nil || channel < 1 || channel > channels {
			return m, emg.Invalidf("a fault is one of %s and a channel from 1 to %d, as in faults=flat:1, not %.40q",
				names, channels, item)
		}
		m.faults = append(m.faults, fault{channel - 1, faults[name]})
	}
	return m, nil
}
