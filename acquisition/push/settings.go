package push

import (
	"time"

	"sinew/acquisition"
)

// Forms describes the source: as each armband that Sinew's own page sends, and as any other program.
func Forms() []acquisition.Form {
	settings := acquisition.SettingsOf(func(o *acquisition.Options) { readWait(o) })
	const pairing = "Pair it in Chrome or Edge, and keep that window open while you record."
	return []acquisition.Form{
		{Title: "gForce armband", Address: "push:gforce", Help: pairing, Pairing: "/gforce", Settings: settings},
		{Title: "Myo armband", Address: "push:myo", Help: pairing, Pairing: "/myo", Settings: settings},
		{
			Title: "Another program", Address: "push:", Settings: settings,
			Help: "Any program can send samples over a WebSocket. Start it first.",
			Target: &acquisition.Setting{
				Label: "Name", Type: "program", Required: true, Help: "The name that the program sends under.",
			},
		},
	}
}

func readWait(options *acquisition.Options) time.Duration {
	seconds := options.As(acquisition.Setting{
		Label: "Wait in seconds", Help: "How long the sender may take to connect.", Rare: true,
	}).Number("wait", 5, 0, 600)
	return time.Duration(seconds * float64(time.Second))
}
