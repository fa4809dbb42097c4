package rig

import (
	"fmt"
	"strings"
)

// IsDevice reports whether a source must be started, and so may be slow to give its first samples or give none.
// A simulation, a replay and borrowed signals are there at once.
func (r *Rig) IsDevice(source int) bool {
	if r.spec.lender != nil {
		return false
	}
	p, err := parse(r.spec.Sources[source])
	return err == nil && !p.anySpeed
}

// Waiting says which devices are still within their time to give their first samples. It is empty if none is.
func (r *Rig) Waiting() string {
	var addresses []string
	for _, source := range r.Starting() {
		if r.IsDevice(source) {
			addresses = append(addresses, r.spec.Sources[source])
		}
	}
	if len(addresses) == 0 {
		return ""
	}
	return fmt.Sprintf("Waiting for the first samples from %s.", strings.Join(addresses, " and "))
}

// HasDevices reports whether any stream comes from a device.
func (r *Rig) HasDevices() bool {
	for stream := range r.Streams {
		if r.IsDevice(r.SourceOf(stream)) {
			return true
		}
	}
	return false
}
