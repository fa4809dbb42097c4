package processing

import (
	"fmt"
	"strings"
)

// Band names the pass band, or is "" if there is no filter.
func (p Processing) Band() string {
	switch {
	case p.HighPassHz > 0 && p.LowPassHz > 0:
		return fmt.Sprintf("%g–%g Hz", p.HighPassHz, p.LowPassHz)
	case p.HighPassHz > 0 || p.LowPassHz > 0:
		return fmt.Sprintf("%g Hz", p.HighPassHz+p.LowPassHz)
	}
	return ""
}

// Filter names the kind of filter that has that band.
func (p Processing) Filter() string {
	kind := "band-pass"
	if p.LowPassHz == 0 {
		kind = "high-pass"
	} else if p.HighPassHz == 0 {
		kind = "low-pass"
	}
	return p.butterworth(kind, p.Order)
}

func (p Processing) butterworth(kind string, order int) string {
	if p.ZeroLag {
		return fmt.Sprintf("zero-lag Butterworth %s of order %d, run forward and back", kind, order)
	}
	return fmt.Sprintf("causal Butterworth %s of order %d", kind, order)
}

// Smoothing names the envelope.
func (p Processing) Smoothing() string {
	switch p.Envelope {
	case Mean:
		return fmt.Sprintf("a moving mean of %g ms of the rectified signal", p.WindowMS)
	case LowPass:
		return fmt.Sprintf("the rectified signal after a %g Hz %s",
			p.EnvelopeHz, p.butterworth("low-pass", p.EnvelopeOrder))
	}
	return fmt.Sprintf("a moving RMS of %g ms", p.WindowMS)
}

// Summary fits the processing on a line.
func (p Processing) Summary() string {
	var parts []string
	add := func(applies bool, format string, args ...any) {
		if applies {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	add(p.Gain != 1, "gain %g", p.Gain)
	add(p.HighPassHz > 0 && p.LowPassHz > 0, "%s", p.Band())
	add(p.HighPassHz > 0 && p.LowPassHz == 0, "over %s", p.Band())
	add(p.HighPassHz == 0 && p.LowPassHz > 0, "under %s", p.Band())
	add(p.NotchHz > 0, "%g Hz notch", p.NotchHz)
	add(p.ZeroLag, "zero-lag")
	add(!p.ZeroLag, "causal")
	add(p.Heartbeat != Nowhere, "heartbeat removed (%s)", p.Heartbeat)
	add(p.Envelope == RMS, "%g ms RMS", p.WindowMS)
	add(p.Envelope == Mean, "%g ms mean", p.WindowMS)
	add(p.Envelope == LowPass, "%g Hz envelope", p.EnvelopeHz)
	return strings.Join(parts, ", ")
}

// Summary fits the normalisation on a line.
func (n Normalisation) Summary() string {
	if n.To == MVC && n.Session == 0 {
		return "normalised to an MVC that is not in this data folder"
	}
	return map[Basis]string{
		Nearest:  "normalised to the nearest MVC",
		MVC:      fmt.Sprint("normalised to the MVC of session ", n.Session),
		Typed:    "normalised to typed values",
		TaskPeak: "normalised to the task's peak",
		TaskMean: "normalised to the task's mean",
		Nothing:  "not normalised",
	}[n.To]
}

// Summary fits the settings on a line. It passes over the usual normalisation, for which there may be no MVC.
func (s Settings) Summary() string {
	summary := s.Processing.Summary()
	if s.Processing.Name != "" {
		summary = s.Processing.Name + ": " + summary
	}
	if s.Normalisation.To != Nearest {
		summary += "; " + s.Normalisation.Summary()
	}
	return summary
}
