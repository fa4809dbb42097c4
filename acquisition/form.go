package acquisition

import "net/url"

// Form describes a kind of source, so that it can be set up without typing its URL.
type Form struct {
	Title    string    `json:"title"`
	Address  string    `json:"address"` // the URL to start from; its settings are what tells the kind from others
	Help     string    `json:"help"`
	Pairing  string    `json:"pairing,omitempty"` // the page that connects to the device, if the browser has to
	Target   *Setting  `json:"target,omitempty"`  // what stands between the scheme and the settings
	Settings []Setting `json:"settings"`
}

// Setting describes one field of a Form.
type Setting struct {
	Name     string `json:"name"`
	Label    string `json:"label"`
	Help     string `json:"help"`
	Blank    string `json:"blank"` // what holds if it is left out
	Required bool   `json:"required,omitempty"`
	Rare     bool   `json:"rare,omitempty"` // few need it, so it is folded away

	// Type is text, number, whole, choice or list, or the name of a field that the page has a helper for.
	Type    string   `json:"type"`
	Least   float64  `json:"least"`
	Most    float64  `json:"most"`
	Choices []string `json:"choices,omitempty"`
}

// SettingsOf lists the settings that read asks for. A form is made this way so that it cannot differ from its driver.
func SettingsOf(read func(*Options)) []Setting {
	options := ReadOptions(&url.URL{})
	read(options)
	return options.asked
}
