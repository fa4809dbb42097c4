package faults

import (
	"context"
	"fmt"
	"net/url"
	"testing"

	"sinew/acquisition"
	"sinew/acquisition/sim"
	"sinew/analysis/quality"
	"sinew/emg"
	"sinew/protocols"
)

// cuesOf lays out the first trials of a protocol, with no pause longer than so many seconds.
func cuesOf(protocol *protocols.Protocol, trials int, longestPause float64) []emg.Cue {
	cues := []emg.Cue{protocols.RestCue(0, 2)}
	add := func(cue emg.Cue) { cues = append(cues, protocols.Follow(cues[len(cues)-1], cue)) }
	plan := protocol.Plan(1)
	for i, trial := range plan[:min(trials, len(plan))] {
		start := cues[len(cues)-1].End
		if pause := min(trial.RestBefore, longestPause); pause > 0 {
			add(protocols.RestCue(start, start+pause))
			start += pause
		}
		for _, cue := range trial.Cues {
			cue.Trial, cue.Start, cue.End = i+1, start+cue.Start, start+cue.End
			add(cue)
		}
	}
	return cues
}

// simulate records a simulated subject who follows the cues.
func simulate(t *testing.T, address string, montage emg.Montage, cues []emg.Cue) (Input, emg.Block) {
	t.Helper()
	parsed, err := url.Parse(address)
	if err != nil {
		t.Fatal(err)
	}
	source, err := sim.Open(parsed, montage, func(at float64) emg.Cue { return cues[emg.CueAt(cues, at)] })
	if err != nil {
		t.Fatal(err)
	}
	in := Input{Stream: source.Streams()[0]}
	clock := emg.Clock{RateHz: in.Stream.RateHz}
	in.Span.End = clock.Index(cues[len(cues)-1].End)
	samples := emg.MissingBlock(in.Span, len(in.Stream.Channels))
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	err = source.Run(ctx, acquisition.StartTimer(1e4), func(packet acquisition.Packet) {
		if packet.Stream != 0 {
			return
		}
		samples.Paste(packet.Block)
		if packet.Block.Span().End >= in.Span.End {
			stop()
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	for i, cue := range cues {
		span := emg.Span{Start: clock.Index(cue.Start), End: clock.Index(cue.End)}
		switch {
		case isStill(cue):
			in.Rests = append(in.Rests, span)
		case isStill(cues[i-1]):
			in.Movements = append(in.Movements, Movement{cue.Movement, span})
		default:
			in.Movements[len(in.Movements)-1].Span.End = span.End
		}
	}
	return in, samples
}

func isStill(cue emg.Cue) bool {
	return cue.Phase == emg.PhaseRest || cue.Phase == emg.PhaseRelax || cue.Movement == emg.Rest
}

// findIn scans the samples in blocks of a size.
func findIn(tb testing.TB, in Input, samples emg.Block, blockSize int64) []Fault {
	tb.Helper()
	in.Scan = func(visit func(emg.Block) error) error {
		for start := in.Span.Start; start < in.Span.End; start += blockSize {
			block := samples.Slice(emg.Span{Start: start, End: min(start+blockSize, in.Span.End)})
			if err := visit(block); err != nil {
				return err
			}
		}
		return nil
	}
	found, err := Find(tb.Context(), in)
	if err != nil {
		tb.Fatal(err)
	}
	return found
}

func TestEachSimulatedFaultIsFoundOnItsChannel(t *testing.T) {
	quick := protocols.Builtin("quick")
	cues := cuesOf(quick, 15, 0)
	for _, c := range []struct {
		option string
		kind   quality.Fault
		slack  int64 // ms by which its start may be out
	}{
		{"flat", Flat, 0},
		{"nan", Missing, 0},
		{"clipped", Clipped, 200},
		{"mains", Mains, 200},
		{"noisy", Noisy, 1000},
		{"weak", Weak, 4200}, // one trial: it shows only when the muscle should work
	} {
		for _, from := range []int64{0, 25} {
			t.Run(fmt.Sprintf("%s from %d s", c.option, from), func(t *testing.T) {
				t.Parallel()
				address := fmt.Sprintf("sim:?seed=4&faults=%s:2&faults_from=%d", c.option, from)
				in, samples := simulate(t, address, emg.Montage(quick.Montage), cues)
				found := findIn(t, in, samples, 4096)
				if len(found) != 1 || found[0].Channel != 1 || found[0].Kind != c.kind {
					t.Fatalf("found %v, want one %s fault of channel 1", found, c.kind)
				}
				if late := found[0].Span.Start - 1000*from; max(late, -late) > c.slack {
					t.Errorf("it starts %d ms late", late)
				}
				if found[0].Span.End != in.Span.End {
					t.Errorf("it ends at %d, want %d", found[0].Span.End, in.Span.End)
				}
			})
		}
	}
}

func TestSoundSimulatedSessionsHaveNoFault(t *testing.T) {
	for seed, protocol := range protocols.Builtins() {
		t.Run(protocol.Name, func(t *testing.T) {
			t.Parallel()
			address := fmt.Sprintf("sim:?seed=%d&rate=1000", seed)
			in, samples := simulate(t, address, emg.Montage(protocol.Montage), cuesOf(protocol, 6, 2))
			if found := findIn(t, in, samples, 4096); len(found) > 0 {
				t.Errorf("found %v", found)
			}
		})
	}
}
