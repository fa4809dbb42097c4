"""Prints what MNE or SciPy reads in each file: values by channel, with missing ones as null, and labels as sample ranges."""

import json
import sys

import mne
import numpy as np
import scipy.io


def listed(channels):
    return [[None if np.isnan(v) else v for v in channel] for channel in channels]


def read_edf(path):
    raw = (mne.io.read_raw_bdf if path.endswith(".bdf") else mne.io.read_raw_edf)(path, verbose="error")
    header, notes = raw._raw_extras[0], raw.annotations
    starts, ends = (raw.time_as_index(t, use_rounding=True) for t in (notes.onset, notes.onset + notes.duration))
    return {
        "rate": raw.info["sfreq"],
        "volts": listed(raw.get_data()),
        "steps": list(header["cal"] * header["units"]),
        "labels": [f"{text} {start} {end}" for text, start, end in zip(notes.description, starts, ends)],
        "highpass": raw.info["highpass"],
    }


def read_mat(path):
    variables, labels = scipy.io.loadmat(path), []
    for name in ("stimulus", "restimulus"):
        moving = np.flatnonzero(variables[name])
        labels.append(f"{name} {variables['movements'][variables[name].max() - 1].strip()} {moving[0]} {moving[-1] + 1}")
    return {
        "rate": variables["frequency"].item(),
        "volts": listed(variables["emg"].T / 1e6),
        "glove": listed(variables["glove"].T)[0],
        "labels": labels,
    }


print(json.dumps([read_mat(path) if path.endswith(".mat") else read_edf(path) for path in sys.argv[1:]]))
