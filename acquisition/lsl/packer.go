package lsl

import (
	"sinew/acquisition"
	"sinew/internal/stamps"
)

// packer makes packets of a signal's samples. LSL does not number them, so their stamps have to.
type packer struct {
	judge       *stamps.Judge
	sessionTime func(stamp float64) float64
	deliver     func(acquisition.Packet)

	waiting [][]float64 // the samples that the judge holds
	batch   acquisition.Batch
	last    stamps.Place // of the batch
}

func newPacker(rateHz float64, sessionTime func(stamp float64) float64, deliver func(acquisition.Packet)) *packer {
	p := &packer{sessionTime: sessionTime, deliver: deliver}
	p.judge = stamps.NewJudge(rateHz, p.place)
	return p
}

// read delivers a feed's samples until it fails.
func (p *packer) read(from *sampleReader) error {
	defer p.finish()
	for {
		s, err := from.next()
		if err != nil {
			return err
		}
		p.add(s)
		if from.from.Buffered() == 0 {
			p.flush()
		}
	}
}

func (p *packer) add(s sample) {
	p.waiting = append(p.waiting, s.numbers)
	p.judge.Add(s.stamp, s.deduced)
}

func (p *packer) finish() {
	p.judge.Flush()
	p.flush()
}

func (p *packer) place(place stamps.Place) {
	const longestBatch = 4096
	if len(p.batch) > 0 && (place.Index != p.last.Index+1 || p.batch[0].Len() >= longestBatch) {
		p.flush()
	}
	p.batch.Add(place.Index, p.waiting[0])
	p.waiting, p.last = p.waiting[1:], place
}

func (p *packer) flush() { p.batch.Flush(p.sessionTime(p.last.TakenBy), p.deliver) }
