package lsl

import (
	"strings"

	"sinew/acquisition"
	"sinew/emg"
)

type setting = acquisition.Setting

// Form describes the source.
func Form() acquisition.Form {
	return acquisition.Form{
		Title: "Lab Streaming Layer", Address: "lsl:",
		Help: "Start the program that publishes the stream. A stream of markers becomes the session's events.",
		Target: &setting{
			Label: "Stream", Type: "stream", Required: true, Help: "Its name. Search for it, or type it.",
		},
		Settings: acquisition.SettingsOf(func(o *acquisition.Options) { readSettings(o) }),
	}
}

// readSettings returns an empty kind where the stream's description is to decide.
func readSettings(options *acquisition.Options) (host, id string, kind emg.Kind) {
	host = options.As(setting{
		Label: "Computer", Blank: "This computer", Help: "Its name or IPv4 address, or any to ask the local network.",
	}).Text("host", ThisComputer)
	choice := options.As(setting{
		Label: "Its channels are", Help: "auto takes the types EMG and ExG as EMG, and degrees or radians as angles.",
	}).Choice("kind", "auto", "emg", "kinematic", "other")
	id = options.As(setting{
		Label: "Source ID", Rare: true,
		Help: "Chooses between streams of one name. No other is then taken, even after a restart.",
	}).Text("id", "")
	return host, id, emg.Kind(strings.TrimPrefix(choice, "auto"))
}
