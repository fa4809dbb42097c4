"""Reads the public recordings without Sinew, and prints each channel's rate, length and RMS by file.

EDF goes through MNE and MAT through SciPy. Debian has no reader of the rest, so they are taken apart here with NumPy.
"""

import json
import re
import struct
import sys
import zipfile
from pathlib import Path

import mne
import numpy as np
import scipy.io

root = Path(sys.argv[1])
found = {}


def add(path, columns, rate=0):
    for column in columns:
        column = np.asarray(column, float)
        valid = np.flatnonzero(~np.isnan(column))
        summary = {"rate": rate, "samples": int(valid[-1]) + 1, "rms": np.sqrt(np.mean(column[valid] ** 2))}
        found.setdefault(path.relative_to(root).as_posix(), []).append(summary)


def table(path, skip, columns, separator=",", stop=None):
    lines = path.read_text(encoding="latin-1").splitlines()[skip:stop]
    rows = [line.split(separator) for line in lines]
    return [[float(row[c].replace(",", ".").strip() or "nan") for row in rows] for c in columns]


for path in sorted(root.glob("formats/edf/[st]*")):
    read = mne.io.read_raw_bdf if path.suffix == ".bdf" else mne.io.read_raw_edf
    names = read(path, verbose="error").ch_names
    for name in names:  # one at a time, or MNE would resample
        raw = read(path, exclude=[n for n in names if n != name], stim_channel=None, verbose="error")
        add(path, raw.get_data() / raw._raw_extras[0]["units"][0], raw.info["sfreq"])

for path in root.glob("ninapro/*.mat"):
    variables = scipy.io.loadmat(path)
    add(path, [*variables["emg"].T, *variables["glove"].T])

for path in root.glob("formats/c3d/*"):
    data = path.read_bytes()
    points, values, first, last, _, _, _, block, per_frame = struct.unpack_from("<9H", data, 2)
    channels, is_dec = values // per_frame, data[515] == 85
    frames = np.frombuffer(data, "<i2" if is_dec else "<f4", (last - first + 1) * (4 * points + values), (block - 1) * 512)
    analog = frames.reshape(last - first + 1, -1)[:, 4 * points :].reshape(-1, channels).astype(float)
    at = re.search(rb"SCALE..\x04\x01" + re.escape(bytes([channels])), data, re.S).end()
    words = np.frombuffer(data, "<u2", 2 * channels, at).reshape(-1, 2)
    scale = words[:, ::-1].copy().view("<f4") / 4 if is_dec else words.view("<f4")
    add(path, (analog * scale.ravel()).T, {"BTS": 1000, "Gait": 1000, "Qualisys": 2000}[path.stem])

formats = root / "formats"
for path in formats.glob("noraxon/*RT.csv"):
    add(path, table(path, 4, [1]), 2000.3556)
for path in formats.glob("openbci/*"):
    add(path, table(path, 5, range(1, 12)), 250)
for name, skip, columns, separator, stop, rate in [
    ("noraxon/MR4_wide_semicolon_EXCERPT.csv", 4, [3], ";", None, 2000.4),
    ("delsys/discover164_mvc_EXCERPT.csv", 7, [0, 1, 2, 3, 4, 5, 7, 8], ",", None, 2148.1481),
    ("delsys/discover164_mvc_EXCERPT.csv", 7, [6], ",", None, 2222.2222),
    ("delsys/truncated_trigno_sample.csv", 18, [1, 15], ",", None, 1259.259),
    ("delsys/truncated_trigno_sample.csv", 18, [*range(3, 14, 2), *range(17, 28, 2)], ",", None, 148.1481),
    ("opensignals/0_1.txt", 3, [2, 3, 4, 1], "\t", None, 1000),
    ("vicon/abridged_data.csv", 5, range(2, 28), ",", 11, 300),
    ("vicon/analogs.csv", 5, range(2, 40), ",", None, 2000),
    ("plain/FDI-1.txt", 0, [0], "\t", -1, 0),
    ("plain/biceps-elbow.txt", 0, range(3), "\t", None, 0),
]:
    add(formats / name, table(formats / name, skip, columns, separator, stop), rate)

for path in root.glob("wrist/*"):
    rows = [line.split(",") for line in path.read_text().splitlines()]
    add(path, np.array([row[:6] for row in rows if len(row) == 7], float).T)

for path in root.glob("knee/*.txt"):
    text = path.read_text(encoding="latin-1")
    count = int(re.search(r"(\d+) values", text)[1])
    rows = [line.split("\t")[:4] for line in text.splitlines() if re.match(r"-?\d", line)]
    add(path, np.array(rows[:count], float).T)

for path in root.glob("features/*.csv"):
    add(path, np.loadtxt(path, delimiter=",", ndmin=2).T)

for path in root.glob("3dc/*.zip"):
    with zipfile.ZipFile(path) as archive:
        add(path, np.vstack([np.loadtxt(archive.open(name), delimiter=",") for name in archive.namelist() if name.endswith(".txt")]).T)

print(json.dumps(found))
