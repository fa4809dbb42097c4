package trigno

import "sinew/acquisition"

type setting = acquisition.Setting

// Form describes the source.
func Form() acquisition.Form {
	return acquisition.Form{
		Title: "Delsys Trigno", Address: "trigno://localhost",
		Help: "Start the Trigno Control Utility, and switch the sensors on. Sinew stops any measurement that it is making.",
		Target: &setting{
			Label: "Computer", Type: "host", Required: true,
			Help: "The one that runs the utility, and after a colon its command port if that is not 50040.",
		},
		Settings: acquisition.SettingsOf(func(o *acquisition.Options) { readLayout(o) }),
	}
}

// readLayout returns a layout without channels, which each link copies and fills in.
func readLayout(options *acquisition.Options) layout {
	const lastPort = 65535
	current := newPortPair("Trigno", auxPerSlot)
	current.signal.number = options.As(setting{
		Label: "EMG port", Help: "Where the utility sends EMG.", Rare: true,
	}).Whole("emg_port", 50043, 1, lastPort)
	current.aux.number = options.As(setting{
		Label: "Auxiliary port", Help: "Where it sends motion. 0 leaves those channels out.", Rare: true,
	}).Whole("aux_port", 50044, 0, lastPort)

	legacyAuxPort := 50042
	if current.aux.number == 0 {
		legacyAuxPort = 0
	}
	legacy := newPortPair("Trigno legacy", legacyAuxPerSlot)
	legacy.signal.number = options.As(setting{
		Label: "Older sensors' EMG port", Help: "Where it sends their EMG.", Rare: true,
	}).Whole("legacy_emg_port", 50041, 1, lastPort)
	legacy.aux.number = options.As(setting{
		Label: "Older sensors' auxiliary port", Help: "0 leaves their accelerometers out.", Rare: true,
	}).Whole("legacy_aux_port", legacyAuxPort, 0, lastPort)

	types := options.As(setting{
		Label: "Older sensors' types", Blank: "A", Rare: true,
		Help: "The type letters that are read from those ports, with commas between, or none.",
	}).List("legacy_types")
	if types == nil {
		types = []string{"A"}
	}
	return layout{current: current, legacy: legacy, legacyTypes: types, motion: readMotionSettings(options)}
}

func readMotionSettings(options *acquisition.Options) motionSettings {
	angles := options.As(setting{
		Label: "Angles", Help: "Roll, pitch and yaw of each sensor in an orientation or IMU mode.",
	}).Choice("angles", "on", "off")
	quaternion := options.As(setting{
		Label: "Quaternion order", Help: "While it is unknown, wxyz is assumed. Turn a sensor to check.", Rare: true,
	}).Choice("quaternion", unconfirmed, "wxyz", "xyzw")
	columns := options.As(setting{
		Label: "Auxiliary columns go by", Rare: true,
		Help: "It matters only for a sensor whose start index is not its slot. The signal check names any such.",
	}).Choice("aux_columns", unconfirmed, "startindex", "slot")
	return motionSettings{angles: angles == "on", columns: columns, quaternion: quaternion}
}
