package serial

import (
	"slices"
	"strings"

	"sinew/acquisition"
	"sinew/acquisition/internal/fusion"
	"sinew/emg"
)

type setting = acquisition.Setting

// readers read the settings of each format.
var readers = map[string]func(options *acquisition.Options, portName string) (format, error){
	"cyton":     readCyton,
	"witmotion": readWitMotion,
	"lines":     readLines,
}

// Forms describes the source, once for each format.
func Forms() []acquisition.Form {
	return []acquisition.Form{
		formOf("cyton", "OpenBCI Cyton", "Plug in the dongle, and switch the board to PC. A Daisy is found by itself."),
		formOf("witmotion", "WitMotion IMU", "It gives roll, pitch and yaw. A JY901 leaves the factory at 9600 baud."),
		formOf("lines", "Arduino or STM32", "The board prints a sample a line, as for the Arduino serial plotter."),
	}
}

func formOf(format, title, help string) acquisition.Form {
	return acquisition.Form{
		Title: title, Address: "serial:?format=" + format, Help: help,
		Target: &setting{Label: "Port", Type: "port", Required: true, Help: "Such as COM3 or /dev/ttyUSB0."},
		Settings: acquisition.SettingsOf(func(options *acquisition.Options) {
			readBaud(options)
			_, _ = readers[format](options, "")
		}),
	}
}

func readBaud(options *acquisition.Options) int {
	return options.As(setting{Label: "Baud", Help: "The speed that the device is set to."}).
		Whole("baud", 115200, 300, 12_000_000)
}

func readCyton(options *acquisition.Options, _ string) (format, error) {
	gain := options.As(setting{
		Label: "Gain", Help: "Lower it if the channels clip.",
	}).Choice("gain", "24", "12", "8", "6", "4", "2", "1")
	inputs := options.As(setting{
		Label: "Inputs", Help: "An electrode pair for each channel, or one shared reference on SRB2.",
	}).Choice("inputs", "bipolar", "shared")
	return cyton{gain, inputs == "bipolar"}, nil
}

func readWitMotion(options *acquisition.Options, _ string) (format, error) {
	rateHz := options.As(setting{
		Label: "Rate in Hz", Blank: "Measured", Help: "The module does not say, so its first frames are timed.",
	}).Number("rate", 0, 0, 1000)
	return &witMotion{rateHz}, nil
}

func readLines(options *acquisition.Options, portName string) (format, error) {
	l := &lines{}
	l.columns = options.As(setting{
		Label: "Columns", Type: "columns", Choices: roles, Blank: "All EMG",
		Help: "What each number of a line is. Print the board's clock if you can: it shows every lost line.",
	}).List("columns")
	l.rateHz = options.As(setting{
		Label: "Rate in Hz", Required: true, Help: "How many lines the board prints a second.",
	}).Number("rate", 0, 0, emg.MaxRateHz)
	l.unit = options.As(setting{Label: "EMG unit", Help: "Such as µV or mV, if the scale is known."}).
		Text("unit", "counts")
	l.scale = options.As(setting{Label: "EMG scale", Help: "How many of that unit one count is, in every EMG column."}).
		Number("scale", 1, -1e9, 1e9)
	l.perG = options.As(setting{
		Label: "Counts per g", Help: "As an MPU6050 starts. 1 for a board that prints g.", Rare: true,
	}).Number("accel", 16384, 1e-3, 1e9)
	l.perDegreeSec = options.As(setting{
		Label: "Counts per °/s", Help: "As an MPU6050 starts. 1 for a board that prints °/s.", Rare: true,
	}).Number("gyro", 131, 1e-3, 1e9)
	if l.rateHz == 0 {
		return nil, emg.Invalidf("say how many lines the board prints a second, as in rate=500")
	}
	for i, role := range l.columns {
		if !slices.Contains(roles, role) {
			return nil, emg.Invalidf("a column is one of %s, not %.40q", strings.Join(roles, ", "), role)
		} else if !slices.Contains(repeatableRoles, role) && slices.Contains(l.columns[:i], role) {
			return nil, emg.Invalidf("the column %s is given twice", role)
		}
	}
	has := func(role string) bool { return slices.Contains(l.columns, role) }
	lacks := func(role string) bool { return !has(role) }
	if !slices.ContainsFunc(inertialRoles, lacks) && !slices.ContainsFunc(acquisition.EulerNames, has) {
		l.fusion = fusion.Of(portName)
	}
	return l, nil
}
