package arrays

import (
	"slices"
	"strings"
	"time"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/meaning"
)

// openSignals reads a device's group in the HDF5 file of PLUX's OpenSignals: the sensors in raw, where nSeq counts
// the samples, and the digital lines. Its other groups are summaries for drawing.
func (r *reader) openSignals() (bool, error) {
	place := r.lead.place
	counters := where(r.all, func(s *signal) bool {
		return len(s.place) == 3 && s.place[1] == "raw" && s.name() == "nSeq" && s.channels() == 1
	})
	at := slices.IndexFunc(counters, func(s *signal) bool { return s.place.shared(place) > 0 })
	if at < 0 || len(place) != 3 || place[1] != "raw" {
		return false, nil
	}
	counter := counters[at]
	r.signals = nil
	var channels []emg.Channel
	for _, group := range []string{"raw", "digital"} {
		members := where(r.all, func(s *signal) bool {
			isMember := s.place.shared(Place{place[0], group}) == 2
			return isMember && s != counter && s.channels() == 1 && s.keepsPace(counter)
		})
		slices.SortFunc(members, func(a, b *signal) int { return formats.NaturalOrder(a.path, b.path) })
		r.signals = append(r.signals, members...)
	}
	if len(r.signals) == 0 {
		return true, emg.Invalidf("no sensor of %.40s has as many samples as its counter", place[0])
	}
	r.lead = r.signals[0]
	if err := r.checkSize(); err != nil {
		return true, err
	}
	for _, s := range r.signals {
		channels = append(channels, r.sensorChannel(s))
	}
	r.contents.Parts, r.contents.Warnings = nil, nil
	for _, other := range counters {
		sensors := where(r.all, func(s *signal) bool { return s != other && s.place.shared(other.place) == 2 })
		r.contents.Parts = append(r.contents.Parts, pathsOf(sensors[:min(1, len(sensors))])...)
		if len(r.contents.Parts) == maxChoices {
			break
		}
	}
	if len(counters) > 1 {
		r.warn("of its %d devices, only %.40s is read; %s", len(counters), place[0], howToChoose)
	}
	r.setStream(channels, r.statedRates(r.lead))
	started := strings.Join(slices.Concat(r.texts(place, "date"), r.texts(place, "time")), " ")
	r.contents.Started, _ = time.ParseInLocation("2006-1-2 15:4:5", started, time.Local) // or none
	return true, r.findLostSamples(counter)
}

func (r *reader) sensorChannel(s *signal) emg.Channel {
	label, sensor := r.texts(s.place, "label"), r.texts(s.place, "sensor")
	channel := emg.Channel{Name: s.name(), Kind: emg.KindOther, Unit: formats.Counts}
	if len(label) != 1 || len(sensor) != 1 {
		return channel
	}
	channel.Name = label[0] + " " + sensor[0]
	channel.Kind, _ = meaning.OfSensor(sensor[0])
	return channel
}

// findLostSamples follows a counter that wraps round: at 16 on a BITalino, and at 65536 otherwise.
func (r *reader) findLostSamples(counter *signal) error {
	modulus := int64(1 << 16)
	if strings.HasPrefix(strings.ToLower(strings.Join(r.texts(counter.place, "device"), "")), "bitalino") {
		modulus = 16
	}
	var previous int64
	return counter.scan(func(row int64, value float64) error {
		ahead := ((int64(value)-previous)%modulus + modulus) % modulus
		previous = int64(value)
		if row == 0 || ahead <= 1 {
			return nil
		}
		return r.addGap(row, ahead-1)
	})
}
