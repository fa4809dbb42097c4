package trigno

import (
	"net"
	"slices"
	"strings"

	"sinew/acquisition"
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
	notes   []string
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

// readLayout returns a layout without channels, which each link copies and fills in.
func readLayout(options *acquisition.Options) layout {
	const lastPort = 65535
	current := newPortPair("Trigno", auxPerSlot)
	current.signal.number = options.Whole("emg_port", 50043, 1, lastPort)
	current.aux.number = options.Whole("aux_port", 50044, 0, lastPort)

	legacyAuxPort := 50042
	if current.aux.number == 0 {
		legacyAuxPort = 0
	}
	legacy := newPortPair("Trigno legacy", legacyAuxPerSlot)
	legacy.signal.number = options.Whole("legacy_emg_port", 50041, 1, lastPort)
	legacy.aux.number = options.Whole("legacy_aux_port", legacyAuxPort, 0, lastPort)

	types := options.List("legacy_types")
	if types == nil {
		types = []string{"A"}
	}
	return layout{current: current, legacy: legacy, legacyTypes: types, motion: readMotionSettings(options)}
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
