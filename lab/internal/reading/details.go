package reading

// Detail is something about the set-up that a methods section needs and Sinew cannot know.
type Detail struct{ Key, Title, Example string }

// Details lists them. Each EMG channel also has its placement, under its key.
var Details = []Detail{
	{"electrodes", "Electrodes", "bipolar Ag/AgCl discs of 10 mm"},
	{"spacing", "Distance between electrodes", "20 mm"},
	{"skin", "Skin preparation", "shaved, abraded and cleaned with alcohol"},
	{"reference", "Reference electrode", "on the lateral epicondyle"},
	{"amplifier", "Amplifier", "its make, gain, input impedance, CMRR, band and bits"},
}
