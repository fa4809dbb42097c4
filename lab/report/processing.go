package report

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"sinew/emg"
	"sinew/internal/processing"
	"sinew/internal/words"
	"sinew/lab/internal/reading"
	"sinew/storage"
)

func (r *Reporter) presets() storage.Presets[processing.Processing] {
	return storage.PresetsOf[processing.Processing](r.store, "processing preset")
}

// Presets lists the built-in processings, and then the lab's own by name.
func (r *Reporter) Presets(ctx context.Context) ([]processing.Processing, error) {
	saved, err := r.presets().List(ctx)
	all := processing.BuiltIn()
	for _, preset := range saved {
		all = append(all, preset.Value)
	}
	return all, err
}

// Preset returns the processing of a name.
func (r *Reporter) Preset(ctx context.Context, name string) (processing.Processing, error) {
	all, err := r.Presets(ctx)
	var names []string
	for _, p := range all {
		if p.Name == name {
			return p, nil
		}
		names = append(names, p.Name)
	}
	if err == nil {
		err = emg.NotFoundf("there is no processing preset named %.70q, only %.600s", name, words.Series(names))
	}
	return processing.Processing{}, err
}

// SavePreset stores a processing in place of any of its name. Sessions keep their own copies.
func (r *Reporter) SavePreset(ctx context.Context, p processing.Processing) (processing.Processing, error) {
	p.Name = strings.TrimSpace(p.Name)
	if p.Name == "" || strings.ContainsFunc(p.Name, unicode.IsControl) {
		return p, emg.Invalidf("a preset needs a name of one line")
	}
	err := refuseBuiltIn(p.Name)
	if err == nil {
		err = p.Check()
	}
	if err == nil {
		err = r.presets().Put(ctx, p.Name, p)
	}
	return p, err
}

// DeletePreset forgets one of the lab's own.
func (r *Reporter) DeletePreset(ctx context.Context, name string) error {
	if err := refuseBuiltIn(name); err != nil {
		return err
	}
	return r.presets().Delete(ctx, name)
}

func refuseBuiltIn(name string) error {
	if slices.ContainsFunc(processing.BuiltIn(), func(p processing.Processing) bool { return p.Name == name }) {
		return emg.Conflictf("the preset %q is built in, and stays as it is", name)
	}
	return nil
}

// Advice is what helps in choosing a session's settings.
type Advice struct {
	Hum   *Hum             `json:"hum"`   // nil if there is none to speak of
	Pairs processing.Pairs `json:"pairs"` // those that the names give
}

// Advice looks at a session's signal and names.
func (r *Reporter) Advice(ctx context.Context, id int64) (Advice, error) {
	session, err := reading.Open(ctx, r.store, id)
	if err != nil {
		return Advice{}, err
	}
	hum, err := findHum(ctx, session)
	return Advice{hum, namedPairs(session)}, err
}

// processingWarnings say where the processing falls short of what the signal needs, or of what was asked.
func (m *Measures) processingWarnings(session *reading.Reading) (warnings []string) {
	say := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	p, muscles, cleaned := session.Settings.Processing, session.Measured(), m.withoutHeartbeat()
	if m.hum != nil && m.hum.Hz != p.NotchHz {
		say("%s The measures include it; turn on the notch under Processing, or give --notch %g.", m.hum, m.hum.Hz)
	}
	var unscaled, beatless []string
	wanted := session.HeartbeatIn(muscles)
	for c, channel := range muscles.Channels {
		if _, unit := channel.InMicrovolts(); unit != "µV" && p.Gain != 1 {
			unscaled = append(unscaled, channel.Name)
		}
		if wanted[c] && !slices.Contains(cleaned, channel.Name) {
			beatless = append(beatless, channel.Name)
		}
	}
	if len(unscaled) > 0 {
		say("The gain is not applied to %s, whose unit is no voltage.", words.Series(unscaled))
	}
	if len(beatless) > 0 {
		say("No heartbeat was found in %s, so none was removed there.", words.Series(beatless))
	}
	if p.Heartbeat == processing.Trunk && !slices.Contains(wanted, true) {
		say("No channel of raw EMG is named after a muscle of the trunk, so no heartbeat was removed.")
	}
	return warnings
}

// withoutHeartbeat names the muscles that had one removed in any row.
func (m *Measures) withoutHeartbeat() (names []string) {
	for _, trial := range m.Trials {
		for _, muscle := range trial.muscles {
			if muscle.heartbeat && !slices.Contains(names, muscle.Name) {
				names = append(names, muscle.Name)
			}
		}
	}
	return names
}
