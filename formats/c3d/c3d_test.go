package c3d

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sinew/emg"
	"sinew/emg/emgtest"
	"sinew/formats/readertest"
)

// maker writes a file by the format's manual, with an angle at 50 Hz and two analog channels at 100 Hz.
type maker struct {
	processor
	floats bool
}

func (m maker) words(values ...int) (data []byte) {
	for _, v := range values {
		if m.processor == mips {
			data = binary.BigEndian.AppendUint16(data, uint16(v))
		} else {
			data = binary.LittleEndian.AppendUint16(data, uint16(v))
		}
	}
	return data
}

func (m maker) reals(values ...float32) (data []byte) {
	for _, v := range values {
		if m.processor == dec {
			v *= 4
		}
		high, low := int(math.Float32bits(v)>>16), int(math.Float32bits(v)&0xffff)
		if m.processor == intel {
			high, low = low, high
		}
		data = append(data, m.words(high, low)...)
	}
	return data
}

func (m maker) entry(group int8, name string, body ...[]byte) []byte {
	joined := append(slices.Concat(body...), 0)
	return slices.Concat([]byte{byte(len(name)), byte(group)}, []byte(name), m.words(2+len(joined)), joined)
}

// file takes eight whole numbers for each frame: the angle, its residual, and two samples of each channel.
func (m maker) file(values []int) []byte {
	scale, text := float32(0.5), func(width, count byte, all string) []byte { return append([]byte{0xff, 2, width, count}, all...) }
	if m.floats {
		scale = -scale
	}
	pad := func(parts ...[]byte) []byte {
		return append(slices.Concat(parts...), make([]byte, blockBytes)...)[:blockBytes]
	}
	file := slices.Concat(
		pad([]byte{2, 0x50}, m.words(1, 4, 51, 50+len(values)/8, 0), m.reals(scale), m.words(3, 2), m.reals(50)),
		pad([]byte{1, 0x50, 1, byte(m.processor)}, m.entry(-1, "POINT"), m.entry(-2, "ANALOG"), m.entry(-3, "EVENT"),
			m.entry(1, "LABELS", text(12, 1, "Surname:Knee")), m.entry(1, "ANGLES", text(12, 1, "Surname:Knee")),
			m.entry(2, "USED", []byte{2, 0}, m.words(2)), m.entry(2, "LABELS", text(3, 2, "VL Fz1")), m.entry(2, "UNITS", text(2, 2, "mVN ")),
			m.entry(2, "GEN_SCALE", []byte{4, 0}, m.reals(2)), m.entry(2, "SCALE", []byte{4, 1, 2}, m.reals(0.25, -3)),
			m.entry(2, "OFFSET", []byte{2, 1, 2}, m.words(10, -20)),
			m.entry(3, "LABELS", text(3, 1, "Off")), m.entry(3, "CONTEXTS", text(4, 1, "Left")), m.entry(3, "TIMES", []byte{4, 2, 2, 1}, m.reals(0, 1.25))))
	for i, v := range values {
		switch {
		case !m.floats:
			file = append(file, m.words(v)...)
		case i%8 < 3:
			file = append(file, m.reals(float32(v)/2)...)
		default:
			file = append(file, m.reals(float32(v))...)
		}
	}
	return file
}

func TestRoundTripOnEveryProcessor(t *testing.T) {
	for _, m := range []maker{{intel, false}, {intel, true}, {dec, false}, {dec, true}, {mips, false}, {mips, true}} {
		readertest.Seeded(t, func(t *testing.T, random *rand.Rand) {
			var values []int
			var analog, angles []float64
			for range 1 + random.IntN(50) {
				var frame [8]float64
				for i := range frame {
					values = append(values, random.IntN(60000)-30000)
					frame[i] = float64(values[len(values)-1])
				}
				if analog = append(analog, (frame[4]-10)/2, (frame[5]+20)*-6, (frame[6]-10)/2, (frame[7]+20)*-6); frame[3] < 0 {
					angles = append(angles, math.NaN(), math.NaN(), math.NaN())
				} else {
					angles = append(angles, frame[0]/2, frame[1]/2, frame[2]/2)
				}
			}
			got := readertest.MustRead(t, Format, m.file(values))
			const want = "[{Analog 100 [{VL emg mV} {Fz1 other N}]} {Angles 50 [{Knee X kinematic deg} {Knee Y kinematic deg} {Knee Z kinematic deg}]}] [{0.25 Left Off}]"
			if fmt.Sprint(got.Streams, got.Events) != want || !emgtest.Same(got.Values[0], analog) || !emgtest.Same(got.Values[1], angles) {
				t.Errorf("%+v: read %+v", m, got)
			}
		})
	}
}

func TestUnsignedSamplesAreKnownByTheirOffsets(t *testing.T) {
	for _, m := range []maker{{intel, false}, {intel, true}} {
		file := bytes.Replace(m.file([]int{0, 0, 0, 0, 32760, 32766, 32776, 32768}), m.words(10, -20), m.words(32768, 32767), 1)
		if got := readertest.MustRead(t, Format, file); !emgtest.Same(got.Values[0], []float64{-4, 6, 4, -6}) || len(got.Warnings) != 1 {
			t.Errorf("%+v: read %+v", m, got)
		}
	}
}

func TestACutFileIsRefused(t *testing.T) {
	file := maker{intel, true}.file(make([]int, 80))
	_, err := readertest.Read(t, Format, file[:len(file)-1])
	emgtest.Refused(t, err, emg.ErrInvalid, "promises 10 frames, and it holds 9")
}

func TestFramesPastTheHeadersCount(t *testing.T) {
	m := maker{intel, false}
	for name, c := range map[string]struct {
		held, lastFrame, want int
		note                  string
	}{
		"the count sticks":      {70_001, math.MaxUint16, 70_001, "counted from its size"},
		"the count wraps round": {70_001, 50 + 70_001 - 1<<16, 70_001, "counted from its size"},
		"the count is short":    {500, 50 + 100, 100, "goes on past the 100 frames"},
		"only padding follows":  {65, 50 + 65, 65, ""},
	} {
		t.Run(name, func(t *testing.T) {
			file := m.file(slices.Repeat([]int{1}, 8*c.held))
			file = append(file, make([]byte, -len(file)&(blockBytes-1))...)
			copy(file[8:], m.words(c.lastFrame))
			got := readertest.MustRead(t, Format, file)
			if frames := len(got.Values[1]) / 3; frames != c.want {
				t.Errorf("read %d frames, want %d", frames, c.want)
			}
			readertest.Noted(t, got.Warnings, c.note)
		})
	}
}

func TestARateParameterThatDisagreesIsNoted(t *testing.T) {
	m := maker{intel, true}
	for rate, note := range map[float32]string{100: "", 120: "gives 100 Hz and ANALOG:RATE says 120 Hz"} {
		unused := m.entry(2, "GEN_SCALE", []byte{4, 0}, m.reals(2))
		stated := m.entry(2, "RATE", []byte{4, 0}, m.reals(rate), make([]byte, 5))
		file := bytes.Replace(m.file(make([]int, 8)), unused, stated, 1)
		readertest.Noted(t, readertest.MustRead(t, Format, file).Warnings, note)
	}
}

func FuzzRead(f *testing.F) {
	readertest.Fuzz(f, Format, maker{intel, true}.file(make([]int, 16)), maker{mips, false}.file(make([]int, 16)))
}
