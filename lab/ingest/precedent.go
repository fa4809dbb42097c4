package ingest

import (
	"fmt"

	"sinew/emg"
	"sinew/internal/meaning"
)

// precedent is the channels of a data set's first session, to which the later ones are held. Outside a data set it is
// nil, and its methods do nothing.
type precedent struct {
	session   int64
	header    string
	verdicts  []meaning.Verdict
	described []emg.Channel
	settled   []emg.Channel
}

func (p *precedent) isSet() bool { return p != nil && p.session != 0 }

func (p *precedent) set(session int64, r *merger) {
	if p != nil && !p.isSet() {
		c := r.channels
		*p = precedent{session, c.layout.Header, c.verdicts, allChannels(c.described), allChannels(r.Streams)}
	}
}

// guide gives a flat channel the kind that it had, since a label may not change during one visit.
func (p *precedent) guide(l layout, verdicts []meaning.Verdict) {
	if !p.isSet() || l.Header != p.header {
		return
	}
	for i, look := range l.Looks {
		if look.Shape == meaning.Flat && p.verdicts[i].Kind != verdicts[i].Kind {
			verdicts[i] = p.verdicts[i]
		}
	}
}

// differences warns of the first way in which a visit's channels are not those of the first. Corrections go by
// position, so the names are those in the files.
func (p *precedent) differences(described, settled []emg.Channel) []string {
	if !p.isSet() {
		return nil
	}
	if len(settled) != len(p.settled) {
		const format = "it has %d channels, and session %d has %d"
		return []string{fmt.Sprintf(format, len(settled), p.session, len(p.settled))}
	}
	for i, channel := range settled {
		name, want := described[i].Name, p.settled[i]
		if folded(name) != folded(p.described[i].Name) || channel.Kind != want.Kind || channel.Unit != want.Unit {
			return []string{fmt.Sprintf("channel %d is %.40q (%s, %s), and in session %d it is %.40q (%s, %s)",
				i+1, name, channel.Kind, channel.Unit, p.session, p.described[i].Name, want.Kind, want.Unit)}
		}
	}
	return nil
}
