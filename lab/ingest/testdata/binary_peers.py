"""Reads the binary samples in a folder without Sinew, and prints each channel's rate, length and RMS by file."""

import json
import sys
from pathlib import Path

import h5py
import numpy as np
import scipy.io
import scipy.io.wavfile

root = Path(sys.argv[1])
found = {}


def add(name: str, samples: np.ndarray, rate: float = 0) -> None:
    columns = np.asarray(samples, float).reshape(len(samples), -1).T
    found[name] = [{"rate": float(rate), "samples": len(c), "rms": np.sqrt(np.mean(c**2))} for c in columns]


for name, samples, rate in [
    ("grids/array/biceps-2kg.mat", lambda m: m["data"].T, None),
    ("grids/array/biceps-6kg.mat", lambda m: m["data"].T, None),
    ("grids/discharges/tibialis-30mvc.mat", lambda m: m["ref_signal"], "fsamp"),
    ("grids/simulated/grid-13x5.mat", lambda m: np.column_stack([m["emg"], m["force"]]), "fs"),
    ("grids/otb/export-force.mat", lambda m: m["Data"], "SamplingFrequency"),
    ("grids/otb/export-32ch.mat", lambda m: m["Data"], "SamplingFrequency"),
    *((path.relative_to(root).as_posix(), lambda m: m["raw"], None) for path in root.glob("grids/gestures/*/*.mat")),
    ("awkward/stim_frequency.mat", lambda m: m["emg"], "fs"),
    ("awkward/samplingfrequency.mat", lambda m: m["Data"], "SamplingFrequency"),
    ("awkward/wfdb2mat_v4.mat", lambda m: m["val"], None),
]:
    variables = scipy.io.loadmat(root / name, simplify_cells=True)
    add(name, samples(variables), variables.get(rate, 0))

for name in "formats/biopatrec/recSession.mat", "awkward/biopatrec.mat":
    session = scipy.io.loadmat(root / name, simplify_cells=True)["recSession"]
    add(name, np.vstack(session["tdata"].transpose(2, 0, 1)), session["sF"])

for name in "formats/hdf5/emg_bursts.h5", "clinic/curls/emg_fatigue.h5":
    with h5py.File(root / name) as file:
        (device,) = file.values()
        sensor = device[f"raw/channel_{device.attrs['channels'][0]}"]
        add(name, np.hstack([sensor, device["digital/digital_1"]]), device.attrs["sampling rate"])

with h5py.File(root / "formats/hdf5/testfile3.mat") as file:
    fields = [np.hstack([file[reference] for reference in file["raw1"][name][:, 0]]).T for name in ("HSmooth", "h")]
    add("formats/hdf5/testfile3.mat", np.hstack(fields))

for name in "formats/npy/emg_test.npy", "awkward/array.npy":
    add(name, np.load(root / name))
add("formats/wav/202_Hz.wav", *scipy.io.wavfile.read(root / "formats/wav/202_Hz.wav")[::-1])
add("awkward/myo_int16.dat", np.fromfile(root / "awkward/myo_int16.dat", "<i2").reshape(-1, 8))
print(json.dumps(found))
