// Package unread knows the files that a laboratory meets and Sinew does not read, and says what to do with each.
package unread

import (
	"path"
	"slices"
	"strings"

	"sinew/emg"
)

// kind is known by a signature at an offset, or failing that by a file's extension.
type kind struct {
	name       string
	at         int
	signatures []string
	extensions string
	advice     string
}

const (
	throughMNE = `read it with MNE-Python and save it with raw.export("name.edf")`
	throughNeo = "read it with the Python package Neo and save the samples with numpy.savez"
	fromPython = "load it in Python and save the samples with numpy.savez, or as CSV"
)

var kinds = []kind{
	{"a BIOPAC AcqKnowledge file", 0, nil, ".acq", "in AcqKnowledge, use Save As and choose MATLAB, EDF or text"},
	{"a LabVIEW TDMS file", 0, []string{"TDSm\x0e", "TDSm\x0f", "TDSm.\x00", "TDSh"}, ".tdms .tdms_index",
		"open it with NI's TDM Excel Add-In and save it as xlsx or CSV, or have LabVIEW write .lvm"},
	{"a CED Spike2 file", 2, []string{"(C) CED 87"}, ".smr .smrx",
		"in Spike2, use Export As and choose MATLAB data or spreadsheet text"},
	{"a CED Signal file", 0, []string{"CEDFILE"}, ".cfs", "in Signal, use Export As and choose MATLAB data or text"},
	{"part of a BrainVision recording", 0, []string{
		"Brain Vision Data Exchange", "BrainVision Data Exchange", "Brain Vision V-Amp Data", "Brain Vision Core Data",
	}, ".vhdr .vmrk .eeg", "export it as EDF from BrainVision Analyzer, or " + throughMNE},
	{"a LabChart file", 0, nil, ".adicht .adidat", "in LabChart, use Export and choose LabChart text or MATLAB"},
	{"a Delsys file", 0, nil, ".hpf .shpf .delsys", "export it as CSV with the Delsys File Utility or Trigno Discover"},
	{"an OT Bioelettronica file", 0, nil, ".otb .otb+ .otb4", "in OTBioLab, export it for MATLAB or as CSV"},
	{"a TMSi Poly5 file", 0, []string{"POLY SAMPLE FILE"}, ".poly5", "convert it to EDF with TMSi's Python interface"},
	{"a BTS file", 0, nil, ".tdf .mdx", "export it from BTS's software as .emt text or C3D"},
	{"a Qualisys file", 0, nil, ".qtm", "in QTM, export it to C3D with its analog data"},
	{"a Vicon Nexus file", 0, nil, ".x1d .x2d", "in Nexus, export the trial as C3D or ASCII"},
	{"a GDF file", 0, []string{"GDF 1.", "GDF 2."}, ".gdf", throughMNE},
	{"a FIF file", 0, nil, ".fif", throughMNE},
	{"an EEGLAB file of samples", 0, nil, ".fdt", "read it as raw binary of float32, or export it from EEGLAB as EDF"},
	{"an Intan file", 0, []string{"\x02\x27\x91\xc6", "\xac\x27\x91\xd6"}, ".rhd .rhs", throughNeo},
	{"a Blackrock or Ripple file", 0, []string{"NEURALCD", "NEURALSG", "NEURALEV", "BRSMPGRP"},
		".nev .ns1 .ns2 .ns3 .ns4 .ns5 .ns6", throughNeo},
	{"a Plexon file", 0, nil, ".plx .pl2", throughNeo},
	{"an Axon file", 0, []string{"ABF2\x00"}, ".abf", throughNeo},
	{"an old Excel or Office file", 0, []string{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"}, ".xls", "save it as xlsx or CSV"},
	{"a Python pickle, which can run any code when opened", 0, []string{"\x80\x04\x95", "\x80\x05\x95"},
		".pkl .pickle", "if you trust it, " + fromPython},
	{"a Parquet or Arrow table", 0, []string{"PAR1\x15", "ARROW1\x00"}, ".parquet .feather .arrow", fromPython},
	{"an R data file", 0, nil, ".rds .rda .rdata", "in R, save the samples with write.csv"},
	{"compressed sound", 0, []string{"fLaC\x00", "OggS\x00", "ID3\x03", "ID3\x04"}, ".flac .mp3 .ogg .m4a",
		"save it as WAV"},
	{"an archive other than a zip", 0, []string{"7z\xbc\xaf\x27\x1c", "Rar!\x1a\x07", "\xfd7zXZ\x00"},
		".7z .rar .tar .gz .tgz .bz2 .xz", "unpack it, and import what it holds"},
}

func (k kind) refusal() error {
	return emg.Invalidf("it is %s. Sinew does not read that: %s", k.name, k.advice)
}

// BySignature returns the refusal of a file whose start shows it to be of such a kind, or nil.
// Ask it before the readers, since some of these files are text.
func BySignature(head []byte) error {
	start := strings.TrimPrefix(string(head[:min(len(head), 64)]), "\ufeff")
	for _, k := range kinds {
		for _, signature := range k.signatures {
			if len(start) > k.at && strings.HasPrefix(start[k.at:], signature) {
				return k.refusal()
			}
		}
	}
	return nil
}

// ByName returns the refusal of a file whose extension is of such a kind, or nil. Ask it after the readers.
func ByName(name string) error {
	for _, k := range kinds {
		if slices.Contains(strings.Fields(k.extensions), strings.ToLower(path.Ext(name))) {
			return k.refusal()
		}
	}
	return nil
}
