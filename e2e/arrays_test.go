package e2e

import (
	"testing"

	"sinew/emg/emgtest"
)

func TestAnArrayIsChosenAndRawBinaryDescribedInTheBrowser(t *testing.T) {
	t.Parallel()
	p := newSinew(t).serve().browse("/import")
	p.drop(emgtest.Data(t, "../samples/grids/discharges/tibialis-30mvc.mat"))
	p.see("#sheets", "The likeliest: ref_signal")
	p.see("#warnings", "MUPulses{:}, PNR left out")
	p.audit("import-arrays")
	p.set("[name=sheets]", "PNR")
	p.see("#channels tbody", "85")

	p.drop(emgtest.Data(t, "../samples/awkward/myo_int16.dat"))
	p.see("#problem", "give their type and channels")
	p.audit("import-unknown")
	p.set("[name=binary]", "int16:8")
	p.see("#summary", "binary")
	p.set("[name=rate]", "200")
	p.see("#summary", "2 s at 200 Hz")
	p.audit("import-binary")
}
