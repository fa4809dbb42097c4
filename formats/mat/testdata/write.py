"""Saves the same recordings as MAT v5 with SciPy and as v7.3 with h5py, into the folder given.

Sample i of channel c in take k is 1000 k + 100 c + i. With "seeds" after the folder, it writes the files that
fuzzing starts from.
"""

import sys
from pathlib import Path

import h5py
import numpy as np
import scipy.io

folder = Path(sys.argv[1])
cube = np.fromfunction(lambda i, c, k: 1000 * k + 100 * c + i, (40, 2, 3)).astype("i2")


def cell(*items: object) -> np.ndarray:
    cells = np.empty((1, len(items)), object)
    for i, item in enumerate(items):
        cells[0, i] = item
    return cells


def structs(*elements: dict[str, object]) -> np.ndarray:
    return np.array([[tuple(e.values()) for e in elements]], [(name, object) for name in elements[0]])


def put(group: h5py.Group, name: str, value: object) -> h5py.HLObject:
    """Lays a value out as MATLAB does."""

    def references(cells: np.ndarray) -> np.ndarray:
        store = group.file.require_group("#refs#")
        stored = [put(store, str(len(store)), item).ref for item in cells.ravel("F")]
        return np.array(stored, h5py.ref_dtype).reshape(cells.T.shape)

    if isinstance(value, dict):
        item, kind = group.create_group(name), "struct"
        for field, inner in value.items():
            put(item, field, inner)
    elif isinstance(value, str):
        item, kind = group.create_dataset(name, data=np.array([[ord(c)] for c in value], "u2")), "char"
    elif np.asarray(value).dtype.names:
        item, kind = group.create_group(name), "struct"
        for field in value.dtype.names:
            item[field] = references(value[field])
    elif np.asarray(value).dtype == object:
        item, kind = group.create_dataset(name, data=references(value)), "cell"
    else:
        packing = "gzip" if np.size(value) > 1 else None
        item, kind = group.create_dataset(name, data=np.atleast_2d(value).T, compression=packing), "double"
    item.attrs["MATLAB_class"] = np.bytes_(kind)
    return item


def save73(path: Path, variables: dict[str, object]) -> None:
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            put(file, name, value)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


takes = [cube[:, :, k] for k in range(3)]
recordings = {
    "cube": {"emg": cube, "fs": 100},
    "cells": {"trials": cell(*takes), "hdr": {"SamplingRate": 100}},
    "structs": {"s": structs(*({"emg": t, "fs": 100, "movement": m} for t, m in zip(takes, ["open", "fist", "open"])))},
    "grid": {"emg": cell(*takes, *takes).reshape(2, 3), "fs": 100, "gestures": cell("fist", "open")},
    "otb": {
        "Data": cell(takes[0]), "Time": cell(np.arange(40) / 100), "SamplingFrequency": 100,
        "Description": cell("Grid (1)[uV]", "Force[ %(MVC)]"),
    },
    "biopatrec": {"recSession": {
        "sF": 100, "cT": 0.12, "rT": 0.08, "nR": 2, "date": [2012, 5, 3, 10, 0, 0], "tdata": cube,
        "mov": cell("Open", "Close", "Flex"),
    }},
    "labchart": {
        "data": cube.ravel("F"), "datastart": [[1, 81, 161], [-1] * 3, [41, 121, 201]],
        "dataend": [[40, 120, 200], [-1] * 3, [80, 160, 240]], "samplerate": [[100] * 3, [0] * 3, [100] * 3],
        "titles": cell("Biceps", "Off", "Knee"), "unittext": cell("mV", "deg"),
        "unittextmap": [[1] * 3, [-1] * 3, [2] * 3],
    },
}

if sys.argv[2:] == ["seeds"]:
    save73(folder / "version73.mat", {"s": structs({"emg": takes[0]}, {"emg": takes[1]}), "names": cell("a", "b")})
    for name in ("biopatrec", "labchart"):
        scipy.io.savemat(folder / f"{name}.mat", recordings[name])
    sys.exit()

for name, variables in recordings.items():
    scipy.io.savemat(folder / f"{name} 5.mat", variables, do_compression=True)
    save73(folder / f"{name} 7.3.mat", variables)
print("null")
