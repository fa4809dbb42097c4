package trigno

import (
	"math"
	"slices"
	"strings"
	"testing"

	"sinew/acquisition"
	"sinew/acquisition/internal/fusion"
	"sinew/acquisition/sourcetest"
	"sinew/emg"
	"sinew/emg/emgtest"
)

func turning(mode, units string) sourcetest.Trigno {
	return sourcetest.Trigno{Turning: []sourcetest.TrignoSensor{{Slot: 9, Mode: mode, Units: strings.Fields(units)}}}
}

// notesOn returns the notes, but for that on the emulator's gyroscope in slot 5.
func notesOn(source acquisition.Source) string {
	notes := slices.Clone(acquisition.NotesOf(source))
	notes = slices.DeleteFunc(notes, func(note string) bool { return strings.Contains(note, "sensor 5") })
	return strings.Join(notes, " ")
}

const quaternionUnits, inertialUnits = "Q Q Q Q", "g g g ?/s ?/s ?/s"

func TestAnglesFollowATurningSensor(t *testing.T) {
	t.Parallel()
	scalarLast, shifted := turning("66", quaternionUnits), turning("66", quaternionUnits)
	scalarLast.ScalarLast = true
	shifted.Turning[0].StartIndex = 12
	bySlot := shifted
	bySlot.AuxBySlot = true
	for name, c := range map[string]struct {
		utility  sourcetest.Trigno
		settings string
		note     string
	}{
		"orientation":               {turning("66", quaternionUnits), "", "unconfirmed"},
		"scalar last":               {scalarLast, "&quaternion=xyzw", ""},
		"columns by start index":    {shifted, "&quaternion=wxyz&aux_columns=startindex", ""},
		"columns by slot":           {bySlot, "&quaternion=wxyz&aux_columns=slot", ""},
		"IMU":                       {turning("65", inertialUnits), "", ""},
		"mode in words":             {turning("MODE 609 (IMU)", inertialUnits), "", ""},
		"unlisted, gyroscope first": {turning("173", "?/s ?/s ?/s g g g"), "", ""},
		"no mode, a magnetometer":   {turning("", inertialUnits+" uT uT uT"), "", ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			source := open(t, c.utility.Serve(t, sourcetest.NewDevice())+c.settings)
			if got := notesOn(source); !strings.Contains(got, c.note) || (got == "") != (c.note == "") {
				t.Errorf("the notes are %q, want %q", got, c.note)
			}
			units := c.utility.Turning[0].Units
			angles, columns := source.Streams()[1].Only(emg.KindKinematic)
			if want := []string{"Sensor 9 roll", "Sensor 9 pitch", "Sensor 9 yaw"}; !slices.Equal(angles.Names(), want) {
				t.Fatalf("the angles are %q, want %q", angles.Names(), want)
			}
			if want := 3 + len(units); columns[0] != want {
				t.Errorf("the angles begin at column %d, want %d, after the raw channels", columns[0], want)
			}
			checkPoses(t, sourcetest.Collect(t, source, 1, 0.5)[1], units[0] != "Q")
		})
	}
}

// checkPoses takes the number of each sample from the emulator's sensor 5, and the angles from the last columns.
func checkPoses(t *testing.T, block emg.Block, fused bool) {
	t.Helper()
	yawOrigin := 0.0
	if fused {
		_, _, yawOrigin = sourcetest.TrignoPose(block.Row(0)[1])
	}
	checked := 0
	for row := range slices.Chunk(block.Values, block.Channels) {
		sample := row[1]
		if math.IsNaN(sample) {
			break // a busy machine's stall was taken for a loss
		}
		if !fused {
			sample -= math.Mod(sample, 2)
		}
		roll, pitch, yaw := sourcetest.TrignoPose(sample)
		got, want := row[len(row)-3:], []float64{roll, pitch, yaw - yawOrigin}
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 0.01 }) {
			t.Fatalf("sample %g has angles %.3f, want %.3f", sample, got, want)
		}
		checked++
	}
	if checked == 0 {
		t.Error("no sample came")
	}
}

func TestOtherSensorsStayRawAndSayWhy(t *testing.T) {
	t.Parallel()
	shifted := turning("66", quaternionUnits)
	shifted.Turning[0].StartIndex = 12
	for name, c := range map[string]struct {
		utility  sourcetest.Trigno
		settings string
		note     string
	}{
		"accelerometer":           {turning("3", "g g g"), "", "sends acceleration alone"},
		"gyroscope":               {turning("7", "?/s ?/s ?/s"), "", "sensors 5, 9 give raw channels and no angles"},
		"mode and units disagree": {turning("66", inertialUnits), "", "mode 66 should send an orientation"},
		"five parts":              {turning("170", "Q Q Q Q Q"), "", "channels are in Q, Q, Q, Q, Q"},
		"axes interleaved":        {turning("170", "g ?/s g ?/s g ?/s"), "", "does not know"},
		"columns in doubt":        {shifted, "", "set aux_columns"},
		"angles not wanted":       {turning("66", quaternionUnits), "&angles=off", ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			source := open(t, c.utility.Serve(t, sourcetest.NewDevice())+c.settings)
			defer source.Close()
			motion := source.Streams()[1]
			raw, _ := motion.Only(emg.KindOther)
			if want := 3 + len(c.utility.Turning[0].Units); len(raw.Channels) != want || len(motion.Channels) != want {
				t.Errorf("the channels are %q, want %d raw ones", motion.Names(), want)
			}
			if got := notesOn(source); !strings.Contains(got, c.note) || (got == "") != (c.note == "") {
				t.Errorf("the notes are %q, want %q", got, c.note)
			}
		})
	}
}

func TestAnglesLeaveTheRawChannelsAsTheyWere(t *testing.T) {
	t.Parallel()
	utility := turning("66", quaternionUnits)
	utility.Turning = append(utility.Turning, sourcetest.TrignoSensor{Slot: 11, Units: strings.Fields(inertialUnits)})
	address := utility.Serve(t, sourcetest.NewDevice())
	without := open(t, address+"&angles=off")
	emgtest.Check(t, without.Close())
	with := open(t, address)
	raw, all := without.Streams()[1].Channels, with.Streams()[1].Channels
	if len(all) != len(raw)+6 || !slices.Equal(all[:len(raw)], raw) {
		t.Fatalf("the channels are %v, want %v and six angles", all, raw)
	}
	checkPoses(t, sourcetest.Collect(t, with, 1, 0.1)[1], true)
}

func TestColumnsOfZerosAreNoPose(t *testing.T) {
	for name, read := range map[string]angleReader{
		"orientation": fromQuaternion(0, false),
		"IMU":         fused(&fusion.Filter{}, 0, 3, 148),
	} {
		read([]float64{1, 0, 0, 0, 0, 0})
		if got := read(make([]float64, 6)); !math.IsNaN(got[0]) {
			t.Errorf("%s: zeros give the angles %g", name, got)
		}
	}
}
