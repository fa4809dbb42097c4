"""Saves arrays of every type and order into the folder given, and prints the values and stream that each file holds."""

import json
import sys
from pathlib import Path

import numpy as np

folder = Path(sys.argv[1])
random = np.random.default_rng(1)
files = {}


def expect(name: str, samples: np.ndarray, stream: str = "0 [{Channel 1 emg counts} {Channel 2 emg counts}]") -> Path:
    files[name] = {"values": samples.astype(float).ravel().tolist(), "stream": f"{{Signals {stream}}}"}
    return folder / name


for order, ending in ("<", "little"), (">", "big"):
    for code in "i1 u1 i2 u2 i4 u4 i8 u8 f2 f4 f8".split():
        samples = random.uniform(0 if "u" in code else -100, 100, (50, 2)).astype(order + code)
        np.save(expect(f"{code} {ending}.npy", samples), samples)
np.save(expect("Fortran.npy", samples), np.asfortranarray(samples))
np.save(expect("across.npy", samples), np.ascontiguousarray(samples.T))
np.save(expect("across in Fortran.npy", samples), np.asfortranarray(samples.T))
tiny = (samples / 1e7).astype("f2")
np.save(expect("subnormal halves.npy", tiny), tiny)
for version in 2, 3:
    with open(expect(f"version {version}.npy", samples), "wb") as file:
        np.lib.format.write_array(file, samples, (version, 0))

table = np.zeros(50, np.dtype([("on", "S1"), ("time", "f8"), ("biceps", "f8"), ("triceps", ">f8")], align=True))
table["time"], table["biceps"], table["triceps"] = np.arange(50) / 500, *samples.T
np.save(expect("table.npy", samples, "500 [{biceps emg counts} {triceps emg counts}]"), table)

named = "2000 [{Biceps emg mV} {Épaule emg mV}]"
for save in np.savez, np.savez_compressed:
    save(expect(f"{save.__name__}.npz", samples, named), fs=2000, x=samples, channels=["Biceps", "Épaule"], unit=b"mV")
np.savez(expect("nameless.npz", samples), samples)
print(json.dumps(files))
