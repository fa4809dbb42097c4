package arrays

import (
	"slices"

	"sinew/emg"
	"sinew/formats"
)

// labChart reads LabChart's export for MATLAB. Its data is one vector of every channel of every block, and datastart
// and dataend say where each lies, or -1 for a channel that a block lacks.
func (r *reader) labChart() (bool, error) {
	data, place := r.lead.pieces[0].views[0], r.lead.place
	starts, ends := r.numbers(place, "datastart"), r.numbers(place, "dataend")
	rates, titles := r.numbers(place, "samplerate"), r.texts(place, "titles")
	isVector := len(r.lead.array.axes()) == 1 && !r.lead.isList()
	if r.lead.name() != "data" || !isVector || len(starts) == 0 || len(titles) == 0 {
		return false, nil
	}
	if len(ends) != len(starts) || len(rates) != len(starts) || len(starts)%len(titles) != 0 {
		return true, emg.Invalidf("it is damaged: its datastart, dataend, samplerate and titles do not agree")
	}
	if len(titles) > emg.MaxChannels {
		return true, emg.Invalidf("it has %d channels, and the limit is %d", len(titles), emg.MaxChannels)
	}
	var recorded []int
	for c := range titles {
		if starts[c] >= 1 {
			recorded = append(recorded, c)
		}
	}
	if len(recorded) == 0 {
		return true, emg.Invalidf("its first block is empty; in LabChart, export only the blocks with samples")
	}
	r.signals, r.lead.pieces = []*signal{r.lead}, nil
	for block := 0; block < len(starts); block += len(titles) {
		length := ends[block+recorded[0]] - starts[block+recorded[0]] + 1
		p := piece{length: int64(length)}
		for c := range titles {
			start, end := starts[block+c], ends[block+c]
			switch isRecorded := slices.Contains(recorded, c); {
			case !isRecorded && !(start >= 1):
				continue
			case !isRecorded, rates[block+c] != rates[recorded[0]], end-start+1 != length:
				return true, emg.Invalidf("its channels or blocks differ in rate or length; export them apart")
			case !(start >= 1 && length >= 1 && end <= float64(data.count())):
				return true, emg.Invalidf("it is damaged: its datastart and dataend point outside its data")
			}
			p.views = append(p.views, data.at(data.time, int64(start)-1))
		}
		r.lead.pieces = append(r.lead.pieces, p)
	}
	if err := r.checkSize(); err != nil {
		return true, err
	}
	r.setStream(r.labChartChannels(titles, recorded), []statedRate{{"samplerate", max(0, rates[recorded[0]])}})
	r.contents.Parts = nil
	return true, nil
}

func (r *reader) labChartChannels(titles []string, recorded []int) (channels []emg.Channel) {
	place := r.lead.place
	units, unitOf := r.texts(place, "unittext"), r.numbers(place, "unittextmap")
	if len(r.near(place, "scaleunits")) > 0 {
		units = nil
		r.warn("it was exported as 16-bit integers, which are read as counts; export it as floating point for units")
	}
	if len(r.near(place, "comtext")) > 0 {
		r.warn("its comments were left out; export it as text to keep them")
	}
	for _, c := range recorded {
		unit := ""
		if c < len(unitOf) && unitOf[c] >= 1 && unitOf[c] <= float64(len(units)) {
			unit = units[int(unitOf[c])-1]
		}
		channels = append(channels, formats.NewChannel(titles[c], unit))
	}
	return channels
}
