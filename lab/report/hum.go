package report

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"sinew/analysis/measures"
	"sinew/emg"
	"sinew/internal/processing"
	"sinew/lab/internal/reading"
	"sinew/lab/internal/signals"
)

// Hum is the mains in the channel that has most of it.
type Hum struct {
	Hz      float64 `json:"hz"`
	Channel string  `json:"channel"`
	Share   float64 `json:"share"` // of its power above 20 Hz
}

func (h Hum) String() string {
	return fmt.Sprintf("Mains hum at %g Hz is %.0f%% of the power of %s.", h.Hz, 100*h.Share, h.Channel)
}

// findHum returns nil unless a line at 50 or 60 Hz stands well above its neighbours, and is large enough to matter.
func findHum(ctx context.Context, session *reading.Reading) (*Hum, error) {
	const leastShare, leastProminence, lowestHz, beside = 0.1, 5, 20, 6
	var worst *Hum
	good := session.Signals.Muscles.Good()
	for _, stream := range good.Streams() {
		muscles := good.From(stream)
		spectra, err := sampleSpectra(ctx, session, muscles)
		if err != nil {
			return nil, err
		}
		for c, power := range spectra {
			for _, hz := range []int{50, 60} {
				sum := func(centre int) float64 { return floats.Sum(power[centre-2 : centre+3]) }
				line, floor := sum(hz), (sum(hz-beside)+sum(hz+beside))/2
				share := (line - floor) / floats.Sum(power[lowestHz:])
				if line > leastProminence*floor && share > leastShare && (worst == nil || share > worst.Share) {
					worst = &Hum{float64(hz), muscles.Channels[c].Name, share}
				}
			}
		}
	}
	return worst, nil
}

// sampleSpectra returns each muscle's power at every whole hertz, from seconds spread over the whole stream.
func sampleSpectra(ctx context.Context, session *reading.Reading, muscles signals.Selection) ([][]float64, error) {
	const fewestSeconds, mostSeconds = 2, 40
	stream := session.Streams[muscles.Grid]
	n := int64(math.Round(stream.RateHz))
	if !processing.IsRaw(stream.RateHz) || stream.Length < fewestSeconds*n {
		return nil, nil
	}
	spectrum, spectra := measures.NewSpectrum(int(n)), make([][]float64, len(muscles.Channels))
	for c := range spectra {
		spectra[c] = make([]float64, n/2+1)
	}
	for start := int64(0); start+n <= stream.Length; start += max(n/2, stream.Length/mostSeconds) {
		block, err := session.Signals.Read(ctx, muscles, emg.Span{Start: start, End: start + n})
		if err != nil {
			return nil, err
		}
		for c := range spectra {
			second := block.Select([]int{c}).Values
			if !floats.HasNaN(second) {
				floats.AddConst(-floats.Sum(second)/float64(n), second)
				floats.Add(spectra[c], spectrum.Power(second))
			}
		}
	}
	return spectra, nil
}
