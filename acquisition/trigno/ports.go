package trigno

import (
	"net"
	"slices"
	"strings"

	"sinew/emg"
)

const slots, auxPerSlot, legacyAuxPerSlot = 16, 9, 3

// dataPort is one of the utility's runs of frames, and the part of it that sensors fill.
type dataPort struct {
	stream  emg.Stream
	number  int // 0 leaves the stream out
	width   int // values in a frame
	scale   float64
	columns []int
	conn    net.Conn

	sensors []sensor      // whose auxiliary channels the columns are
	angles  []angleReader // whose channels follow the columns'
	doubts  doubts
}

// portPair is where one generation of sensors sends its EMG and its auxiliary channels.
type portPair struct{ signal, aux dataPort }

// layout says which sensors are read from which ports.
type layout struct {
	current, legacy portPair
	legacyTypes     []string // answers to SENSOR n TYPE?
	motion          motionSettings
	utility         string // its address
}

func newPortPair(name string, auxWidth int) portPair {
	const microvoltsPerVolt = 1e6
	return portPair{
		signal: dataPort{stream: emg.Stream{Name: name + " EMG"}, width: slots, scale: microvoltsPerVolt},
		aux:    dataPort{stream: emg.Stream{Name: name + " motion"}, width: slots * auxWidth, scale: 1},
	}
}

func (l *layout) ports() []*dataPort {
	return []*dataPort{&l.current.signal, &l.legacy.signal, &l.current.aux, &l.legacy.aux}
}

func (l *layout) isLegacy(sensorType string) bool {
	return slices.ContainsFunc(l.legacyTypes, func(t string) bool { return strings.EqualFold(t, sensorType) })
}
