package meaning

import (
	"strings"

	"sinew/emg"
	"sinew/internal/units"
)

// OfSensor returns what a sensor of PLUX's OpenSignals measures, and its unit once it is converted from counts.
func OfSensor(sensor string) (emg.Kind, string) {
	switch sensor = strings.ToUpper(sensor); {
	case strings.HasPrefix(sensor, "EMG"):
		return emg.KindEMG, "mV"
	case sensor == "RAW": // BITalino's default, which says nothing of the sensor or its scale
		return emg.KindEMG, units.Counts
	case strings.HasPrefix(sensor, "GONIO"):
		return emg.KindKinematic, "deg"
	case sensor == "XYZ" || sensor == "ACC":
		return emg.KindOther, "g"
	}
	return emg.KindOther, units.Counts
}
